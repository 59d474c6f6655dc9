import re
import time

import pytest

import tourwright as tw
from support.server import RING, RING_STOPS, edge_map, kinds, parsed, road, served, start
from support.traces import AVENUE, drive
from support.waiting import wait_until
from tourwright.examples.town import town_stops


def test_a_new_trip_is_the_route_json_with_an_id(town):
    trip = town.call("/trips", {"stops": town_stops()})
    route = tw.route(town_stops(), tw.RoadMap.example()).to_dict()
    assert trip.keys() >= route.keys()
    assert trip["cost"] == pytest.approx(route["cost"])
    assert trip["legs"][-1]["arrival"] == pytest.approx(trip["cost"])
    assert town.call(f"/trips/{trip['id']}") == trip
    assert [(row["id"], row["stops_left"]) for row in town.call("/trips")["trips"]] == [(trip["id"], 12)]
    assert len(town.call(f"/trips/{trip['id']}/lines")["lines"]) == 12


def test_traffic_turns_the_trip_round_before_it_is_acknowledged(ring):
    trip = start(ring)
    answer = ring.call("/traffic", {"updates": [road("A", "C", seconds=1), road("B", "C", seconds=100)]})
    assert answer == {"applied": 1, "unmatched": [0]}
    created, replanned = ring.events(f"{trip}/events")
    assert (created["order"], created["cost"]) == (list("ABCD"), 40)
    assert (replanned["order"], replanned["cost"]) == (list("ADCB"), 60)
    assert replanned["change"]["seconds_saved"] == 130 - 60


def test_a_delay_that_leaves_the_plan_alone_is_told_too(ring):
    trip = start(ring)
    ring.call("/traffic", {"updates": [road("B", "C", seconds=14)]})
    ring.call("/traffic", {"updates": [road("C", "B", seconds=99)]})
    events = ring.events(f"{trip}/events")
    assert (kinds(events), events[-1]["cost"]) == (["created", "retimed"], 44)


def test_lifting_one_closure_leaves_the_other(ring):
    trip = start(ring)
    ring.call("/traffic", {"updates": [road("B", "C", speed=0), road("D", "C", speed=0)]})
    assert ring.call(trip)["blocked"] == ["C"]
    ring.call("/traffic/reset", {"roads": [road("D", "C")]})
    assert (ring.call(trip)["blocked"], ring.call(trip)["cost"]) == ([], 60)
    assert [(s["from"], s["to"], s["closed"]) for s in ring.call("/traffic")["streets"]] == [("B", "C", True)]
    ring.post("/api/traffic/reset")
    assert (ring.call(trip)["cost"], ring.call("/traffic")["count"]) == (40, 0)


def test_traffic_expires(ring):
    trip = start(ring)
    updates = [road("B", "C", speed=0), road("A", "B", seconds=12, expires_in=3600)]
    ring.call("/traffic", {"updates": updates, "expires_in": 0.2})
    wait_until(lambda: ring.call(trip)["cost"] == 42)


def test_one_bad_row_changes_nothing(ring):
    assert "row 2" in ring.refusal("/traffic", {"updates": [road("B", "C", speed=0), road("A", "B")]})
    assert ring.call("/traffic")["count"] == 0


def test_a_street_is_closed_by_its_coordinates(town):
    trip = start(town, town_stops())
    before, (a, b, *_) = town.call(trip), town.call(f"{trip}/lines")["lines"][3]
    middle = {"lat": (a[0] + b[0]) / 2, "lon": (a[1] + b[1]) / 2}
    town.call("/traffic", {"updates": [middle | {"speed": 0}]})
    assert all(street["closed"] for street in town.call("/traffic/street", params=middle)["streets"])
    assert town.call(trip)["cost"] > before["cost"]


