import pytest
from playwright.sync_api import expect

from benchmarks.browser import NO_BROWSER, find_browser, launched

PATIENCE = 120_000
"""Milliseconds. No test depends on how fast the machine is."""


class Page:
    """A tab, with what a user does in it."""

    def __init__(self, tab):
        self.tab, self.details, self.legend = tab, tab.locator("#details"), tab.locator("#legend li")
        self.fetched, self.errors = [], []
        tab.set_default_timeout(PATIENCE)
        tab.on("request", lambda request: self.fetched.append(request.url))
        tab.on("console", lambda message: self.errors.append(message.text))
        tab.on("pageerror", lambda error: self.errors.append(error.stack))

    def open_tab(self, name):
        self.tab.get_by_role("tab", name=name).click()

    def column(self, title, panel="services"):
        place = self.tab.locator(f"#{panel} th").all_text_contents().index(title)
        return self.tab.locator(f"#{panel} td:nth-child({place + 1})").all_text_contents()

    def choose(self, name):
        self.tab.locator("#services").get_by_role("gridcell", name=name, exact=True).first.click()

    def find(self, name):
        self.tab.locator("#find").press_sequentially(name)
        self.tab.keyboard.press("Enter")

    def middle_of(self, selector):
        box = self.tab.locator(f"#map {selector}").bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def place_of(self, name):
        """Where a node or a straight link is on the screen, from the mark of its failure."""
        self.find(name)
        place = self.middle_of(".failed")
        self.tab.locator("#everyone").click()
        return place

    def drawn(self, style):
        return self.tab.locator(f"#map .{style}").count()


@pytest.fixture(scope="module")
def browser():
    """Not for the whole session: Playwright keeps an event loop running, which Dask's tests could not share."""
    expect.set_options(timeout=PATIENCE)
    with launched(find_browser() or pytest.skip(NO_BROWSER)) as browser:
        yield browser


@pytest.fixture
def page(browser):
    with browser.new_page(viewport={"width": 1280, "height": 800}) as tab:
        page = Page(tab)
        yield page
    assert page.errors == []
