"""What a driver reports, and what the dispatcher gets back. Round the ring, each leg takes 10 s."""

import csv
import io
import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.server import RING_STOPS, edge_map, served, start
from tourwright.examples.town import town_stops

SERVED = [stop | {"service": 300} for stop in RING_STOPS]
NEEDING = [*SERVED[:3], SERVED[3] | {"after": "B"}]


def report(api, trip, stop, outcome, time=None, **more):
    return api.call(f"{trip}/reports", {"stop": stop, "outcome": outcome, "time": time, **more})


def arrivals(view):
    return [(leg["to"], leg["arrival"]) for leg in view["legs"]]


def log_of(api, trip):
    return list(csv.DictReader(io.StringIO(api.get(f"/api{trip}/log").content.decode("utf-8-sig"))))


def test_done_ends_the_service_whether_or_not_arrived_came_first(ring):
    alone, both, quick = (start(ring, SERVED) for _ in range(3))
    assert arrivals(report(ring, alone, "B", "done", 310))[:2] == [("B", 10), ("C", 320)]
    assert arrivals(report(ring, both, "B", "arrived", 50))[:2] == [("B", 50), ("C", 360)]
    assert arrivals(report(ring, both, "B", "done", 500))[:2] == [("B", 50), ("C", 510)]
    assert arrivals(report(ring, quick, "B", "done", 60))[1] == ("C", 70)


def test_a_repeat_changes_nothing_and_a_contradiction_is_refused(ring):
    trip = start(ring, SERVED)
    first = report(ring, trip, "B", "done", 400)
    for outcome in ("done", "arrived"):
        assert report(ring, trip, "B", outcome, 900) == first
    assert "done already" in ring.refusal(f"{trip}/reports", {"stop": "B", "outcome": "skipped"}, 409)
    assert "latest report" in ring.refusal(f"{trip}/reports", {"stop": "C", "outcome": "undo"}, 409)
    assert "no stop" in ring.refusal(f"{trip}/reports", {"stop": "X", "outcome": "done"}, 404)
    assert "start" in ring.refusal(f"{trip}/reports", {"stop": "A", "outcome": "done"})


def test_skipping_a_pickup_skips_its_delivery_until_that_is_undone(ring):
    trip = start(ring, NEEDING)
    skipped = report(ring, trip, "B", "skipped", 5, reason="closed")
    assert (skipped["remaining"], skipped["reports"][0]["also"]) == (["C", "A"], ["D"])
    assert report(ring, trip, "B", "undo")["remaining"] == list("BCDA")


def test_undoing_every_report_gives_the_first_plan_back_even_after_a_restart(tmp_path):
    taps = st.tuples(st.sampled_from("BCD"), st.sampled_from(["arrived", "done", "skipped"]))
    with served(tmp_path, edge_map(tmp_path)) as api:
        trips = {}

        @settings(max_examples=25)
        @given(st.lists(taps, min_size=1, max_size=6), st.booleans(), st.booleans())
        def tap(taps, open, resting):
            trip = start(api, NEEDING, open=open, **{"break": "60s@300-700"} if resting else {})
            trips[trip] = [api.call(trip)]
            for at, (stop, outcome) in enumerate(taps, 1):
                body = {"stop": stop, "outcome": outcome, "time": 200 * at}
                view = api.call(f"{trip}/reports", body, (200, 409))
                trips[trip] += [view] * (len(view.get("reports", ())) == len(trips[trip]))

        tap()
    with served(tmp_path, edge_map(tmp_path)) as api:
        for trip, views in trips.items():
            for before, after in reversed(list(itertools.pairwise(views))):
                undone = report(api, trip, after["reports"][-1]["stop"], "undo")
                assert (undone["reports"], undone["done"]) == (before["reports"], before["done"])
                assert sorted(undone["remaining"]) == sorted(before["remaining"])
            assert (arrivals(undone), undone["cost"]) == (arrivals(views[0]), views[0]["cost"])


def test_the_last_stop_of_an_open_trip_can_still_be_undone(ring):
    trip = start(ring, SERVED[:2], open=True)
    assert report(ring, trip, "B", "done", 310)["status"] == "active"
    assert report(ring, trip, "B", "undo")["remaining"] == ["B"]


