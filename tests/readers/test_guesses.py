"""What a stop table leaves open is settled by the file, or announced with the flag that settles it."""

import io
import itertools
import json

import pytest

import tourwright as tw
from support.files import PORTO_POINTS, parse_quietly, refusal, warned, workbook

ROWS = [f"{name};{lat};{lon}" for name, (lat, lon) in zip("ABC", PORTO_POINTS, strict=True)]


def table(header, rows=ROWS, **more):
    """Each keyword is one more column, with its cells between spaces."""
    columns = [cells.split(" ") for cells in more.values()]
    lines = [";".join(cells) for cells in zip(rows, *columns, strict=True)]
    return "\n".join([";".join([header, *(title.replace("_", " ") for title in more)]), *lines])


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("Bezeichnung;Breitengrad;Längengrad", "cp1252"),
        ("Nom;Latitude;Longitude", "cp1252"),
        ("Nome;Latitudine;Longitudine", "cp1252"),
        ("Naam;Breedtegraad;Lengtegraad", "cp1252"),
        ("Nazwa;Szerokość geograficzna;Długość geograficzna", "cp1250"),
        ("Название;Широта;Долгота", "cp1251"),
        ("ADI;Enlem;Boylam", "cp1254"),
        ("名称;緯度(世界測地系);経度(世界測地系)", "cp932"),
        ("名称;GPS纬度;GPS经度", "gb18030"),
    ],
)
def test_headers_in_other_languages_and_their_code_pages(header, encoding):
    for problem in (warned(table(header), None), parse_quietly(table(header).encode(encoding))):
        assert (problem.points.tolist(), list(problem.ids)) == (PORTO_POINTS, list("ABC"))
        assert problem.table.header == tuple(header.split(";"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (table("Wer;Oben;Drüben", PLZ="4000 4050 4150", Preis="1.25 7.99 3.49"), "lat=2,lon=3 .'Oben'"),
        (table("Wer;Breite;Länge"), "lat=2,lon=3"),
        (
            "\n".join(f"Shop;Main St;{at + 11};8004;{row[2:]}" for at, row in enumerate(ROWS)),
            "lat=5,lon=6.*lat=6,lon=5",
        ),
        ("\n".join(f"{4000 + 50 * at};{row}" for at, row in enumerate(ROWS)), "lat=3,lon=4"),
        ("\n".join(row.replace(";", ",") + ";;" for row in ROWS), "lat=2,lon=3"),
    ],
)
def test_coordinates_are_found_by_their_values(content, message):
    assert warned(content, message).points.tolist() == PORTO_POINTS


@pytest.mark.parametrize(
    "content",
    [
        "Ann,Main St,12,8004\nBob,High St,7,8050\nCyd,Low St,31,8008",
        "Ann,12,01067\nBob,7,04109\nCyd,31,09111",
        "Wer,PLZ,Nr\nAnn,8004,12\nBob,8050,7",
        "Paket,Länge,Breite\nA,12.5,30.5\nB,40.5,20.5\nC,41.5,22.5",
    ],
)
def test_postcodes_house_numbers_and_sizes_are_no_coordinates(content):
    assert "--columns" in str(refusal(content))


@pytest.mark.parametrize(
    ("title", "cells", "options", "east", "message"),
    [
        ("lon", ["13.4 O", "0.1 W"], {}, [13.4, -0.1], None),
        ("lon", ["13.4 O", "0.1 E"], {}, [-13.4, 0.1], None),
        ("lon", ["13.4 O", "9.1 O"], {}, [-13.4, -9.1], "--east O"),
        ("lon", ["13.4 O", "9.1 O"], {"east": "O"}, [13.4, 9.1], None),
        ("lon", ["13.4 Ost", "9.1 Ouest"], {}, [13.4, -9.1], None),
        ("Längengrad", ["13.4 O", "9.1 O"], {}, [13.4, 9.1], None),
        ("Longitude (W)", ["70.1", "70.4"], {}, [-70.1, -70.4], None),
        ("Longitude (W)", ["-70.1", "-70.4"], {}, [-70.1, -70.4], None),
        ("Longitude (W)", ["7.1", "-0.4"], {}, [-7.1, 0.4], "both signs"),
        ("Longitude (E/W)", ["7.1", "-0.4"], {}, [7.1, -0.4], None),
        ("Longitude (O)", ["7.1", "8.4"], {}, [-7.1, -8.4], "--east O"),
        ("西経", ["7.1", "8.4"], {}, [-7.1, -8.4], None),
        ("lon", ["Д=38°30'E", "lon: 8.4"], {}, [38.5, 8.4], None),
    ],
)
def test_hemispheres(title, cells, options, east, message):
    problem = warned(f"Lat (S);{title}\n" + "\n".join(f"33.5;{cell}" for cell in cells), message, **options)
    assert problem.points.tolist() == [[-33.5, lon] for lon in east]


