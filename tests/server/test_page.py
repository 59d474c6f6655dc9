"""The page's flows in Chromium. Set TOURWRIGHT_SCREENSHOTS to a folder to keep pictures of them."""

import csv
import os
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from support.server import served
from support.waiting import wait_until
from tourwright.examples.town import town_stops

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")
PATIENCE = 120_000
TILES = "https://tile.openstreetmap.org/"
MARKUP = "<img src=x onerror=alert(1)>"
DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""
PIXEL = """async (point) => {
    const {x, y} = (await import("/page/map.js")).map.stop().latLngToContainerPoint(point);
    return {x, y};
}"""


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=PATIENCE)
    with playwright.sync_playwright() as driver:
        offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        yield driver.chromium.launch(executable_path=CHROMIUM, args=[offline])


@pytest.fixture
def visit(browser):
    """Opens the page. Requests to other sites are stopped; they, and any error in a script, fail the test."""
    pages, trouble = [], []

    def visit(api, view="", size=(1280, 760), **options):
        page = browser.new_page(viewport=dict(zip(("width", "height"), size, strict=True)), **options)
        page.set_default_timeout(PATIENCE)
        page.outside, page.opted_in = [], False
        page.route(
            re.compile(r"^(?!http://127\.0\.0\.1:)"),
            lambda r: (page.outside.append(r.request.url), r.abort()),
        )
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("console", lambda message: "Failed to load" in message.text or trouble.append(message.text))
        page.goto(f"{api.base_url}/#{view}")
        pages.append(page)
        return page

    yield visit
    for page in pages:
        trouble += [url for url in page.outside if not (page.opted_in and url.startswith(TILES))]
        page.close()
    assert trouble == []


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def drop(page, name, text):
    expect(page.get_by_role("button", name="Try an example")).to_be_visible()
    page.evaluate(DROP, [name, text])


def photograph(page, name):
    if folder := os.environ.get("TOURWRIGHT_SCREENSHOTS"):
        page.wait_for_timeout(1000)
        page.screenshot(path=Path(folder, f"{name}.png"))


def downloaded(page, button):
    with page.expect_download() as download:
        press(page, button)
    return list(csv.DictReader(Path(download.value.path()).read_text("utf-8-sig").splitlines()))


