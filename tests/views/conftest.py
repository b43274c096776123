import pytest

from minlat import write


@pytest.fixture
def show(browser, tmp_path):
    """Opens a file, or a result's page, offline. Whatever it asks for or complains of fails the test."""
    pages, events = {}, []

    def show(shown, **options):
        if not hasattr(path := shown, "as_uri"):
            write(shown, path := tmp_path / "plan.html")
        pages[page := browser.new_page(offline=True, **options)] = path.as_uri()
        page.on("request", lambda request: events.append(request.url))
        page.on("console", lambda message: events.append(message.text))
        page.on("pageerror", lambda error: events.append(str(error)))
        page.goto(path.as_uri())
        return page

    yield show
    for page in pages:
        page.close()
    assert [event for event in events if not event.startswith("data:")] == list(pages.values())
