"""A whole day in Chromium, from a list to a phone that loses its signal, on real maps."""

import io
import os
import re
from pathlib import Path

import pytest

import tourwright as tw
from support import DATA, ROOT, needs_data
from support.page import PHONE, choose_file, downloaded, expect, fetched, inspect, names, press, timed
from support.server import served
from support.waiting import wait_until

openpyxl = pytest.importorskip("openpyxl")
pytestmark = needs_data
DAY = next(
    (
        path
        for folder in (DATA.parent, ROOT.parent / "shared")
        if (path := folder / "cases" / "day.xlsx").is_file()
    ),
    None,
)
ADDRESSES = """Customer\tStreet\tTown\tPhone\tMinutes on site\tNotes
Depot\tStädtle 37\tVaduz\t\t0\t
Bakery\tLandstr. 19\tSchaan\t+423 000 00 01\t10\tSide door
Garage\t12 Zollstrasse\tVaduz\t+423 000 00 02\t5\t
Florist\tAeulestrase 5\tVaduz\t\t5\t
School\tLandstrasse 9999\tTriesen\t\t5\t
Farm\tXyzzyweg 1\tVaduz\t\t5\tMind the dog
"""


def minutes(text):
    hours, rest = re.fullmatch(r"(?:(\d+) h )?(\d+) min", text.replace("none", "0 min")).groups()
    return 60 * int(hours or 0) + int(rest)


def rows_of(content, sheet=None):
    book = openpyxl.load_workbook(io.BytesIO(content))
    header, *rows = (book[sheet] if sheet else book.active).values
    return [dict(zip(header, row, strict=True)) for row in rows]


def hand_over(office, visit, api):
    press(office, "Hand to a phone")
    expect(office.locator("#link-code svg")).to_be_visible()
    link = office.locator("#link-text").input_value()
    phone = visit(api, link.partition("#")[2], PHONE, has_touch=True, is_mobile=True)
    expect(phone.locator("#next-stop")).not_to_be_empty()
    return phone


def drag(page, name, below):
    grip = page.get_by_role("button", name=f"Move {name}", exact=True)
    target = page.locator("#plan-stops li").nth(below)
    target.scroll_into_view_if_needed()
    grip.hover()
    page.mouse.down()
    box = target.bounding_box()
    page.mouse.move(box["x"] + 10, box["y"] + box["height"] - 4, steps=4)
    page.mouse.up()


