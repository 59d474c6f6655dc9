import sqlite3
import time

import pytest

import tourwright as tw
from tourwright.examples.town import town_stops
from tourwright.server.dispatch.dispatcher import Dispatcher
from tourwright.server.dispatch.live_trip import Label
from tourwright.server.refusals import UnavailableError
from tourwright.server.state_thread import StateThread
from tourwright.server.store import FILE, Store

pytest.importorskip("routingkit_cch")


def create(dispatcher, id):
    return dispatcher.fleet.create(town_stops(), Label(id, "", time.time()), id)


def test_a_store_of_another_version_is_refused_and_left_alone(tmp_path):
    Store(tmp_path).close()
    db = sqlite3.connect(tmp_path / FILE)
    db.execute("PRAGMA user_version = 99")
    db.close()
    before = (tmp_path / FILE).read_bytes()
    with pytest.raises(tw.InputError, match="schema version 99"):
        Store(tmp_path)
    assert (tmp_path / FILE).read_bytes() == before


def test_other_files_and_a_store_in_use_are_refused(tmp_path):
    (tmp_path / FILE).write_text("not a database, though long enough to look like the header of one" * 3)
    with pytest.raises(tw.InputError, match="cannot be used"):
        Store(tmp_path)
    with pytest.raises(tw.InputError, match="cannot hold"):
        Store(tmp_path / FILE)
    Store(tmp_path / "data").close()
    first = Store(tmp_path / "data")
    with pytest.raises(tw.InputError, match="in use by another server"):
        Store(tmp_path / "data")
    first.close()


def test_a_change_that_the_disk_has_no_room_for_is_undone_in_memory_too(tmp_path):
    store = Store(tmp_path)
    dispatcher = Dispatcher(store, tw.RoadMap.example())
    state_thread = StateThread(store, dispatcher)

    def run(task):
        return state_thread.submit(task).result()

    trip, network = run(lambda: create(dispatcher, "a")), dispatcher.map.network
    ends = zip(*(ids.tolist() for ids in network.road_ends(slice(None))), strict=True)
    rows = [{"from": tail, "to": head, "speed": 1} for tail, head in ends]

    def overflow():
        dispatcher.fleet.arrive("a", trip["next_stop"], time.time())
        store.rows("PRAGMA max_page_count = 1")
        dispatcher.set_traffic(rows)

    with pytest.raises(UnavailableError, match="disk is full"):
        run(overflow)
    assert run(lambda: dispatcher.fleet.view("a")) == trip
    run(lambda: store.rows("PRAGMA max_page_count = 100000"))
    assert run(lambda: dispatcher.set_traffic(rows))["applied"] == len(rows)
    state_thread.close()


def test_a_crash_between_storing_traffic_and_planning_for_it_is_made_good(tmp_path, monkeypatch):
    first = Dispatcher(Store(tmp_path), tw.RoadMap.example())
    first.load()
    lat, lon = create(first, "a")["way"][2]
    first.set_traffic(
        [{"lat": lat + d, "lon": lon + e, "speed": 0} for d in (-1e-4, 1e-4) for e in (-3e-4, 3e-4)]
    )
    with monkeypatch.context() as patch:
        patch.setattr("tourwright.server.dispatch.dispatcher.STEP_SECONDS", -1)
        first.step()
    first.store.commit()
    first.store.close()
    second = Dispatcher(Store(tmp_path), tw.RoadMap.example())
    second.load()
    assert len(second.events.since(0, "a")) == 1
    while second.step():
        pass
    assert b"replanned" in second.events.since(0, "a")[1][1]


def test_a_fault_in_planning_one_trip_does_not_halt_the_others(tmp_path, caplog):
    dispatcher = Dispatcher(Store(tmp_path), tw.RoadMap.example())
    dispatcher.load()
    create(dispatcher, "a")
    lat, lon = create(dispatcher, "b")["way"][2]
    dispatcher.fleet.trips["a"].replan_for = None
    dispatcher.set_traffic([{"lat": lat, "lon": lon + east, "speed": 1} for east in (-3e-4, 3e-4)])
    while dispatcher.step():
        pass
    assert "planning trip a" in caplog.text
    assert [len(dispatcher.events.since(0, id)) for id in "ab"] == [1, 2]
