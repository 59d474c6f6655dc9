"""What the last release offered still works, and what it stored still opens."""

import gzip
import json
import shutil
from pathlib import Path

import pytest

import tourwright as tw
from support.shell import shell

pytest.importorskip("httpx")
pytest.importorskip("routingkit_cch")

from support.release import COMPARE, TRIP, Server, surface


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
