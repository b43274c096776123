import shutil
import warnings
from pathlib import Path

import pytest
from stop_samples import drafted, save

import minlat

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture
def reading(tmp_path):
    """Read a file with this content, as a draft does. Its questions join the problem's warnings, each on one line."""

    def read(content, name="a.csv", **options):
        if isinstance(options.get("matrix"), str | bytes):
            options["matrix"] = save(tmp_path, "times", options["matrix"])
        with warnings.catch_warnings(action="ignore", category=minlat.MinlatWarning):
            return drafted(save(tmp_path, name, content), **options)

    return read


@pytest.fixture
def data():
    """The folder of reference instances, which lies outside the project."""
    if not DATA.is_dir():
        pytest.skip("the reference data is not beside this clone")
    return DATA


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not on PATH")
    with playwright.sync_playwright() as driver:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
        yield driver.chromium.launch(executable_path=chromium, args=quiet)


@pytest.fixture(scope="session")
def map_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MINLAT_CACHE_DIR", str(tmp_path_factory.mktemp("a cache é")))
        yield


@pytest.fixture(scope="session")
def town(tmp_path_factory, map_cache):
    """The path of a made-up map."""
    from sketched_maps import two_towns

    return two_towns().save(tmp_path_factory.mktemp("map") / "town.osm")