@pytest.mark.parametrize(
    ("title", "cell", "options", "point", "message"),
    [
        ("coordinates", "[25.1, 60.2]", {}, [25.1, 60.2], "--lon-first"),
        ("coordinates", "[25.1, 60.2]", {"lon_first": True}, [60.2, 25.1], None),
        ("coordinates", "[25.1, 60.2]", {"lon_first": False}, [25.1, 60.2], None),
        ("lon_lat", "(25.1, 60.2)", {}, [60.2, 25.1], None),
        ("coordinates", "[139.7, 35.6]", {}, [35.6, 139.7], "longitude first"),
        ("coordinates", "POINT (25.1 60.2)", {"lon_first": True}, [60.2, 25.1], None),
    ],
)
def test_the_order_within_a_cell(title, cell, options, point, message):
    assert warned(f"name;{title}\nA;{cell}\nB;{cell}", message, **options).points[0].tolist() == point


def test_degrees_under_x_and_y_stay_on_a_plane_until_the_flag_is_given():
    content = table("name;Y;X")
    assert warned(content, "--columns lon=3,lat=2").metric == "euclidean"
    assert warned(content, None, columns={"lon": 3, "lat": 2}).points.tolist() == PORTO_POINTS
    assert warned(content, None, crs=4326).points.tolist() == PORTO_POINTS
    assert warned(content, None, columns={"x": "X", "y": "Y"}).metric == "euclidean"


@pytest.mark.parametrize(
    ("row", "choice", "ids", "message"),
    [
        ("#1,depot", None, ["#1", "3"], "read as stops.*--hash-rows comments"),
        ("#1,depot", "comments", ["3"], None),
        ("# the farm, too", None, ["3"], "read as comments.*--hash-rows stops"),
        ("#mill,pond", "stops", ["#mill", "3"], None),
        ("# only a remark", None, ["3"], None),
    ],
)
def test_rows_that_start_with_a_hash(row, choice, ids, message):
    assert list(warned(f"id,node\n{row}\n3,farm", message, hash_rows=choice).ids) == ids


def test_hidden_rows_are_read_with_a_warning_or_left_out():
    import openpyxl

    rows = [["name", "x", "y"], ["A", 0, 0], ["B", 1, 0], ["C", 2, 0]]
    book = openpyxl.load_workbook(io.BytesIO(workbook(Notes=[["x"]], Stops=rows)))
    book["Stops"].row_dimensions[3].hidden = book["Notes"].row_dimensions[2].hidden = True
    book.save(stream := io.BytesIO())
    assert list(warned(stream.getvalue(), "line 3: 1 of the rows .*--visible-rows").ids) == list("ABC")
    assert list(warned(stream.getvalue(), None, visible_rows=True).ids) == list("AC")


@pytest.mark.parametrize(
    ("title", "options", "unit", "message"),
    [
        ("Service_time", {}, 1, "--service-unit min"),
        ("Service_time", {"service_unit": "min"}, 60, None),
        ("Service_time", {"service_unit": "s"}, 1, None),
        ("Duration_(min)", {}, 60, None),
        ("Dauer_in_Minuten", {}, 60, None),
        ("作業時間(分)", {}, 60, None),
    ],
)
def test_the_unit_of_service(title, options, unit, message):
    problem = warned(table("name;lat;lon", **{title: "0 5 15"}), message, **options)
    assert problem.service.tolist() == [0, 5 * unit, 15 * unit]


def test_a_spreadsheets_17_point_3_is_half_past_five():
    content = workbook(A=[["lat", "lon", "opens", "closes"], [41.1, -8.6, 8.3, 17.3], [41.2, -8.6, 9, 12.15]])
    assert list(warned(content, "hours of the day").hours) == [((30_600, 63_000),), ((32_400, 44_100),)]


def test_a_dotted_time_of_traffic_gets_a_warning(tmp_path):
    (path := tmp_path / "day.csv").write_text("time,from,to,speed\n17.30,1,2,10\n")
    with pytest.warns(UserWarning, match="line 2: the time 17.30 was read as seconds"):
        tw.route([{"node": 1}, {"node": 2}], tw.RoadMap.example(), traffic=path)


@pytest.mark.parametrize(
    ("column", "message"),
    [
        ({"When": "9:00-12:00 8:00-10:00 "}, "'When' is not used, but looks like hours.*hours=4"),
        ({"Duration": "5 10 15"}, "like a duration.*service=4"),
        ({"Stay": "5min 10min 1h"}, "like a duration"),
        ({"Unload_min": "5 10 15"}, "like a duration"),
        ({"leg_to_next_m": "500 1000 1500"}, None),
        ({"Gewicht_kg": "5 10 15"}, "like a load"),
        ({"Phone": "555-0100 555-0101 555-0102"}, None),
        ({"arrival": "08:00:00 08:10:00 08:20:00"}, None),
    ],
)
def test_an_unused_column_that_seems_to_matter(column, message):
    warned(table("name;lat;lon", **column), message)


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"prize": "1 2 3", "Required": "yes 2026-12-21 no"}, "line 3: the required"),
        ({"prize": "1 lots 3"}, "line 3: the prize 'lots'"),
        ({"prize": "1 2 3", "Prize": "4 5 6"}, "could be prize"),
        ({"prize": "1 2 3", "penalty": "1 inf 3"}, "line 3: the penalty"),
    ],
)
def test_a_column_fails_only_the_command_that_uses_it(columns, cause):
    problem = parse_quietly(table("name;lat;lon", **columns))
    assert len(tw.solve(problem).order) == 3
    with pytest.raises(tw.InputError, match=cause):
        tw.profits(problem, budget=1e6)


