import shutil

import pytest

from designs.library import build_design
from hppda_search.arrays.constructions import build_man, level_pda
from hppda_search.arrays.hppda import HpPDA
from hppda_search.arrays.placement import Placement
from hppda_search.catalog.catalog import Catalog, shipped_folder
from hppda_search.catalog.ceilings import prove_ceiling
from hppda_search.catalog.store.record import Record, read_record
from hppda_search.site.build import build_site


@pytest.fixture(scope="session")
def site_cache(tmp_path_factory):
    """A bound that another test has proved must still show as claimed here."""
    return str(tmp_path_factory.mktemp("site-cache"))


@pytest.fixture(autouse=True)
def apart(site_cache, monkeypatch):
    monkeypatch.setenv("HPPDA_CACHE", site_cache)


@pytest.fixture(scope="session")
def markup():
    return "<script>document.title='ran'</script> {{ 7 * 7 }} \\input{x} & é"


@pytest.fixture(scope="session")
def records(example1, example2, markup):
    design = Placement.from_design(build_design("3-8-4-1"))
    return [
        Record(example1),
        Record(example2, {"method": markup, markup: [markup, 1]}, {"stars": 7, "rows": 9}),
        Record(HpPDA(design, level_pda([1, 2, 2])), {"method": "design"}),
        Record(HpPDA(build_man(8, 3, 3).placement, level_pda([10, 10, 5]))),
    ]


@pytest.fixture(scope="session")
def adaptive(data):
    return read_record(data / "adaptive-example.json")


@pytest.fixture(scope="session")
def catalog(records, adaptive, tmp_path_factory):
    """(7,3) has only what it inherits. (8,3) is closed at 16 rows, and open at 32."""
    catalog = Catalog(tmp_path_factory.mktemp("catalog"))
    complete = HpPDA(build_man(6, 4, 2).placement, level_pda([0, 3, 1]))
    ordinary = Catalog(shipped_folder()).find("24-24-a-24-6-16-96")
    for record in (*records, adaptive, Record(complete), ordinary):
        catalog.add(record)
    for users, active, max_rows in [(8, 3, 32), (7, 3, 32), (8, 3, 16), (16, 12, 32)]:
        prove_ceiling(users, active, max_rows=max_rows, catalog=catalog)
    return catalog


@pytest.fixture(scope="session")
def index(catalog, site_cache, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HPPDA_CACHE", site_cache)
        return build_site(catalog, tmp_path_factory.mktemp("my site #1"), max_rows=14)


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or pytest.skip("needs chromium on PATH")
    quiet = ("quic", "gpu", "background-networking", "component-update", "sync")
    with api.sync_playwright() as playwright:
        flags = ["--no-first-run", *(f"--disable-{feature}" for feature in quiet)]
        browser = playwright.chromium.launch(executable_path=chromium, args=flags)
        yield browser
        browser.close()


@pytest.fixture
def visit(page, index):
    """Opens a page by its path in the site."""
    return lambda name: page.goto((index.parent / name).as_uri())


@pytest.fixture
def page(browser, index):
    """The index page, offline. A test fails if a page logs an error or asks for a host."""
    context = browser.new_context(offline=True)
    page = context.new_page()
    page.set_default_timeout(15_000)
    problems = []
    page.on("console", lambda message: problems.append(message.text))
    page.on("request", lambda request: request.url.startswith("file:") or problems.append(request))
    page.goto(index.as_uri())
    yield page
    context.close()
    assert not problems