@pytest.mark.skipif(DAY is None, reason="no cases/day.xlsx beside the public data")
def test_a_spreadsheet_with_hours_is_planned_edited_driven_and_accounted_for(tmp_path, visit):
    customers = {row["Customer"]: row for row in rows_of(DAY.read_bytes())}
    with served(tmp_path, tw.RoadMap.read(DATA / "maps" / "porto.osm.pbf"), planners=0, refresh=3600) as api:
        office = visit(api)
        choose_file(office, DAY)
        expect(office.get_by_label("Use of Phone")).to_have_value("phone")
        inspect(office, "preview")
        press(office, "Use 31 stops")
        expect(office.get_by_label("Leave at")).to_have_value("08:30")
        office.get_by_label("Break, in minutes").fill("30")
        office.get_by_label("Shift's limit").fill("8")
        office.keyboard.press("Tab")
        press(office, "Find the best order")
        timed(office)
        inspect(office, "plan")
        day, parts = (
            office.locator("#plan-cost").inner_text(),
            office.locator("#plan-parts dd").all_text_contents(),
        )
        assert minutes(parts[1]) == sum(row["Service (min)"] for row in customers.values())
        assert minutes(day) == pytest.approx(sum(map(minutes, parts[:4])), abs=2)
        span = [int(part) for part in re.findall(r"\d\d", office.locator("#plan-span").inner_text())]
        assert minutes(day) == 60 * (span[2] - span[0]) + span[3] - span[1]
        assert minutes(day) >= 5 * 60 + 45  # Two stops open only at 14:00.

        best = names(office)
        free = next(
            name for name in best[3:] if customers[name]["Order No"] in ("PO-1001", "PO-1008", "PO-1012")
        )
        press(office, f"Edit {free}")
        office.get_by_label("Opening hours", exact=True).fill("soon")
        press(office, "Apply")
        expect(office.get_by_role("alert")).to_contain_text("cannot be read as hours")
        office.get_by_label("Opening hours", exact=True).fill("8:00-8:35")
        office.get_by_label("Minutes there").fill("20")
        inspect(office, "editor")
        press(office, "Apply")
        expect(office.locator("#plan-stops li.late").filter(has_text=free)).to_contain_text("Late by")
        inspect(office, "late")
        edited = {row["Customer"]: row for row in downloaded(office)}[free]
        assert (edited["Opening hours"], edited["Service (min)"]) == ("08:00-08:35", "20 min")
        press(office, "Undo")
        expect(office.locator("#plan-cost")).to_have_text(day)

        place, moved = next(
            (at, name)
            for at, name in enumerate(best[1:], 1)
            if customers[name]["Order No"] not in ("PO-1002", "PO-1010", "PO-1018")
        )
        drag(office, moved, place + 3)
        expect(office.locator("#draft-news")).to_contain_text(
            re.compile(f"Moved {moved}: the day is .*to drive")
        )
        assert names(office).index(moved) == place + 3
        press(office, f"Pin {moved}")
        press(office, "Plan the rest round the pins")
        expect(office.locator("#plan-note")).to_contain_text("best order found")
        timed(office)
        order = names(office)
        assert (order.index(moved), office.locator("#plan-stops li.late").count()) == (place + 3, 0)

        press(office, "Save or open a plan")
        office.get_by_label("Name of this plan").fill("Monday")
        press(office, "Save")
        expect(office.locator("#draft-title")).to_contain_text("Monday")
        office.reload()
        timed(office)
        assert names(office) == order
        press(office, "Clear")
        press(office, "Saved plans")
        inspect(office, "saved")
        press(office, "Open Monday")
        timed(office)
        rows = rows_of(fetched(office, "Download"))
        assert [{key: row[key] for key in customers[row["Customer"]]} for row in rows] == [
            customers[name] for name in order
        ]
        text = printed(office, "run-sheet")
        assert all(name in text and customers[name]["Phone"] in text for name in order)

        press(office, "Start this trip")
        expect(office.locator("#trip-stops .name")).to_have_text([*order, order[0]])
        inspect(office, "dispatch")
        phone = hand_over(office, visit, api)
        inspect(office, "link")
        press(office, "Close")
        trip = "/trips/" + api.call("/trips")["trips"][0]["id"]
        first = customers[order[1]]
        expect(phone.locator("#next-stop")).to_have_text(order[1])
        expect(phone.locator("#call")).to_have_attribute("href", "tel:" + first["Phone"].replace(" ", ""))
        expect(phone.locator("#navigate")).to_have_attribute(
            "href", re.compile(f"{first['Latitude']},{first['Longitude']}")
        )
        expect(phone.locator("#next-row")).to_contain_text(f"Order value{first['Order value']}")
        inspect(phone, "driver")
        press(phone, "Arrived")
        phone.get_by_role("button", name="Done", exact=True).dblclick()
        wait_until(lambda: phone.title() and len(api.call(trip)["reports"]) >= 2)
        expect(phone.locator("#driver-unsent")).to_be_empty()
        assert api.call(trip)["done"] == [first["Order No"]]

        wait_until(lambda: phone.evaluate("async () => Boolean(await caches.match('page/driver.js'))"))
        phone.context.set_offline(True)
        served_offline = phone.locator("#next-stop").inner_text()
        press(phone, "Done")
        skipped = phone.locator("#next-stop").inner_text()
        press(phone, "Done")
        press(phone, f"Undo “Done” at {skipped}")
        press(phone, "Skip")
        inspect(phone, "skip")
        press(phone, "Nobody there")
        following = phone.locator("#next-stop").inner_text()
        phone.reload()
        expect(phone.locator("#next-stop")).to_have_text(following)
        expect(phone.locator("#driver-unsent")).to_contain_text("4 taps kept on this phone")
        inspect(phone, "offline")
        assert len(api.call(trip)["reports"]) == 2
        phone.context.set_offline(False)
        expect(phone.locator("#driver-unsent")).to_be_empty()
        expect(office.locator("#trip-stops")).to_contain_text("Skipped: Nobody there")
        log = rows_of(fetched(office, "Download what happened"))
        assert [(row["Customer"], row["outcome"], row["reason"]) for row in log[:3]] == [
            (order[1], "done", None),
            (served_offline, "done", None),
            (skipped, "skipped", "Nobody there"),
        ]
        assert sorted(row["Customer"] for row in log) == sorted(customers)


