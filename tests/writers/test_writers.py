import csv
import io
import json
import math
from dataclasses import replace
from xml.etree import ElementTree

import geopandas
import numpy as np
import pandas as pd
import pytest

import tourwright as tw
from support.files import PORTO, PORTO_NAMES, PORTO_POINTS, parse, parse_quietly, tour_of
from tourwright.model.legs import Leg
from tourwright.writers.outputs import content
from tourwright.writers.tables.csv_text import safe_cell


def written(tour, suffix):
    return content(tour, f"a{suffix}")


def rows_of(tour, **dialect):
    return list(csv.reader(io.StringIO(written(tour, ".csv").removeprefix("\ufeff")), **dialect))


def test_the_users_table_comes_back_in_order():
    problem = parse('note,id,x,y,visit\n"a, b",007,0,0,am\n,8,-3.0,4,pm\n=1+1,9,-3.0,0,am\n')
    assert rows_of(tour_of(problem, [0, 2, 1])) == [
        ["visit_2", "note", "id", "x", "y", "visit", "leg_to_next", "running_total"],
        ["1", "a, b", "007", "0", "0", "am", "3", "3"],
        ["2", "'=1+1", "9", "-3.0", "0", "am", "4", "7"],
        ["3", "", "8", "-3.0", "4", "pm", "5", "12"],
    ]
    assert [row[-2:] for row in rows_of(tour_of(problem, [0, 2], closed=False))[1:]] == [
        ["3", "3"],
        ["0", "3"],
    ]


def test_semicolons_and_decimal_commas_are_kept():
    rows = rows_of(tour_of(parse("x;y\n0;0\n-1,5;0\n")), delimiter=";")
    assert rows[2] == ["2", "2", "-1,5", "0", "1,5", "3"]


def test_stops_with_no_table():
    assert rows_of(tour_of(tw.Problem.from_points([(0, 0), (3, 4)])))[2] == ["2", "2", "3", "4", "5", "10"]
    assert rows_of(tour_of(parse(",a,b\na,0,1\nb,2,0")))[1:] == [["1", "a", "1", "1"], ["2", "b", "2", "3"]]


@pytest.mark.parametrize(
    "text", ["=A1", "+351 22", "-2+3", "@SUM(A1)", "\t=1", "\r=1", " =1", "-cmd|' /C'!A0"]
)
def test_text_never_becomes_a_formula(text):
    assert safe_cell(text) == "'" + text.strip()


@pytest.mark.parametrize("number", ["-8.61", "-8,61", "+3", "-1e-05", -2.5, -7])
def test_signed_numbers_stay_numbers(number):
    assert safe_cell(number) == str(number)


@pytest.mark.parametrize("suffix", [".csv", ".geojson", ".gpx"])
def test_what_is_written_can_be_read_again(suffix):
    again = parse_quietly(written(tour_of(parse(PORTO), [2, 1, 0]), suffix), "again" + suffix)
    assert (list(again.names), again.points.tolist()) == (PORTO_NAMES[::-1], PORTO_POINTS[::-1])


def test_gdal_opens_geojson_and_gpx(tmp_path):
    tour = tour_of(parse(PORTO.replace("Foz", "<Foz> & \x01")))
    for suffix in ("geojson", "gpx"):
        tour.save(tmp_path / f"a.{suffix}")
    features = geopandas.read_file(tmp_path / "a.geojson")
    route = geopandas.read_file(tmp_path / "a.gpx", layer="routes")
    loop = [(lon, lat) for lat, lon in [*PORTO_POINTS, PORTO_POINTS[0]]]
    assert list(features.geometry[0].coords) == list(route.geometry[0].coords) == loop
    assert list(features["id"][1:]) == ["007", "012", "13"]
    assert features["running_total_m"].iloc[-1] == pytest.approx(tour.cost)
    assert geopandas.read_file(tmp_path / "a.gpx", layer="waypoints")["name"][2].startswith("<Foz> &")


def test_a_line_is_cut_at_the_date_line():
    tour = tour_of(parse("lat,lon\n10,179\n20,181\n"), closed=False)
    line, _, east = (feature["geometry"] for feature in json.loads(written(tour, ".geojson"))["features"])
    assert line == {
        "type": "MultiLineString",
        "coordinates": [[[179, 10], [180, 15]], [[-180, 15], [-179, 20]]],
    }
    assert east["coordinates"] == [-179, 20]


def test_streets_and_skipped_stops():
    def corner(origin, destination):
        return Leg(np.array([PORTO_POINTS[origin], [41, -8], PORTO_POINTS[destination]]))

    tour = tour_of(replace(parse(PORTO), trace=corner), [0, 2], closed=False)
    line, *stops = json.loads(written(tour, ".geojson"))["features"]
    assert line["geometry"]["coordinates"] == [[-8.6105, 41.1456], [-8, 41], [-8.674, 41.151]]
    assert [stop["properties"].get("visit") for stop in stops] == [1, 2, None]
    assert len(ElementTree.fromstring(written(tour, ".gpx")).findall(".//{*}trkpt")) == 3


def test_to_frame():
    frame = tour_of(parse(PORTO), [2, 0, 1]).to_frame()
    assert (list(frame["id"]), list(frame["lat"])) == (["13", "007", "012"], [41.151, 41.1456, 41.1437])
    own = pd.DataFrame(
        {"x": [0, 3], "y": [0, 4], "day": pd.to_datetime(["2024-01-01", None])}, index=[10, 20]
    )
    frame = tw.solve(own, start=1).to_frame()
    pd.testing.assert_frame_equal(frame[own.columns], own.loc[[20, 10]])
    assert list(frame["running_total"]) == [5, 10] and "visit" not in own


def test_save_refuses_what_the_command_refuses(tmp_path):
    (path := tmp_path / "stops.csv").write_text("x,y\n0,0\n1,1\n")
    tour = tw.solve(path)
    for target, message in (
        ("stops.csv", "is an input"),
        ("a.gpx", "needs latitudes"),
        ("a.doc", "extension"),
    ):
        with pytest.raises(tw.InputError, match=message):
            tour.save(tmp_path / target)
    assert list(tmp_path.iterdir()) == [path] and tour.cost == 2 * math.sqrt(2)


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "a.json").write_text("old")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(tw.InputError, match="No space"):
        tour_of(parse(PORTO)).save(path)
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]
