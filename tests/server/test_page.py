"""The page's flows in Chromium."""

import ast
import re
from pathlib import Path

import numpy as np
import pytest

import tourwright as tw
from support.page import (
    FLAG,
    MARKUP,
    PHONE,
    PIXEL,
    TILES,
    choose_file,
    downloaded,
    drop,
    expect,
    inspect,
    load,
    names,
    press,
    street_ahead,
    timed,
)
from support.server import served
from support.waiting import wait_until
from tourwright.examples.town import town_stops


def test_clicked_stops_become_a_tour_and_then_a_trip(town, visit):
    page = visit(town)
    expect(page.get_by_text("Where do you need to go?")).to_be_visible()
    inspect(page, "empty")
    for x, y in [(200, 200), (650, 550), (650, 200), (200, 550)]:
        page.locator("#map").click(position={"x": x, "y": y})
    page.get_by_label("Start at").select_option("Stop B")
    page.get_by_label("End at").select_option("Stop C")
    press(page, "Find the best order")
    expect(page.locator("#plan-stops .name")).to_have_text(["Stop B", "Stop D", "Stop A", "Stop C"])
    expect(page.locator("#plan-cost")).to_contain_text("min")
    assert [row["name"] for row in downloaded(page)] == ["Stop B", "Stop D", "Stop A", "Stop C"]
    press(page, "Start this trip")
    expect(page.locator("#trip-stops .name")).to_have_text(["Stop B", "Stop D", "Stop A", "Stop C"])


def test_a_long_search_shows_its_progress_and_can_be_stopped(town, visit):
    page, points = visit(town), np.random.default_rng(0).integers(0, 10**5, (4000, 2))
    load(page, "holes.csv", "x,y,drill\n" + "".join(f"{x},{y},fine\n" for x, y in points))
    page.get_by_label("Search time").select_option("600")
    press(page, "Find the best order")
    expect(page.locator("#plan-cost")).to_have_text(re.compile(r"^[\d,]+$"))
    press(page, "Stop and keep the best so far")
    expect(page.locator("#plan-note")).to_contain_text("before you stopped")
    rows = downloaded(page)
    assert (len(rows), rows[0]["drill"]) == (4000, "fine")


def test_a_bad_row_is_explained_and_names_stay_text(town, visit):
    page = visit(town)
    drop(
        page,
        "stops.csv",
        f"name,lat,lon\n{MARKUP},0.002,-19.998\nB,north,-19.99\nC,0.02,-19.97\nD,0.02,-19.99\n",
    )
    expect(page.locator("#import-notices")).to_contain_text(re.compile("line 3.*north"))
    expect(page.locator("#import-use")).to_be_disabled()
    inspect(page, "error")
    press(page, "Go on without the bad rows")
    press(page, "Use 3 stops")
    press(page, "Find the best order")
    press(page, "Start this trip")
    expect(page.locator("#trip-stops .name").first).to_have_text(MARKUP)
    expect(page.locator(".pin .label").first).to_have_text(MARKUP)
    assert page.locator("main img, dialog img").count() == 0


def test_sliding_along_the_trade_off_drops_stops(town, visit):
    page = visit(town, "trade-off")
    press(page, "Try an example")
    press(page, "Show the trade-off")
    slider, skipped = page.get_by_label("How far to go"), page.locator("#front-stops li.skipped")
    expect(slider).to_be_visible()
    inspect(page, "trade-off")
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
        press(page, action)
        expect(page.locator(".road-menu")).to_have_count(0)
        expect(page.locator("#dispatch-news")).to_contain_text(message)
        expect(page.locator(".closure")).to_have_count(
            len(town.call("/traffic")["streets"]) * (action == "Close")
        )
    assert town.call("/trips")["trips"][0]["finish"] == pytest.approx(usual)


def test_a_simulated_day_plays_without_touching_the_live_traffic(town, visit):
    town.call("/trips", {"stops": town_stops()})
    page = visit(town, "dispatch")
    press(page, "Simulate a day")
    expect(page.locator("#day-clock")).to_have_text(re.compile("07:4[2-9]|07:5|0[89]:"))
    page.get_by_label("Time of day").fill(str(8 * 3600 + 900))
    inspect(page, "day")
    page.get_by_label("Time of day").press("End")
    expect(page.locator("#day-verdict")).to_contain_text("saved")
    press(page, "Back to the trips")
    expect(page.locator("#trip-stops li")).to_have_count(13)
    assert town.call("/traffic")["count"] == 0