@pytest.mark.parametrize(
    ("content", "name", "words"),
    [
        (b"M48\nMETRIC\nT1C0.8\n%\nX10.0Y5.0\n", "a.drl", "Excellon"),
        (b"PAR1\0\0", "a", "Parquet.*pandas"),
        (b"%PDF-1.7\n", "a.csv", "a PDF"),
        (b"\x93NUMPY\x01\0", "a.npy", "NumPy"),
        (b"<!DOCTYPE html><table>", "a.xls", "web page"),
        (b'<?xml version="1.0"?><ogr:FeatureCollection xmlns:ogr="x"/>', "a.gml", "GML"),
        (b"Title,Note,URL\n12 Main St,,https://a\n3 Low Rd,,https://b", "a.csv", "Takeout.*no positions"),
        (b"<kml><NetworkLink/></kml>", "a.kml", "only a link"),
        (b"\0\0\x27\x0a\0\0", "a.shp", "one part of a Shapefile"),
    ],
)
def test_what_is_not_read_is_refused_by_its_name(content, name, words):
    with pytest.raises(tw.InputError, match=words):
        parse_quietly(content, name)


def collection(*features, **more):
    listed = [
        {
            "type": "Feature",
            "id": at,
            "properties": fields,
            "geometry": {"type": "Point", "coordinates": point},
        }
        for at, (point, fields) in enumerate(features)
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed, **more})


def test_takeouts_saved_places():
    content = collection(
        ([0, 0], {"Comment": "no position"}),
        ([8.1, 47], {"location": {"name": "Park", "address": "1 Main St"}}),
        ([8.2, 47], {"Title": "Park", "Location": {"Address": "2 Main St"}}),
    ).replace('"id"', '"number"')
    assert "no position" in refusal(content).cause
    assert list(parse_quietly(content, skip_bad_rows=True).ids) == ["Park", "Park (2)"]


def test_a_null_property_does_not_hide_a_features_id():
    assert list(warned(collection(([0, 1], {"id": None}), ([1, 1], {"id": None})), None).ids) == ["0", "1"]


def test_a_kml_track():
    points = "".join(f"<gx:coord>{lon} {lat} 0</gx:coord>" for lat, lon in PORTO_POINTS)
    content = f'<kml xmlns:gx="g"><Placemark><gx:Track>{points}</gx:Track></Placemark></kml>'
    assert warned(content, None).points.tolist() == PORTO_POINTS


def test_geojson_in_other_systems():
    pytest.importorskip("pyproj")

    def named(code, point):
        return collection((point, {}), crs={"properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}})

    assert warned(named(7844, [147.3, -42.9]), None).points.tolist() == [[-42.9, 147.3]]
    assert warned(named(4647, [32_500_000, 0]), "--crs EPSG:4647").metric == "euclidean"
    # The central meridian of UTM's zone 32, on the equator.
    assert warned(named(25832, [500_000, 0]), None, crs="EPSG:25832").points[0] == pytest.approx([0, 9])
    assert "no known coordinate system" in refusal("x,y\n1,2", crs="+proj=utm +nadgrids=/tmp/a").cause


@pytest.mark.parametrize("name", ["stops.shp", "stops.shp.zip", "stops.gpkg"])
def test_layers_in_a_projected_system(tmp_path, name):
    geopandas = pytest.importorskip("geopandas")
    lat, lon = zip(*PORTO_POINTS, strict=True)
    columns = {"Id": [0] * 3, "name": ["São Bento", "B", "C"], "prize": [1, 2, 3]}
    frame = geopandas.GeoDataFrame(columns, geometry=geopandas.points_from_xy(lon, lat), crs=4326).to_crs(
        3763
    )
    frame.to_file(tmp_path / name)
    problem = tw.read(tmp_path / name)
    assert problem.points.ravel() == pytest.approx(list(itertools.chain(*PORTO_POINTS)), abs=1e-7)
    assert (list(problem.ids), problem.prizes.tolist()) == (columns["name"], [1, 2, 3])
    frame.set_geometry(frame.buffer(9)).to_file(tmp_path / f"areas-{name}")
    with pytest.raises(tw.InputError, match="feature 1: it is a polygon"):
        tw.read(tmp_path / f"areas-{name}")
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:110])
    with pytest.raises(tw.InputError):
        tw.read(tmp_path / name)
