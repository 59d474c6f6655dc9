"""`--map download`, from a server on loopback that is laid out as Geofabrik's."""

import os

import pytest

import tourwright as tw
from support.roads import STREET, lat_lon, stop_at, write_osm
from support.services import FILE, Source, as_pbf
from support.shell import shell
from support.web import serving
from tourwright.remote import extracts

NODES = {1: (0, 0), 2: (500, 0), 3: (500, 500), 4: (0, 500), 5: (90_000, 0), 6: (90_500, 0), 7: (250, 0)}
WAYS = [([1, 7, 2], STREET), ([2, 3], STREET), ([3, 4, 1], STREET), ([5, 6], STREET)]
STOPS = [stop_at("a", 100, 5), stop_at("b", 505, 100)]


@pytest.fixture
def source(tmp_path, monkeypatch):
    rule = [(1, 2, 2, {"restriction": "no_left_turn"})]
    xml = write_osm(tmp_path / "county.osm", NODES, WAYS, rule, {7: {"highway": "traffic_signals"}})
    with serving(source := Source(as_pbf(xml).read_bytes())) as url:
        monkeypatch.setenv("TOURWRIGHT_MAP_SOURCE", url)
        monkeypatch.setenv("TOURWRIGHT_CACHE", str(tmp_path / "cache"))
        yield source


def write_stops(tmp_path):
    rows = "".join(f"{stop['id']},{stop['lat']},{stop['lon']}\n" for stop in STOPS)
    (tmp_path / "stops.csv").write_text(f"id,lat,lon\n{rows}")
    return tmp_path / "stops.csv"


def test_the_smallest_extract_is_fetched_once_and_cut_to_the_stops(source, tmp_path):
    ran = shell("route", write_stops(tmp_path), "--map", "download", "--json")
    assert "downloading the map of County, 0.0 MB" in ran.stderr
    whole = tw.route(STOPS, tmp_path / "county.osm").to_dict()
    assert ran.json["legs"] == whole["legs"]
    assert [path for path, _ in source.asked] == ["/index-v1.json", f"{FILE}.md5", FILE]
    assert tw.RoadMap.read(ran.stderr.split("kept in ")[1].splitlines()[0]).bounds[3] < lat_lon(1000, 0)[1]
    assert tw.route(STOPS, "download").cost == pytest.approx(whole["cost"], abs=0.01)
    assert shell("solve", tmp_path / "stops.csv", "--map", "download").status == 0
    assert len(source.asked) == 3


def test_nothing_is_fetched_unless_asked_and_the_message_says_how_to_ask(source, tmp_path):
    for command in ("route", "simulate"):
        ran = shell(command, write_stops(tmp_path))
        assert (ran.status, "--map download" in ran.stderr, source.asked) == (2, True, [])


@pytest.mark.parametrize("ranges", [True, False])
def test_a_cut_connection_is_taken_up_again(source, ranges):
    source.cuts, source.ranges = 2, ranges
    assert tw.route(STOPS, "download").ids == ["a", "b"]
    assert [first for path, first in source.asked if path == FILE] == [0, 20 * ranges, 40 * ranges]


def test_the_next_run_goes_on_where_this_one_gave_up(source):
    source.cuts = extracts.TRIES
    with pytest.raises(tw.InputError, match=r"broke off.*run the command again"):
        tw.route(STOPS, "download")
    assert tw.route(STOPS, "download").ids == ["a", "b"]
    assert source.asked[-1] == (FILE, 20 * extracts.TRIES)


def test_a_bad_checksum_leaves_nothing_behind(source, tmp_path):
    source.files[FILE] += b"x"
    with pytest.raises(tw.InputError, match="County does not match its checksum"):
        tw.route(STOPS, "download")
    assert not list((tmp_path / "cache").rglob("*.pbf*"))


@pytest.mark.parametrize(
    ("path", "content", "cause"),
    [
        ("/index-v1.json", b"<html>", "something other than Geofabrik's index"),
        ("/index-v1.json", b'{"features": [{"geometry": 1}]}', "something other than Geofabrik's index"),
        ("/index-v1.json", None, "answered 404 for index-v1.json"),
        (f"{FILE}.md5", b"<html>", "no sound checksum"),
        (FILE, None, "answered 404"),
    ],
)
def test_a_source_that_is_not_sound(source, path, content, cause):
    sound = source.files.pop(path)
    source.files |= {path: content} if content else {}
    with pytest.raises(tw.InputError, match=cause):
        tw.route(STOPS, "download")
    source.files[path] = sound
    assert tw.route(STOPS, "download").ids == ["a", "b"]


def test_stops_that_no_extract_covers_and_an_extract_past_the_limit(source, monkeypatch):
    with pytest.raises(tw.InputError, match="no extract covers"):
        tw.route([*STOPS, {"id": "far", "lat": 50, "lon": 50}], "download")
    monkeypatch.setattr(extracts, "MOST_BYTES", 100)
    with pytest.raises(tw.InputError, match="County, is past the limit"):
        tw.route(STOPS, "download")


@pytest.mark.parametrize("gone", [False, True])
def test_an_old_copy_is_checked_and_serves_if_the_source_is_gone(source, tmp_path, gone, recwarn):
    tw.route(STOPS, "download")
    for file in (tmp_path / "cache" / "extracts").rglob("*.*"):
        os.utime(file, (0, 0))
    source.files = {} if gone else source.files
    assert tw.route(STOPS, "download").ids == ["a", "b"]
    assert [path for path, _ in source.asked[3:]] == ["/index-v1.json", f"{FILE}.md5"]
    assert any("so the old" in str(warning.message) for warning in recwarn) == gone