def test_a_driver_hears_of_changes_and_finishes_the_trip(town, visit):
    trip = town.call("/trips", {"stops": town_stops()[:4], "name": "Van 1"})
    place = {"latitude": trip["way"][1][0], "longitude": trip["way"][1][1]}
    page = visit(town, "driver", PHONE, geolocation=place, permissions=["geolocation"])
    page.get_by_role("link", name="Van 1").click()
    expect(page.locator("#next-stop")).to_have_text(trip["next_stop"])
    page.get_by_label("Share my position").check()
    wait_until(lambda: page.title() and town.call(f"/trips/{trip['id']}")["position"] != trip["position"])
    lat, lon = street_ahead(town, trip, 1)
    town.call("/traffic", {"updates": [{"lat": lat, "lon": lon, "speed": 0}]})
    expect(page.locator("#driver-news")).to_contain_text("New route")
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    expect(page.locator("#done")).to_be_in_viewport(ratio=1)
    for stop in town.call(f"/trips/{trip['id']}")["remaining"][:-1]:
        expect(page.locator("#next-stop")).to_have_text(stop)
        press(page, "Done")
    behind = f"· {len(trip['stops']) - 1} stops behind you"
    expect(page.locator("#driver-count")).to_contain_text(behind)
    press(page, "Finish the trip")
    expect(page.locator("#driver-end")).to_have_text("Trip finished")
    wait_until(lambda: page.title() and town.call(f"/trips/{trip['id']}")["status"] == "finished")
    page.reload()
    expect(page.locator("#driver-count")).to_contain_text(behind)


def test_the_keyboard_alone_plans_a_tour_and_reorders_it(town, visit):
    page = visit(town)

    def tab_to(locator):
        for _ in range(60):
            page.keyboard.press("Tab")
            if locator.evaluate("(node) => node === document.activeElement"):
                return
        pytest.fail("Tab never reaches it")

    expect(page.get_by_text("Where do you need to go?")).to_be_visible()
    tab_to(page.locator("#map"))
    expect(page.locator("#crosshair")).to_be_visible()
    for key in ["ArrowLeft", "ArrowUp", "ArrowLeft"]:
        page.keyboard.press("Enter")
        page.keyboard.press(key)
        page.wait_for_timeout(400)
    tab_to(page.locator("#solve"))
    page.keyboard.press("Enter")
    timed(page)
    first, second, third = names(page)
    tab_to(page.get_by_role("button", name=f"Move {second}"))
    page.keyboard.press("ArrowDown")
    assert names(page) == [first, third, second]
    expect(page.get_by_role("button", name=f"Move {second}")).to_be_focused()
    page.keyboard.press("Control+z")
    assert names(page) == [first, second, third]


def test_stops_that_are_swapped_or_off_the_map_are_explained_with_a_way_out(town, visit):
    page, (depot, a, b, c, *_) = visit(town), town_stops()
    rows = [
        (depot["lat"], depot["lon"]),
        (a["lon"], a["lat"]),
        (b["lat"] + 1, b["lon"]),
        (c["lat"], c["lon"]),
    ]
    load(
        page,
        "stops.csv",
        "name,lat,lon\n" + "".join(f"{'DABC'[at]},{y},{x}\n" for at, (y, x) in enumerate(rows)),
    )
    expect(page.locator("#faults li")).to_contain_text(["swapped", re.compile(r"off the map.* 1\d\d km")])
    press(page, "Find the best order")
    expect(page.get_by_role("alert")).to_contain_text("2 stops cannot be planned yet")
    inspect(page, "off-the-map")
    press(page, "Swap them")
    expect(page.locator("#faults li")).to_have_count(1)
    page.locator("#faults").get_by_role("button", name="Leave it out").click()
    press(page, "Find the best order")
    timed(page)
    assert (sorted(names(page)), names(page, "left-out-stops")) == (list("ACD"), ["B"])
    assert {row["name"]: float(row["lat"]) for row in downloaded(page)}["A"] == a["lat"]
    expect(page.locator("#draft-news")).to_contain_text("lacks the 1 row left out")