def test_a_trip_from_start_to_finish(ring):
    trip = start(ring, RING_STOPS[:3], depart="08:00")
    assert ring.call(f"{trip}/arrive", {"stop": "B", "time": "08:01"})["legs"][1]["arrival"] == 8 * 3600 + 70
    added = ring.call(f"{trip}/stops", {"id": "d/1", "node": "D"})
    assert (added["done"], added["remaining"]) == (["B"], ["C", "d/1", "A"])
    assert ring.delete(f"/api{trip}/stops/d%2F1").json()["remaining"] == ["C", "A"]
    assert "already done" in ring.delete(f"/api{trip}/stops/B").json()["detail"]
    ring.call(f"{trip}/position", {"node": "D", "time": "08:02"})
    assert ring.call(trip)["legs"][1]["arrival"] == 8 * 3600 + 120 + 15
    ring.call(f"{trip}/arrive", {"stop": "C"})
    assert ring.call(f"{trip}/arrive", {"stop": "A"})["status"] == "finished"
    assert "finished" in ring.refusal(f"{trip}/stops", {"id": "D", "node": "D"}, 409)
    events = ring.events(f"{trip}/events")
    assert kinds(events) == ["created", "arrived", "added", "removed", "replanned", "arrived", "arrived"]
    assert [event["revision"] for event in events] == list(range(1, 8))


def test_a_retry_does_not_apply_twice(ring):
    key = {"Idempotency-Key": "first"}
    first = ring.call("/trips", {"stops": RING_STOPS}, headers=key)
    assert ring.call("/trips", {"stops": RING_STOPS}, headers=key) == first
    assert "different request" in ring.refusal("/trips", {"stops": RING_STOPS[:2]}, 409, headers=key)
    assert len(ring.call("/trips")["trips"]) == 1
    closure, key = {"updates": [road("B", "C", speed=0)]}, {"Idempotency-Key": "second"}
    ring.call("/traffic", closure, headers=key)
    ring.call("/traffic/reset", {})
    ring.call("/traffic", closure, headers=key)
    assert ring.call("/traffic")["count"] == 0


def test_repeats_are_harmless_even_without_a_key(ring):
    for _ in range(2):
        trip = start(ring, RING_STOPS[:3], id="van-7")
        ring.call(f"{trip}/stops", {"id": "D", "node": "D"})
        ring.call(f"{trip}/arrive", {"stop": "B"})
    for _ in range(2):
        ring.call(f"{trip}/finish", {})
    assert kinds(ring.events(f"{trip}/events")) == ["created", "added", "arrived", "finished"]
    assert "different trip" in ring.refusal("/trips", {"stops": RING_STOPS, "id": "van-7"}, 409)


def test_a_stream_is_live_and_a_reconnecting_client_gets_what_it_missed(ring):
    trip, other = start(ring), start(ring)
    with ring.stream("GET", f"/api{trip}/events") as response:
        assert response.headers["content-type"].startswith("text/event-stream")
        events = parsed(response.iter_lines())
        ring.call("/traffic", {"updates": [road("B", "C", speed=0)]})
        snapshot, last = next(events), next(events)
    assert (kinds([snapshot, last]), snapshot["cost"], last["cost"]) == (["snapshot", "replanned"], 40, 60)
    ring.call(f"{other}/arrive", {"stop": "D"})
    ring.call("/traffic/reset", {})
    ring.call(f"{trip}/arrive", {"stop": "B"})
    assert kinds(ring.events(f"{trip}/events", last["number"])) == ["replanned", "arrived"]
    assert kinds(ring.events("/events")).count("traffic") == 2


def test_a_long_absence_is_caught_up_page_by_page_or_else_by_a_snapshot(ring, monkeypatch):
    trip = start(ring)
    for seconds in [11, 12] * 55:
        ring.call("/traffic", {"updates": [road("B", "C", seconds=seconds)]})
    assert [event["number"] for event in ring.events("/events")] == list(range(1, 222))
    monkeypatch.setattr("tourwright.server.dispatch.events.KEPT_EVENTS", 10)
    ring.service.state_thread.submit(ring.service.dispatcher.events.prune).result()
    assert kinds(ring.events(f"{trip}/events", 5)) == ["snapshot"]
    assert kinds(ring.events(f"{trip}/events", 10**6)) == ["snapshot"]


