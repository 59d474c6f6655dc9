"""For tests of the server's page. Set TOURWRIGHT_SCREENSHOTS to a folder to keep pictures of them."""

import csv
import os
import re
from pathlib import Path

import numpy as np
import pytest

expect = pytest.importorskip("playwright.sync_api").expect
PATIENCE = int(os.environ.get("TOURWRIGHT_PATIENCE", 120_000))
DESK, PHONE = {"width": 1280, "height": 800}, {"width": 390, "height": 760}
TILES = "https://tile.openstreetmap.org/"
MARKUP = "<img src=x onerror=alert(1)>"
FLAG = re.compile(r"(?<!\S)--[a-z]")
DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""
PIXEL = """async (point) => {
    const {x, y} = (await import("/page/map.js")).map.stop().latLngToContainerPoint(point);
    return {x, y};
}"""


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def drop(page, name, text):
    expect(page.locator("#draft-title")).not_to_be_empty()
    page.evaluate(DROP, [name, text])


def load(page, name, text):
    """Drops a table, and accepts its preview."""
    drop(page, name, text)
    page.locator("#import-use").click()


def names(page, list="plan-stops"):
    return page.locator(f"#{list} .name").all_text_contents()


def timed(page):
    """Waits until the plan's times are those of its latest change."""
    expect(page.locator("#plan-actions")).to_be_visible()
    expect(page.locator("#plan-result")).to_have_attribute("aria-busy", "false")


def inspect(page, name):
    """At both sizes, the screen must pass the accessibility checker, fit the width, and name no flag."""
    checker, own = pytest.importorskip("axe_playwright_python.sync_playwright").Axe(), page.viewport_size
    for device, size in sorted({"desk": DESK, "phone": PHONE}.items(), key=lambda entry: entry[1] != own):
        page.set_viewport_size(size)
        expect(page.locator("[aria-busy=true]:visible, #panel [aria-disabled=true]")).to_have_count(0)
        if folder := os.environ.get("TOURWRIGHT_SCREENSHOTS"):
            page.wait_for_timeout(1000)
            page.screenshot(path=Path(folder, f"{name}-{device}.png"))
        faults = checker.run(page, options={"resultTypes": ["violations"]}).response["violations"]
        assert [(fault["id"], node["target"]) for fault in faults for node in fault["nodes"]] == [], name
        wide = "[document.documentElement, panel].some((box) => box.scrollWidth > box.clientWidth)"
        assert not page.evaluate(wide), name
    page.set_viewport_size(own)
    assert not FLAG.search(page.locator("body").inner_text())


def fetched(page, button):
    with page.expect_download() as download:
        press(page, button)
    return Path(download.value.path()).read_bytes()


def downloaded(page, button="Download"):
    if button == "Download":
        page.get_by_label("File format").select_option("csv")
    return list(csv.DictReader(fetched(page, button).decode("utf-8-sig").splitlines()))


def street_ahead(api, trip, leg):
    line = api.call(f"/trips/{trip['id']}/lines")["lines"][leg]
    return np.mean(line[len(line) // 2 - 1 : len(line) // 2 + 1], axis=0).tolist()


def choose_file(page, path):
    with page.expect_file_chooser() as chooser:
        press(page, "Choose a file")
    chooser.value.set_files(path)
