"""What was acknowledged outlives a wrong map, a backup's restore, a full disk and a damaged row."""

import contextlib
import json
import shutil
import sqlite3
import time
import zlib

import pytest

import tourwright as tw
from support.server import RING, edge_map, kinds, road, served, start
from support.traces import AVENUE, drive
from support.waiting import wait_until
from tourwright.server.folders import default_folder
from tourwright.server.store import FILE


def closures(api):
    return [(street["from"], street["to"]) for street in api.call("/traffic")["streets"] if street["closed"]]


def sql(folder, statement, *values):
    with contextlib.closing(sqlite3.connect(folder / FILE)) as db, db:
        return db.execute(statement, values).fetchall()


def test_set_traffic_outlives_a_start_with_another_map(tmp_path):
    with served(tmp_path, edge_map(tmp_path)) as api:
        api.call("/traffic", {"updates": [road("B", "C", speed=0)]})
    with pytest.warns(match="lacks 1 roads"), served(tmp_path) as api:
        assert closures(api) == []
        api.call("/traffic/reset", {})
    with served(tmp_path, edge_map(tmp_path)) as api:
        assert closures(api) == [("B", "C")]


def test_measured_speeds_outlive_a_start_with_another_map(tmp_path):
    fixes = [fix._asdict() for fix in drive(speed=1.5, every=15, start=time.time() - 3600)]
    with served(tmp_path, refresh=0.1, half_life=10**7) as api:
        api.call("/probes", {"vehicle": "bus", "fixes": fixes})
        wait_until(lambda: api.call("/traffic")["count"] > 10)
    with served(tmp_path, refresh=3600) as api:
        before = api.call("/traffic")["streets"]
    with served(tmp_path, edge_map(tmp_path)) as api:
        assert api.call("/traffic")["count"] == 0
    with served(tmp_path, refresh=3600) as api:
        assert [street["seconds"] for street in api.call("/traffic")["streets"]] == pytest.approx(
            [street["seconds"] for street in before]
        )


def test_maps_of_one_name_get_a_default_folder_each_and_an_old_folder_is_found(tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_data_path", lambda *_, **__: tmp_path / "data")
    maps = {}
    for name, text in (("north", RING), ("south", RING.replace("B", "X").replace("C", "Y"))):
        (tmp_path / name).mkdir()
        maps[name] = str(tmp_path / name / "roads.csv"), None, edge_map(tmp_path / name, text)
    old = tmp_path / "data" / "roads.csv-car"
    with served(old, maps["north"][2]) as api:
        api.call("/traffic", {"updates": [road("B", "C", speed=0)]})
    south = default_folder(*maps["south"])
    assert south != old
    assert [default_folder(*maps[name]) for name in ("north", "south", "north")] == [old, south, old]


def test_new_times_on_the_same_roads_change_a_stored_plan(tmp_path):
    with served(tmp_path, edge_map(tmp_path)) as api:
        trip = start(api)
    with served(tmp_path, edge_map(tmp_path, RING.replace("B,C,10", "B,C,100"))) as api:
        assert (api.call(trip)["order"], api.call(trip)["cost"]) == (list("ADCB"), 60)
        assert kinds(api.events(f"{trip}/events")) == ["created", "replanned"]


@pytest.mark.parametrize("way", ["route", "sqlite", "copy"])
def test_a_backup_of_a_live_server_is_restored(tmp_path, way):
    (restored := tmp_path / "restored").mkdir()
    with served(tmp_path, edge_map(tmp_path), refresh=0.1) as api:
        api.call("/traffic", {"updates": [road("B", "C", speed=0)]})
        trip = start(api)
        plan = api.call(trip)
        if way == "route":
            (restored / FILE).write_bytes(api.get("/api/backup").content)
        elif way == "sqlite":
            live, copy = (sqlite3.connect(folder / FILE) for folder in (tmp_path, restored))
            with contextlib.closing(live), contextlib.closing(copy):
                live.backup(copy)
        else:
            wait_until(lambda: plan["id"].encode() in (tmp_path / FILE).read_bytes())
            api.service.state_thread.submit(lambda: shutil.copy(tmp_path / FILE, restored)).result()
    with served(restored, edge_map(tmp_path)) as api:
        assert (api.call(trip), closures(api)) == (plan, [("B", "C")])


def test_on_a_full_disk_drivers_get_their_plan_though_a_closure_is_due_to_expire(ring, monkeypatch):
    def no_room(*_):
        raise sqlite3.OperationalError("database or disk is full")

    ring.call("/traffic", {"updates": [road("B", "C", speed=0)], "expires_in": 3600})
    trip, store = start(ring), ring.service.store

    def fill():
        store.write("UPDATE roads SET expires = 1")
        store.commit()
        monkeypatch.setattr(store, "write", no_room)
        monkeypatch.setattr(store, "write_many", no_room)

    ring.service.state_thread.submit(fill, writes=True).exception()
    assert "disk" in ring.refusal(f"{trip}/arrive", {"stop": "D"}, 503)
    assert [ring.call(trip)["cost"] for _ in range(3)] == [60] * 3
    assert kinds(ring.events(f"{trip}/events")) == ["created"]
    assert "disk" in ring.call("/health", status=503)["detail"]
    monkeypatch.undo()
    wait_until(lambda: ring.call(trip)["cost"] == 40)
    assert ring.call("/health") == {"status": "ok"}


@pytest.mark.parametrize(
    "damage",
    [
        lambda state: state[:-9],
        lambda state: None,
        lambda state: zlib.compress(b"[]"),
        lambda state: zlib.compress(json.dumps(json.loads(zlib.decompress(state)) | {"trip": {}}).encode()),
    ],
)
def test_a_damaged_trip_is_named_and_set_aside(tmp_path, damage):
    with served(tmp_path, edge_map(tmp_path)) as api:
        start(api, id="sound"), start(api, id="hurt")
    state = damage(sql(tmp_path, "SELECT state FROM trips WHERE id = 'hurt'")[0][0])
    sql(tmp_path, "UPDATE trips SET state = ? WHERE id = 'hurt'", state)
    with pytest.warns(match="trip hurt is damaged"), served(tmp_path, edge_map(tmp_path)) as api:
        assert [trip["id"] for trip in api.call("/trips")["trips"]] == ["sound"]
        assert "set aside" in api.call("/trips/hurt", status=404)["detail"]
    assert sql(tmp_path, "SELECT content FROM shelf WHERE name = 'hurt'") == [(state,)]


def test_a_vehicle_is_where_its_last_fix_left_it_after_a_restart(tmp_path):
    with served(tmp_path, tw.RoadMap.example(), refresh=3600) as api:
        trip = start(api, [{"node": AVENUE[0]}, {"node": AVENUE[8]}], depart=time.time() - 600)
        first = api.call(trip)["position"]
        for fix in drive(start=time.time() - 500)[:9]:
            api.call(f"{trip}/position", fix._asdict())
        last = api.call(trip)
    with served(tmp_path, refresh=3600) as api:
        assert first != api.call(trip)["position"] == last["position"]
        assert api.call(trip)["way"] == last["way"]
