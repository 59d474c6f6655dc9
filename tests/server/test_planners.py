"""Planning away from the thread that stores, and the rules of a fleet too large to plan whole."""

import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.server import RING, RING_STOPS, edge_map, kinds, road, served, start
from support.waiting import wait_until

# A second way from B to C, 2 s longer.
BYPASS = RING + "B,X,6\nX,C,6\n"


@pytest.fixture
def crowded(tmp_path, monkeypatch):
    monkeypatch.setattr("tourwright.server.dispatch.concerns.STOPS_AT_ONCE", 0)
    with served(tmp_path, edge_map(tmp_path, BYPASS)) as api:
        yield api


def planner(api):
    api.call("/trips", {"stops": RING_STOPS[:2]})
    return api.service.dispatcher.flights.planners._processes[0]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot pause a process")
def test_reads_and_writes_go_on_while_a_plan_is_being_made(ring):
    trip, process = start(ring), planner(ring)
    os.kill(process.pid, signal.SIGSTOP)
    with ThreadPoolExecutor(1) as pool:
        try:
            slow = pool.submit(start, ring, id="slow")
            wait_until(
                lambda: ring.service.state_thread.submit(
                    lambda: ring.service.dispatcher.flights.is_out("slow")
                ).result()
            )
            assert ring.call(f"{trip}/finish", {})["status"] == "finished"
            assert not slow.done()
        finally:
            os.kill(process.pid, signal.SIGCONT)
    assert ring.call(slow.result())["cost"] == 40


def test_a_planner_that_dies_is_replaced_and_knows_the_traffic(ring):
    trip = start(ring)
    ring.call("/traffic", {"updates": [road("C", "B", seconds=16)]})
    planner(ring).kill()
    ring.call("/traffic", {"updates": [road("B", "C", speed=0)]})
    assert ring.call(trip)["cost"] == 61


def test_only_the_trips_that_a_slower_road_touches_are_planned_again(ring, monkeypatch):
    trips, fleet, sent = [start(ring), start(ring, RING_STOPS[:2])], ring.service.dispatcher.fleet, []
    send = fleet.send
    monkeypatch.setattr(fleet, "send", lambda id, **how: (sent.append(f"/trips/{id}"), send(id, **how)))
    ring.call("/traffic", {"updates": [road("C", "D", seconds=12)]})
    assert sent == trips[:1]


def test_in_a_large_fleet_streets_change_at_once_and_the_order_at_the_next_stop(crowded):
    trip = start(crowded)
    crowded.call("/traffic", {"updates": [road("B", "C", speed=0)]})
    assert (crowded.call(trip)["order"], crowded.call(trip)["cost"]) == (list("ABCD"), 42)
    crowded.call("/traffic/reset", {})
    assert crowded.call(trip)["cost"] == 40
    crowded.call("/traffic", {"updates": [road("C", "D", seconds=500)]})
    assert crowded.call(trip)["remaining"] == list("BCDA")
    ahead = crowded.call(f"{trip}/arrive", {"stop": "B"})["legs"][1:]
    assert sum(leg["seconds"] for leg in ahead) == min(10 + 45 + 10, 30 + 15 + 30)


def test_a_closure_that_ends_before_the_vehicle_comes_is_passed_over_unless_it_is_prolonged(
    tmp_path, monkeypatch
):
    monkeypatch.setattr("tourwright.server.dispatch.concerns.STOPS_AT_ONCE", 0)
    with served(tmp_path, edge_map(tmp_path, BYPASS.replace(",1", ",1000").replace(",6", ",6000"))) as api:
        trip = start(api)
        api.call("/traffic", {"updates": [road("B", "C", speed=0)], "expires_in": 600})
        assert (kinds(api.events(f"{trip}/events")), api.call(trip)["cost"]) == (["created"], 40_000)
        api.call("/traffic", {"updates": [road("B", "C", speed=0)]})
        assert api.call(trip)["cost"] == 42_000


def test_a_stop_that_is_cut_off_in_a_large_fleet_comes_back(crowded):
    trip = start(crowded)
    crowded.call("/traffic", {"updates": [road(tail, "D", speed=0) for tail in "AC"]})
    assert crowded.call(trip)["blocked"] == ["D"]
    crowded.call("/traffic/reset", {})
    assert (crowded.call(trip)["blocked"], crowded.call(trip)["cost"]) == ([], 40)


@pytest.mark.parametrize(("pace", "changes"), [({"speed": 0}, "replanned"), ({"seconds": 11}, "retimed")])
def test_in_a_large_fleet_an_expiry_undoes_its_change(crowded, pace, changes):
    trip, store = start(crowded), crowded.service.store
    crowded.call("/traffic", {"updates": [road("B", "C", **pace)], "expires_in": 3600})
    crowded.service.state_thread.submit(lambda: store.write("UPDATE roads SET expires = 1")).result()
    wait_until(lambda: len(crowded.events(f"{trip}/events")) == 3)
    events = crowded.events(f"{trip}/events")
    assert (kinds(events), events[-1]["cost"]) == (["created", changes, changes], 40)