def street_ahead(api, trip, leg):
    line = api.call(f"/trips/{trip['id']}/lines")["lines"][leg]
    return np.mean(line[len(line) // 2 - 1 : len(line) // 2 + 1], axis=0).tolist()


def test_clicked_stops_become_a_tour_and_then_a_trip(town, visit):
    page = visit(town)
    expect(page.get_by_text("Where do you need to go?")).to_be_visible()
    photograph(page, "empty")
    for x, y in [(200, 200), (650, 550), (650, 200), (200, 550)]:
        page.locator("#map").click(position={"x": x, "y": y})
    page.get_by_label("Start at").select_option("Stop B")
    page.get_by_label("End at").select_option("Stop C")
    press(page, "Find the best order")
    expect(page.locator("#plan-stops .name")).to_have_text(["Stop B", "Stop D", "Stop A", "Stop C"])
    expect(page.locator("#plan-cost")).to_contain_text("min")
    photograph(page, "plan")
    assert [row["id"] for row in downloaded(page, "Download")] == ["Stop B", "Stop D", "Stop A", "Stop C"]
    press(page, "Start this trip")
    expect(page.locator("#trip-stops .name")).to_have_text(["Stop B", "Stop D", "Stop A", "Stop C"])


def test_a_long_search_shows_its_progress_and_can_be_stopped(town, visit):
    page, points = visit(town), np.random.default_rng(0).integers(0, 10**5, (4000, 2))
    drop(page, "holes.csv", "x,y,drill\n" + "".join(f"{x},{y},fine\n" for x, y in points))
    page.get_by_label("Search for").select_option("600")
    press(page, "Find the best order")
    expect(page.locator("#plan-cost")).to_have_text(re.compile(r"^[\d,]+$"))
    photograph(page, "busy")
    press(page, "Stop and keep the best so far")
    expect(page.locator("#plan-note")).to_contain_text("before you stopped")
    rows = downloaded(page, "Download")
    assert (len(rows), rows[0]["drill"]) == (4000, "fine")


def test_a_bad_row_is_explained_and_names_stay_text(town, visit):
    page = visit(town)
    drop(
        page,
        "stops.csv",
        f"name,lat,lon\n{MARKUP},0.002,-19.998\nB,north,-19.99\nC,0.02,-19.97\nD,0.02,-19.99\n",
    )
    expect(page.get_by_role("alert")).to_contain_text(re.compile("line 3.*north"))
    photograph(page, "error")
    press(page, "Go on without the bad rows")
    press(page, "Find the best order")
    press(page, "Start this trip")
    expect(page.locator("#trip-stops .name").first).to_have_text(MARKUP)
    expect(page.locator(".pin .label").first).to_have_text(MARKUP)
    assert page.locator("main img").count() == 0


def test_sliding_along_the_trade_off_drops_stops(town, visit):
    page = visit(town, "trade-off")
    press(page, "Try an example")
    press(page, "Show the trade-off")
    slider, skipped = page.get_by_label("How far to go"), page.locator("#front-stops li.skipped")
    expect(slider).to_be_visible()
    photograph(page, "trade-off")
    slider.press("End")
    expect(page.locator("#front-figure")).to_contain_text("100%")
    expect(skipped).to_have_count(0)
    slider.press("Home")
    expect(skipped).to_have_count(11)
    slider.press("ArrowRight")
    expect(skipped).to_have_count(10)
    assert len(downloaded(page, "Download curve")) == int(slider.get_attribute("max")) + 1
    page.get_by_label("Prize of Pool").fill("500")
    page.keyboard.press("Tab")
    expect(slider).to_be_hidden()
    expect(page.get_by_label("Prize of Harbour")).to_be_focused()


def test_a_dispatcher_slows_closes_and_reopens_a_road(town, visit):
    page = visit(town, "dispatch")
    press(page, "Start an example trip")
    expect(page.locator("#trip-stops li")).to_have_count(13)
    trip = town.call("/trips")["trips"][0]
    road, usual = street_ahead(town, trip, 4), trip["finish"]
    for action, message in [("Slow", "It saves"), ("Close", "not affected"), ("Reopen", "It saves")]:
        page.locator("#map").click(position=page.evaluate(PIXEL, road))
        expect(page.get_by_role("button", name="Slow")).to_be_focused()
        photograph(page, f"menu-{action}")
        press(page, action)
        expect(page.locator(".road-menu")).to_have_count(0)
        expect(page.locator("#dispatch-news")).to_contain_text(message)
        expect(page.locator(".closure")).to_have_count(
            len(town.call("/traffic")["streets"]) * (action == "Close")
        )
        photograph(page, f"dispatch-{action}")
    assert town.call("/trips")["trips"][0]["finish"] == pytest.approx(usual)


def test_a_simulated_day_plays_without_touching_the_live_traffic(town, visit):
    town.call("/trips", {"stops": town_stops()})
    page = visit(town, "dispatch")
    press(page, "Simulate a day")
    expect(page.locator("#day-clock")).to_have_text(re.compile("07:4[2-9]|07:5|0[89]:"))
    page.get_by_label("Time of day").fill(str(8 * 3600 + 900))
    photograph(page, "day")
    page.get_by_label("Time of day").press("End")
    expect(page.locator("#day-verdict")).to_contain_text("saved")
    press(page, "Back to the trips")
    expect(page.locator("#trip-stops li")).to_have_count(13)
    assert town.call("/traffic")["count"] == 0


def test_a_driver_hears_of_changes_and_finishes_the_trip(town, visit):
    trip = town.call("/trips", {"stops": town_stops()[:4], "name": "Van 1"})
    place = {"latitude": trip["way"][1][0], "longitude": trip["way"][1][1]}
    page = visit(town, "driver", (375, 700), geolocation=place, permissions=["geolocation"])
    page.get_by_role("link", name="Van 1").click()
    expect(page.locator("#next-stop")).to_have_text(trip["next_stop"])
    page.get_by_label("Share my position").check()
    wait_until(lambda: page.title() and town.call(f"/trips/{trip['id']}")["position"] != trip["position"])
    lat, lon = street_ahead(town, trip, 1)
    town.call("/traffic", {"updates": [{"lat": lat, "lon": lon, "speed": 0}]})
    expect(page.locator("#driver-news")).to_contain_text("New route")
    photograph(page, "driver")
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    expect(page.locator("#done")).to_be_in_viewport(ratio=1)
    for stop in town.call(f"/trips/{trip['id']}")["remaining"]:
        expect(page.locator("#next-stop")).to_have_text(stop)
        expect(page.locator("#done")).not_to_have_attribute("aria-busy", "true")
        press(page, "Done")
    expect(page.locator("#next-stop")).to_have_text("Trip finished")


def test_the_keyboard_alone_plans_a_tour(town, visit):
    page = visit(town)
    expect(page.get_by_text("Where do you need to go?")).to_be_visible()
    for _ in range(7):
        page.keyboard.press("Tab")
    expect(page.locator("#crosshair")).to_be_visible()
    for key in ["Enter", "ArrowLeft", "Enter"]:
        page.keyboard.press(key)
    for _ in range(3):
        page.keyboard.press("Shift+Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#plan-stops .badge")).to_have_text(["1", "2"])


def test_background_tiles_are_asked_for_only_on_request(town, visit):
    page = visit(town)
    press(page, "Try an example")
    assert page.outside == []
    page.opted_in = True
    with page.expect_request(f"{TILES}**"):
        page.get_by_label("Online background").check()


def test_the_page_asks_for_the_token_and_says_when_the_server_is_gone(tmp_path, visit):
    with served(tmp_path, token="a-long-secret") as api:
        page = visit(api, "dispatch")
        for token in ("a-wrong-guess", "a-long-secret"):
            page.get_by_label("Token", exact=True).fill(token)
            press(page, "Continue")
            if "wrong" in token:
                expect(page.get_by_text("That token was not accepted")).to_be_visible()
        expect(page.get_by_text("No trips yet")).to_be_visible()
    expect(page.locator("#offline")).to_be_visible()


def test_a_day_with_hours_has_its_timeline_in_the_plan_and_the_trip(town, visit):
    page, stops = visit(town), town_stops()[:4]
    hours = ["08:00-18:00", "10:00-11:00", "08:00-08:01", ""]
    rows = [
        f"{stop['id']},{stop['lat']},{stop['lon']},{text}" for stop, text in zip(stops, hours, strict=True)
    ]
    drop(page, "day.csv", "\n".join(["id,lat,lon,hours", *rows]))
    press(page, "Find the best order")
    expect(page.locator("#plan-stops .timeline")).to_have_count(4)
    expect(page.locator("#plan-stops .late")).to_contain_text("late by")
    expect(page.locator("#plan-note")).to_contain_text("The day runs from 08:00 to 10:")
    photograph(page, "hours")
    press(page, "Start this trip")
    expect(page.locator("#trip-stops .timeline")).to_have_count(3)


def test_a_driver_with_a_link_needs_no_token_until_it_is_revoked(tmp_path, visit):
    with served(tmp_path, token="a-long-secret") as api:
        api.headers["Authorization"] = "Bearer a-long-secret"
        trip, office = api.call("/trips", {"stops": town_stops()[:4]}), visit(api, "dispatch")
        office.get_by_label("Token", exact=True).fill("a-long-secret")
        press(office, "Continue")
        press(office, "Driver's link")
        expect(office.locator("#link-text")).to_have_value(re.compile(f"^{api.base_url}/#driver/"))
        photograph(office, "link")
        phone = visit(api, office.locator("#link-text").input_value().partition("#")[2], (375, 700))
        expect(phone.locator("#next-stop")).to_have_text(trip["next_stop"])
        expect(phone.locator("nav")).to_be_hidden()
        press(phone, "Done")
        expect(office.locator("#trips")).to_contain_text("1 of 4 stops done")
        press(office, "Revoke the link")
        expect(phone.get_by_text("This link has been revoked")).to_be_visible()
        expect(phone.locator("#done")).to_be_hidden()
