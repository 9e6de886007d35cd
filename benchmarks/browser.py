"""A headless Chromium, for the page's benchmark and its tests."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, sync_playwright

NO_BROWSER = "there is no Chromium or Chrome to open the page in: install one, or name it in VIAPATH_BROWSER"


def find_browser() -> str | None:
    """The one that is named, even if it is not there; or else the first that is installed."""
    if named := os.environ.get("VIAPATH_BROWSER"):
        return shutil.which(named) or named
    return next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)


@contextmanager
def launched(executable: str) -> Iterator[Browser]:
    """It resolves no name but the loopback's, so that nothing it does leaves the machine."""
    flags = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=executable, args=flags) as browser:
        yield browser
