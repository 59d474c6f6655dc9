"""For tests in a browser."""

import shutil

import pytest

LIGHTEST_FIRST = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
NEXT_FRAME = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def launch(driver):
    """The browser can reach nothing but this machine."""
    chromium = next(filter(None, map(shutil.which, LIGHTEST_FIRST)), None)
    if chromium is None:
        pytest.skip("Chromium is not installed")
    offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    return driver.chromium.launch(executable_path=chromium, args=[offline])


def picture(page):
    page.evaluate(NEXT_FRAME)
    return page.evaluate("document.getElementById('map').toDataURL()")