def test_late_taps_are_recorded_after_their_stop_or_their_trip_has_gone(ring):
    trip = start(ring, SERVED)
    ring.delete(f"/api{trip}/stops/B")
    assert report(ring, trip, "B", "done", 310)["remaining"] == list("CDA")
    ring.call(f"{trip}/finish", {})
    report(ring, trip, "C", "done", 620)
    assert [(row["id"], row["outcome"]) for row in log_of(ring, trip)] == [
        ("B", "done"),
        ("C", "done"),
        ("D", "not visited"),
        ("A", "not visited"),
    ]


def test_the_log_has_every_row_and_what_became_of_it(ring):
    stops = [stop | {"details": {"Order": stop["id"], "Note": "=cmd"}} for stop in NEEDING]
    stops[2] |= {"closes": "08:06"}
    trip = start(ring, stops, date="2026-03-02", depart="08:00", timezone="Asia/Tokyo", name="Van")
    ring.call(f"{trip}/stops", {"id": "E", "node": "D", "notes": "gate"})
    ring.delete(f"/api{trip}/stops/E")
    report(ring, trip, "B", "arrived", "08:01")
    report(ring, trip, "B", "skipped", "08:03", reason="Nobody there")
    report(ring, trip, "C", "arrived", "08:10")
    report(ring, trip, "C", "done", "08:12")
    assert ring.call(f"{trip}/name", {"name": "Van 2"})["name"] == "Van 2"
    assert ring.call(f"{trip}/arrive", {"stop": "A", "time": "08:13"})["status"] == "finished"
    rows = log_of(ring, trip)
    keys = ("id", "outcome", "reason", "arrived", "done_or_skipped", "minutes_late")
    assert [[row[key].removeprefix("2026-03-02 ") for key in keys] for row in rows] == [
        ["B", "skipped", "Nobody there", "08:01:00", "08:03:00", ""],
        ["D", "skipped", "it comes after B", "", "08:03:00", ""],
        ["C", "done", "", "08:10:00", "08:12:00", "4"],
        ["A", "done", "", "08:13:00", "", ""],
        ["E", "removed", "", "", "", ""],
    ]
    assert (rows[0]["planned_arrival"], rows[0]["Note"], rows[4]["notes"]) == (
        "2026-03-02 08:00:10",
        "'=cmd",
        "gate",
    )


def test_papers_past_their_limit_are_refused(ring):
    stops = [
        RING_STOPS[1] | {"id": str(at), "details": dict.fromkeys("abcdefghij", "x" * 2000)}
        for at in range(60)
    ]
    assert "past the limit" in ring.refusal("/trips", {"stops": stops})


def test_a_links_qr_code_decodes_to_an_address_that_a_phone_can_reach(town):
    zxing, numpy = pytest.importorskip("zxingcpp"), pytest.importorskip("numpy")
    path = start(town, town_stops()[:3]) + "/link"
    link = town.call(path, {"base": "https://depot.example/tours/"})
    picture = numpy.pad([[dark == "0" for dark in row] for row in link["qr"]], 4, constant_values=True)
    assert zxing.read_barcode(picture.repeat(4, 0).repeat(4, 1).astype("uint8") * 255).text == link["url"]
    assert (link["url"], link["local"]) == (f"https://depot.example/tours{link['path']}", False)
    assert town.call(path, {"base": "http://localhost:8000/"})["local"]


def test_a_server_that_is_open_to_its_network_gives_its_own_address_for_localhost(monkeypatch):
    from tourwright.server.access import Access
    from tourwright.server.routes import links

    monkeypatch.setattr(links, "own_address", lambda: "10.1.2.3")
    open_to_all = Access.of("0.0.0.0", "a-long-secret")
    assert links._for_other_machines("http://localhost:81/", open_to_all) == ("http://10.1.2.3:81/", False)


def test_a_trip_that_is_driven_before_its_day_is_logged_at_the_true_times(ring):
    trip = start(ring, NEEDING, date="2199-01-01", depart="08:00", timezone="UTC")
    report(ring, trip, "B", "skipped", "2026-03-02T14:00:00Z")
    report(ring, trip, "C", "done", "2026-03-02T14:10:00Z")
    ring.call(f"{trip}/arrive", {"stop": "A", "time": "2026-03-02T14:20:00Z"})
    assert log_of(ring, trip)[-1]["arrived"] == "2026-03-02 14:20:00"
    assert ring.call("/trips")["trips"][0]["outcomes"] == {"done": 1, "skipped": 2, "open": 0}