def test_fixes_move_the_vehicle_and_a_late_one_does_not_move_it_back(town):
    trip = start(town, [{"node": AVENUE[0]}, {"node": AVENUE[8]}], depart=time.time() - 600)
    fixes = [fix._asdict() for fix in drive(start=time.time() - 500)[:20]]
    assert town.call(f"{trip}/position", {"fixes": fixes[10:] + fixes[10:12]}) == {
        "accepted": 10,
        "repeated": 2,
    }
    assert town.call(f"{trip}/position", fixes[3])["accepted"] == 1
    town.call(f"{trip}/position", {"lat": 5, "lon": 5})
    assert town.call(trip)["position"] == pytest.approx([fixes[-1]["lat"], fixes[-1]["lon"]], abs=1e-5)
    assert kinds(town.events(f"{trip}/events")) == ["created"]
    assert "ahead" in town.refusal(f"{trip}/position", fixes[0] | {"time": "2200-01-01T00:00:00Z"})


def test_a_parked_vehicle_is_not_sent_round_the_block(town):
    trip, here = start(town, town_stops()), town_stops()[0]
    for east, north in [(1, 0), (0, 1), (-1, 0), (0, -1)]:
        town.call(
            f"{trip}/position", {"lat": here["lat"] + north * 0.00019, "lon": here["lon"] + east * 0.00019}
        )
    assert kinds(town.events(f"{trip}/events")) == ["created"]


def test_a_crawling_vehicle_sends_another_trip_round_until_its_speeds_fade(tmp_path):
    with served(tmp_path, refresh=0.1, half_life=3600) as api:
        trip = start(api, [{"node": AVENUE[0]}, {"node": AVENUE[12]}], open=True)
        usual, fixes = api.call(trip), drive(speed=1.5, every=15, noise=4, start=time.time() - 3600)
        api.call("/probes", {"vehicle": "bus", "fixes": [fix._asdict() for fix in fixes]})
        wait_until(lambda: "replanned" in kinds(api.events(f"{trip}/events")))
        assert api.call(trip)["way"] != usual["way"]
        assert {street["source"] for street in api.call("/traffic")["streets"]} == {"probes"}
    with served(tmp_path, refresh=3600) as api:
        assert api.call("/traffic")["count"] > 10
    with served(tmp_path, refresh=0.1, half_life=0.1) as api:
        wait_until(lambda: api.call("/traffic")["count"] == 0)
        assert api.call(trip)["cost"] == pytest.approx(usual["cost"])


def test_trips_and_traffic_move_to_a_newer_map_but_not_to_another(tmp_path):
    with served(tmp_path, edge_map(tmp_path)) as api:
        trip = start(api)
        api.call("/traffic", {"updates": [road("B", "C", speed=0)]})
    with pytest.raises(tw.InputError, match="does not fit this map"), pytest.warns(), served(tmp_path):
        pass
    with served(tmp_path, edge_map(tmp_path, RING + "A,0,1\n0,A,1\n")) as api:
        assert api.call(trip)["cost"] == 60


@pytest.mark.parametrize(
    ("stop", "cause"),
    [
        ({"id": "Buoy", "lat": 3, "lon": -20}, "'Buoy'.*no usable road"),
        ({"lat": -19.99, "lon": 0.01}, "swapped"),
        ({"id": "Depot", "node": 5}, "Depot"),
        ({"id": "Nowhere"}, "needs `lat` and `lon`"),
        ({"lat": "north", "lon": 0}, r"stops\.12\.lat"),
    ],
)
def test_a_bad_stop_is_named(town, stop, cause):
    assert re.search(cause, town.refusal("/trips", {"stops": [*town_stops(), stop]}))
    assert town.call("/trips") == {"trips": []}


def test_measured_speeds_change_a_plan_only_for_a_gain_that_matters(tmp_path):
    fixes = [fix._asdict() for fix in drive(AVENUE[:13], speed=3, start=time.time() - 900)]
    with served(tmp_path, refresh=0.1, half_life=10**6) as api, pytest.MonkeyPatch.context() as patch:
        patch.setattr("tourwright.server.dispatch.concerns.MEASURED_GAIN", 10**4)
        trip = start(api, [{"node": AVENUE[0]}, {"node": AVENUE[12]}], open=True)
        api.call("/probes", {"vehicle": "bus", "fixes": fixes})
        wait_until(lambda: "retimed" in kinds(api.events(f"{trip}/events")))
        api.call("/traffic", {"updates": [road(335, 336, speed=100)]})
        assert "replanned" not in kinds(api.events(f"{trip}/events"))
        api.call("/traffic", {"updates": [road(*AVENUE[5:7], speed=1)]})
        assert "replanned" in kinds(api.events(f"{trip}/events"))