def printed(page, name):
    """The text of the run sheet, as it is while the browser prints."""
    page.evaluate("onbeforeprint = () => { window.sheet = document.getElementById('run-sheet').textContent }")
    content = page.pdf()
    if folder := os.environ.get("TOURWRIGHT_SCREENSHOTS"):
        Path(folder, f"{name}.pdf").write_bytes(content)
    assert content.count(b"/Type /Page\n") > 1
    return page.evaluate("sheet")


def test_pasted_addresses_are_settled_planned_and_driven(tmp_path, visit):
    with served(tmp_path, tw.RoadMap.read(DATA / "maps" / "liechtenstein.osm.pbf"), planners=0) as api:
        office = visit(api)
        press(office, "Paste rows")
        office.get_by_label("Cells copied").fill(ADDRESSES)
        press(office, "Continue")
        expect(office.locator("#import-summary")).to_contain_text("1 not found")
        expect(office.get_by_label("Use of Minutes on site")).to_have_value("service")
        inspect(office, "addresses-preview")
        press(office, "Use 6 stops")
        doubts = office.locator("#faults li")
        expect(doubts.filter(has_text="School")).to_contain_text("the street only")
        expect(doubts.filter(has_text="Farm")).to_contain_text("Not found")
        inspect(office, "addresses")
        doubts.filter(has_text="Farm").get_by_role("button", name="Find its place").click()
        office.get_by_label("Search for its place").fill("Schloss Vaduz")
        office.keyboard.press("Enter")
        office.locator("#stop-search .choices button").first.click()
        doubts.filter(has_text="School").get_by_role("button", name="That is right").click()
        office.get_by_label("Search for a place to add").fill("Landstrasse 30 Triesen")
        office.keyboard.press("Enter")
        office.locator("#draft-search .choices button").first.click()
        press(office, "Find the best order")
        timed(office)
        inspect(office, "addresses-plan")
        expect(office.locator("#plan-parts")).to_contain_text("Service30 min")
        rows = {row["Customer"]: row for row in downloaded(office)}
        assert (len(rows), rows["Farm"]["match"], rows["Farm"]["Notes"]) == (7, "confirmed", "Mind the dog")
        assert float(rows["Farm"]["lat"]) == pytest.approx(47.1395, abs=0.002)

        press(office, "Start this trip")
        press(office, "Rename")
        office.get_by_label("Name of the trip").fill("Van 2")
        press(office, "Apply")
        phone = hand_over(office, visit, api)
        press(office, "Close")
        expect(phone.locator("#driver-count")).to_have_text("Van 2 · 6 of 6 stops to go")
        press(office, "Add a stop")
        office.get_by_label("Address, place or coordinates").fill("Herrengasse 8 Vaduz")
        office.keyboard.press("Enter")
        office.locator("#extra-search .choices button").first.click()
        office.get_by_label("Customer", exact=True).fill("Lawyer")
        inspect(office, "add")
        press(office, "Add it to the trip")
        expect(phone.locator("#driver-count")).to_contain_text("7 of 7")

        # The phone has no signal while the office takes a stop away, and its first answer is then lost.
        phone.context.set_offline(True)
        if phone.locator("#next-stop").inner_text() != "Bakery":
            press(phone, "Go next to Bakery")
        expect(phone.locator("#card")).to_contain_text(re.compile("Landstr. 19, Schaan.*Side door", re.S))
        inspect(phone, "addresses-driver")
        for button in ("Done", "Done"):
            press(phone, button)
        phone.locator("#driver-undo").click()
        press(office, "Remove Bakery")
        expect(office.locator("#trip-stops")).not_to_contain_text("Bakery")
        phone.route("**/reports", lambda route: (route.fetch(), route.abort()), times=3)
        phone.context.set_offline(False)
        expect(phone.locator("#driver-unsent")).to_be_empty()
        for left in range(6, 0, -1):
            expect(phone.locator("#driver-count")).to_contain_text(f"{left} of 7")
            press(phone, "Done")
        press(phone, "Finish the trip")
        expect(office.locator("#trips")).to_contain_text("finished")
        inspect(phone, "finished")
        expect(phone.locator("#driver-refused li")).to_have_count(0)
        log = {row["Customer"]: row["outcome"] for row in rows_of(fetched(office, "Download what happened"))}
        assert (len(log), set(log.values()), "Lawyer" in log) == (8, {"done"}, True)
