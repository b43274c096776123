"""A dispatcher, a driver and a customer, each at a real browser."""

from playwright.sync_api import expect

PATIENCE = 120_000  # ms. A search may have to be compiled
expect.set_options(timeout=PATIENCE)


class Visitor:
    """Fails the test for a script's error, for what a page's policy blocks, and for a request to any other site."""

    def __init__(self, browser, service, width=1366, height=768, **options):
        size = {"width": width, "height": height}
        self.context = browser.new_context(base_url=service.url, viewport=size, timezone_id="UTC", **options)
        self.context.set_default_timeout(PATIENCE)
        self.page, self.service, self.faults = self.context.new_page(), service, []
        self.page.on("pageerror", lambda error: self.faults.append(error.message))
        self.page.on("console", lambda line: "Content Security Policy" in line.text and self.faults.append(line.text))
        self.page.on("request", lambda request: request.url.startswith(service.url) or self.faults.append(request.url))
        self.page.on("response", lambda reply: reply.status >= 500 and self.faults.append(reply.url))
        self.page.on("dialog", lambda dialog: dialog.accept())

    def close(self):
        self.context.close()
        assert not self.faults, self.service.log.read_text()


class Dispatcher(Visitor):
    def __init__(self, browser, service, *size, **options):
        super().__init__(browser, service, *size, **options)
        self.page.goto("/")
        self.page.get_by_label("Key").fill(service.key)
        self.page.get_by_role("button", name="Sign in").click()
        self.page.wait_for_selector("#app")

    def settle(self):
        self.page.wait_for_function("() => typeof unsaved === 'number' && !unsaved")

    def open(self, screen):
        self.page.goto(f"/desk/{screen}")

    def press(self, name, within="body"):
        self.page.locator(within).get_by_role("button", name=name, exact=True).first.click()
        self.settle()

    def drop(self, what, name, content):
        self.page.set_input_files(f"[data-upload={what}]", {"name": name, "mimeType": "text/csv", "buffer": content})
        self.settle()

    def load(self, jobs, team=None):
        self.open("import")
        for what, path in (("jobs", jobs), ("team", team)):
            if path is not None:
                self.drop(what, path.name, path.read_bytes())

    def start(self, jobs, team):
        """From an empty desk to a plan, with sheets that leave only the first day open."""
        for what, content in (("jobs", jobs), ("team", team)):
            self.drop(what, f"{what}.csv", content.encode())
        self.answer("On which day", "Today")
        self.set("time_limit", 1)
        self.plan()

    def answer(self, about, choice):
        self.page.locator(".question", has_text=about).get_by_role("button", name=choice).first.click()
        self.settle()

    def set(self, name, value):
        self.page.fill(f"#setting-{name}", str(value))
        self.page.press(f"#setting-{name}", "Enter")
        self.settle()

    def plan(self):
        self.open("plan")
        self.page.locator("[data-search=plan]").click()
        self.planned()

    def planned(self):
        expect(self.page.locator(".toast")).to_have_text("The plan is ready.")
        expect(self.page.locator("#searching")).to_be_hidden()

    def bar(self, job):
        return self.page.locator(f"#workspace a:has(> [data-job='\"{job}\"'])")

    def lane(self, vehicle):
        return self.page.locator(".lane", has=self.page.get_by_text(vehicle, exact=True))

    def routes(self):
        """Of the day that is shown."""
        script = (
            "() => all('.lane[data-vehicle]').map(lane => [one('b', lane).textContent, all('.work', lane).map(jobOf)])"
        )
        return dict(self.page.evaluate(script))

    def hold(self, job, over, share=0.5):
        """Drag a job to that share of an element's width, and wait for what it would do there."""
        self.bar(job).hover()
        self.page.mouse.down()
        box = over.bounding_box()
        self.page.mouse.move(box["x"] + box["width"] * share, box["y"] + box["height"] / 2, steps=2)
        expect(self.page.locator("#preview:not(.stale) dl")).to_be_visible()
        return self.page.inner_text("#preview")

    def release(self):
        self.page.mouse.up()
        self.settle()

    def publish(self):
        self.press("Publish", "#toolbar")
        self.page.locator("dialog").get_by_role("button", name="Publish").click()
        expect(self.page.locator(".toast")).to_contain_text("Published.")

    def link(self, kind, subject):
        self.open(f"links?q={subject}" if kind == "customer" else "links")
        entries = self.page.locator("#driver-links section" if kind == "driver" else "#customer-links li")
        return entries.filter(has=self.page.get_by_text(subject, exact=True)).get_by_text("Open").get_attribute("href")


class Phone(Visitor):
    def __init__(self, browser, service, link):
        super().__init__(browser, service, 390, 844, has_touch=True, is_mobile=True)
        self.page.goto(link)

    def jobs(self):
        return self.page.evaluate("() => cards.map(card => card.job)")

    def taps(self, job):
        return self.page.locator(f".taps[data-job='\"{job}\"']")

    def tap(self, job, words):
        self.page.wait_for_function("() => !(performance.now() - last.at < GUARD)")  # sooner, it would be a double tap
        self.taps(job).get_by_role("button", name=words).tap()

    def sent(self):
        self.page.wait_for_function("() => !waiting().length && !isSending")
