"""What releases offered still works, and what they stored still opens."""

import contextlib
import gzip
import json
import shutil
import sqlite3
from pathlib import Path

import pytest

import tourwright as tw
from support.shell import shell

pytest.importorskip("httpx")
pytest.importorskip("routingkit_cch")

from support.release import COMPARE, TRIP, Server, surface
from support.roads import at_nodes, drive, stop_at
from tourwright.server.dispatch.dispatcher import Dispatcher
from tourwright.server.searches import JobSearch
from tourwright.server.store import Store


@pytest.fixture(autouse=True)
def released(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).with_name("released"), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TOURWRIGHT_CACHE", str(tmp_path / "cache"))


def stored(name):
    return json.loads(Path(name).read_text())


def test_every_name_argument_flag_and_route_is_still_offered():
    assert set(Path("surface.txt").read_text().splitlines()) - surface() == set()


@pytest.mark.parametrize(
    "flags",
    [
        *(["--initial", f"solve.{suffix}"] for suffix in ("json", "tour", "csv")),
        ["--checkpoint", "solve.checkpoint"],
    ],
)
def test_a_stored_tour_is_taken_up(flags):
    # Left to itself, this method ends far from the stored tour.
    feeble = ["solve", "stops.csv", "--method", "genetic", "--iterations", 0, "--json"]
    assert shell(*feeble).json["cost"] > stored("solve.json")["cost"]
    assert shell(*feeble, *flags).json["order"] == stored("solve.json")["order"]


@pytest.mark.filterwarnings("ignore:.*line was not used")
@pytest.mark.filterwarnings("error:.*not used, but")
def test_stored_geojson_gives_its_stops_in_order():
    assert list(tw.read("solve.geojson").ids) == stored("solve.json")["order"]


@pytest.mark.parametrize(
    "command",
    [
        ["profits", "stops.csv", "--quota", 30],
        ["front", "stops.csv"],
        ["route", "nodes.csv", "--map", "roads.csv"],
    ],
)
def test_a_stored_answer_is_taken_up_and_keeps_its_fields(command):
    old = stored(name := f"{command[0]}.json")
    new = shell(*command, "--initial", name, "--iterations", 0, "--json").json
    assert old.keys() <= new.keys()
    for field in old.keys() & {"order", "cost", "prize", "points", "legs"}:
        assert new[field] == old[field]


def test_a_comparison_resumes_with_no_run_repeated():
    before = Path("compare.jsonl").read_bytes()
    resumed = shell(*COMPARE, "--resume", "compare.jsonl", "--json").json
    assert resumed["rows"] == stored("compare.json")["rows"]
    assert Path("compare.jsonl").read_bytes() == before


def test_a_trip_goes_on():
    trip = tw.Trip.from_state(stored("trip.json"), "roads.csv")
    assert (trip.done, trip.remaining, trip.route.cost) == (["B"], ["C", "D", "A"], 42)


def test_a_cached_map_is_used_or_built_again():
    tw.RoadMap.read("roads.csv")
    shutil.copy("map-cache.npz", next(Path("cache").glob("*.npz")))
    assert tw.route("nodes.csv", "roads.csv").cost == 40


def test_a_server_keeps_its_trips_its_traffic_and_its_memory_of_requests(tmp_path):
    Path("tourwright.sqlite").write_bytes(gzip.decompress(Path("server.sqlite.gz").read_bytes()))
    with Server(tmp_path, "--map", "roads.csv") as server:
        old, new = stored("server-trip.json"), server.get("/api/trips/van").json()
        assert {field: new[field] for field in old} == old
        assert server.post("/api/trips", json=TRIP).json()["done"] == ["B"]