def test_the_sheet_and_its_columns_are_chosen_in_the_preview(town, visit, tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    book.active.append(["Nothing", "here"])
    book.active.append(["but", "words"])
    sheet = book.create_sheet("Round")
    sheet.append(["Who", "Up", "Across", "Stay", "Worth"])
    for at, stop in enumerate(town_stops()[:5]):
        sheet.append([stop["id"], stop["lat"], stop["lon"], 10, f"€ {at},50"])
    book.save(tmp_path / "week.xlsx")
    page = visit(town, "trade-off")
    choose_file(page, tmp_path / "week.xlsx")
    page.get_by_role("combobox", name="Sheet", exact=True).select_option("Round")
    for title, role in [("Up", "Latitude"), ("Across", "Longitude"), ("Stay", "Time at the stop")]:
        page.get_by_label(f"Use of {title}").select_option(label=role)
    press(page, "They are minutes")
    expect(page.locator("#import-notices li")).to_have_count(0)
    press(page, "Use 5 stops")
    page.get_by_role("combobox", name="Prize").select_option("Worth")
    page.get_by_label("Budget").fill("0.3")
    press(page, "Choose the stops")
    # One stay of ten minutes fits, and two do not.
    expect(page.locator("#front-note")).to_contain_text(
        re.compile(r"Collects [1-5] of 12.5, and leaves out 3")
    )
    press(page, "Start this trip")
    expect(page.locator("#trip-stops li")).to_have_count(3)
    assert town.call("/trips")["trips"][0]["finish"] <= 8.3 * 3600


def test_hours_that_cannot_be_read_are_mended_one_by_one_and_a_lost_start_is_named(town, visit):
    page, hours = visit(town), ["", "ab 13:00", "after lunch", "mornings"]
    rows = [
        f"{stop['id']},{stop['lat']},{stop['lon']},{text}"
        for stop, text in zip(town_stops(), hours, strict=False)
    ]
    load(page, "day.csv", "\n".join(["id,lat,lon,Lieferfenster", *rows]))
    expect(page.locator("#faults li")).to_contain_text(["after lunch", "mornings"])
    page.get_by_role("button", name="Mend its hours").first.click()
    page.get_by_label("Opening hours", exact=True).fill("bis 11:30")
    press(page, "Apply")
    expect(page.locator("#faults li")).to_have_count(1)
    press(page, "It is open at any time")
    press(page, "Find the best order")
    timed(page)
    found = {row["id"]: row["Lieferfenster"] for row in downloaded(page)}
    assert found == {"Depot": "", "Bakery": "ab 13:00", "School": "until 11:30", "Clinic": ""}
    second = names(page)[1]
    press(page, "Edit Depot")
    press(page, "Remove it")
    expect(page.locator("#draft-news")).to_contain_text(f"Removed Depot, so the day now starts at {second}")


def test_no_message_of_the_library_names_a_flag_in_the_browser(town, visit):
    """Every text in the source that has one, and a user's own text that only looks like one."""
    trees = (ast.parse(path.read_text("utf-8")) for path in Path(tw.__file__).parent.rglob("*.py"))
    texts = [node.value for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Constant)]
    messages = [text for text in texts if isinstance(text, str) and FLAG.search(text)]
    own = ["stop 'a --b; c': it is odd (--columns id= ignores the ids); --skip-bad-rows goes on without it"]
    script = "async (texts) => texts.map((await import('/page/advice.js')).plainly)"
    *plain, kept = visit(town).evaluate(script, messages + own)
    assert len(plain) > 100
    assert [text for text in plain if FLAG.search(text)] == []
    assert kept == "Stop 'a --b; c': it is odd"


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
    load(page, "day.csv", "\n".join(["id,lat,lon,hours", *rows]))
    press(page, "Find the best order")
    expect(page.locator("#plan-stops .timeline")).to_have_count(4)
    expect(page.locator("#plan-stops li.late")).to_contain_text("Late by")
    expect(page.locator("#plan-span")).to_contain_text("08:00–10:")
    press(page, "Start this trip")
    expect(page.locator("#trip-stops .timeline")).to_have_count(3)


def test_a_driver_with_a_link_needs_no_token_until_it_is_revoked(tmp_path, visit):
    with served(tmp_path, token="a-long-secret") as api:
        api.headers["Authorization"] = "Bearer a-long-secret"
        trip, office = api.call("/trips", {"stops": town_stops()[:4]}), visit(api, "dispatch")
        office.get_by_label("Token", exact=True).fill("a-long-secret")
        press(office, "Continue")
        press(office, "Hand to a phone")
        expect(office.locator("#link-text")).to_have_value(re.compile(f"^{api.base_url}/#driver/"))
        phone = visit(api, office.locator("#link-text").input_value().partition("#")[2], PHONE)
        expect(phone.locator("#next-stop")).to_have_text(trip["next_stop"])
        expect(phone.locator("nav")).to_be_hidden()
        press(phone, "Done")
        expect(office.locator("#trips")).to_contain_text("1 done, 2 to go")
        press(office, "Revoke the link")
        expect(phone.get_by_text("This link has been revoked")).to_be_visible()
        expect(phone.locator("#done")).to_be_hidden()