def test_a_trip_on_the_earlier_network_keeps_what_it_drove_and_where_it_is():
    old = stored("streets-trip.json")
    with pytest.warns(UserWarning, match="the road of stop '7' now counts as closed"):
        trip = tw.Trip.from_state(old["state"], "streets.osm")
    for _ in ("migrated", "stored again"):
        assert (trip.done, sorted(trip.remaining)) == (["shop"], ["1", "7", "mill"])
        assert (trip.route.nodes()[0], trip.route.legs[0].arrival) == (old["nodes"][0], 100)
        assert trip.position == pytest.approx(list(old["state"]["position"].values()))
        assert all(leg.meters > 0 for leg in trip.route.legs)
        trip = tw.Trip.from_state(json.loads(json.dumps(trip.to_state())), "streets.osm")


def test_a_store_on_the_earlier_network_keeps_its_trip_its_traffic_and_its_measured_speeds(tmp_path):
    Path("tourwright.sqlite").write_bytes(gzip.decompress(Path("streets.sqlite.gz").read_bytes()))
    for factor in (1, 1, 2):
        roads = tw.RoadMap.read("streets.osm", time_factor=factor)
        dispatcher = Dispatcher(Store(tmp_path), roads)
        dispatcher.load()
        assert dispatcher.fleet.view("van")["done"] == ["shop"]
        assert drive(roads, 1, stop_at("", 0, 200)).cost == pytest.approx(77 / 2, abs=0.01)
        # The vehicles made 3 m/s on a street of 10, and a few of them do not outweigh the map altogether.
        assert drive(roads, stop_at("", 100, 400), stop_at("", 300, 400)).cost == pytest.approx(
            200 / 3, rel=0.2
        )
        dispatcher.store.commit()
        dispatcher.store.close()
    with contextlib.closing(sqlite3.connect("tourwright.sqlite.version-1")) as copy:
        assert copy.execute("PRAGMA user_version").fetchone() == (1,)


def test_a_waiting_job_keeps_the_traffic_of_the_earlier_network():
    state = stored("streets-trip.json")["state"]
    first = int(state["paths"][0][0])  # The segment from 1 to 2.
    traffic = {"network": state["network"], "segments": [first], "seconds": [3.0]}
    body = {"stops": at_nodes(1, 2), "roads": True}
    search = JobSearch.from_state("solve", {"body": body, "traffic": traffic}, tw.RoadMap.read("streets.osm"))
    assert search.problem.matrix[0, 1] == 3


def test_a_stored_day_is_taken_up_and_keeps_its_fields():
    old, flags = stored("hours.json"), ["--depart", "08:30", "--break", "20min@10:00-10:45", "--json"]
    new = shell("route", "hours.csv", "--map", "streets.osm", "--initial", "hours.json", *flags).json
    assert old.keys() <= new.keys()
    assert (new["order"], new["windows"]) == (old["order"], old["windows"])


def test_a_trip_with_hours_keeps_them_and_its_break():
    old = stored("hours-trip.json")
    new = tw.Trip.from_state(old["state"], "streets.osm").route.to_dict()
    for field in ("order", "done", "windows", "break", "schedule"):
        assert new[field] == old["route"][field]


@pytest.fixture
def server_with_hours(tmp_path):
    Path("tourwright.sqlite").write_bytes(gzip.decompress(Path("hours.sqlite.gz").read_bytes()))
    with Server(tmp_path, "--map", "streets.osm") as server:
        yield server


def test_a_server_keeps_a_drivers_link_and_reports(server_with_hours):
    old = stored("hours-server.json")
    new = server_with_hours.get("/api/trips/van").json()
    assert {field: new[field] for field in old["trip"]} == old["trip"]
    assert server_with_hours.post("/api/trips/van/link", json={}).json()["token"] == old["token"]
    undone = server_with_hours.post("/api/trips/van/reports", json={"stop": "shop", "outcome": "undo"})
    assert undone.json()["done"] == []


def test_a_saved_plan_opens_in_the_page(server_with_hours, browser):
    from support.page import names, press, timed

    old, page = stored("hours-server.json")["plan"], browser.new_page()
    page.goto(str(server_with_hours.base_url))
    press(page, "Saved plans")
    press(page, "Open Monday")
    timed(page)
    assert (names(page), page.locator("#plan-cost").inner_text()) == (old["names"], old["cost"])
