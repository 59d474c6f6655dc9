"""Workbooks, JSON, GeoJSON, GPX and KML."""

import gzip
import io
import json
import math
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tourwright as tw
from support.files import PORTO, PORTO_NAMES, PORTO_POINTS, parse, parse_quietly, refusal, workbook
from tourwright.readers.files import read_source
from tourwright.readers.source import Source

STOPS = [(name, lat, lon) for name, (lat, lon) in zip(PORTO_NAMES, PORTO_POINTS, strict=True)]
RECORDS = [{"name": name, "lat": lat, "lon": lon} for name, lat, lon in STOPS]


def feature(kind, coordinates, **properties):
    return {
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": properties,
    }


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def gpx(tag="wpt", around="{}"):
    points = "\n".join(
        f'<{tag} lat="{lat}" lon="{lon}"><name>{name}</name></{tag}>' for name, lat, lon in STOPS
    )
    return f'<gpx xmlns="http://www.topografix.com/GPX/1/1">\n{around.format(points)}</gpx>'


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


POINTS = [feature("Point", [lon, lat, 12], name=name, lat="wrong") for name, lat, lon in STOPS]
KML = "<kml><Document><Folder>\n{}</Folder></Document></kml>".format(
    "\n".join(
        f"<Placemark><name>{name}</name><LookAt><latitude>0</latitude></LookAt>"
        f"<Point><coordinates> {lon}, {lat},0 </coordinates></Point></Placemark>"
        for name, lat, lon in STOPS
    )
)
DOCUMENTS = {
    "xlsx": workbook(
        Notes=[["Read me"]],
        Stops=[["March"], [], [None, "Nome", "Lat", "Long"], *([None, *s] for s in STOPS)],
    ),
    "xlsx with no header": workbook(Stops=STOPS),
    "xlsx of text": workbook(
        Stops=[["name", "lat", "lon"], *([str(c).replace(".", ",") for c in s] for s in STOPS)]
    ),
    "zipped csv": zipped({"stops.csv": PORTO}),
    "records": json.dumps(RECORDS),
    "wrapped records": json.dumps({"title": "x", "stops": RECORDS}),
    "json lines": "\n".join(map(json.dumps, RECORDS)),
    "nested": json.dumps([{"name": name, "location": {"lat": lat, "lng": lon}} for name, lat, lon in STOPS]),
    "by name": json.dumps({name: {"lat": lat, "lon": lon} for name, lat, lon in STOPS}),
    "columns": json.dumps({key: [record[key] for record in RECORDS] for key in RECORDS[0]}),
    "geojson": collection(*POINTS),
    "geojson with a line": collection(feature("LineString", [[0, 0], [1, 1]]), *POINTS),
    "geojson in utf-16": collection(*POINTS).encode("utf-16"),
    "waypoints": gpx(),
    "route": gpx("rtept", "<rte>{}</rte>"),
    "track": gpx("trkpt", "<trk><trkseg>{}</trkseg></trk>"),
    "declared encoding": ('\n<?xml version="1.0" encoding="ISO-8859-1"?>' + gpx()).encode("latin-1"),
    "wrongly declared encoding": ('<?xml version="1.0" encoding="UTF-8"?>' + gpx()).encode("utf-16"),
    "kml": KML,
    "kmz": zipped({"icon.png": "", "doc.kml": KML}),
}


@pytest.mark.parametrize("kind", DOCUMENTS)
def test_every_format_gives_the_same_stops_whatever_its_name(kind):
    problem = parse_quietly(DOCUMENTS[kind], "standard input")
    assert [problem.label(stop) for stop in range(3)] == PORTO_NAMES
    assert (problem.points.tolist(), problem.metric) == (PORTO_POINTS, "great-circle")


def test_plane_points_and_matrices_in_json():
    assert parse("[[0, 0], [3, 4]]").cost([0, 1]) == 10
    assert list(parse('{"a": [0, 0], "b": [3, 4]}').ids) == ["a", "b"]
    problem = parse('{"ids": ["a", 7], "matrix": [[0, null], [2.5, 0]]}')
    assert (list(problem.ids), problem.matrix.tolist()) == (["a", "7"], [[0, math.inf], [2.5, 0]])


def test_geojson_fields_and_other_shapes():
    problem = parse(collection(feature("MultiPoint", [[1, 2], [3, 4]], prize=5) | {"id": "007"}))
    assert (list(problem.ids), problem.prizes.tolist()) == (["007", "007 (2)"], [5, 5])
    assert parse(json.dumps(feature("LineString", [[1, 2], [3, 4]]))).points.tolist() == [[2, 1], [4, 3]]
    utm = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32629"}}
    projected = parse(collection(feature("Point", [532000, 4555000]), crs=utm))
    assert (projected.metric, projected.points.tolist()) == ("euclidean", [[532000, 4555000]])


def test_kml_extended_data():
    extra = '<ExtendedData><Data name="prize"><value>7</value></Data></ExtendedData><Point>'
    assert parse(KML.replace("<Point>", extra, 1)).prizes[0] == 7


@pytest.mark.parametrize(
    ("content", "place"),
    [
        (collection(*POINTS, feature("Polygon", [[[0, 0]]])), "feature 4: it is a Polygon"),
        (collection(*POINTS, {"type": "Feature", "geometry": None}), "feature 4: it has no geometry"),
        (collection(*POINTS, feature("Point", [1])), "feature 4: its coordinates"),
        (json.dumps([*RECORDS, {"name": "B", "lat": True, "lon": 1}]), "item 4: the latitude 'True'"),
        (gpx().replace("</gpx>", '\n<wpt lon="1"/></gpx>'), "line 5: the latitude is missing"),
        (KML.replace("</Folder>", "\n<Placemark/></Folder>"), "line 5: the placemark has no point"),
        (workbook(Stops=[[], ["name", "lat", "lon"], *STOPS, ["B", "?", 1]]), "line 6: the latitude '?'"),
    ],
    ids=range(7),
)
def test_a_bad_feature_is_named_or_listed(content, place):
    assert place in str(refusal(content))
    problem = parse(content, skip_bad_rows=True)
    assert len(problem) == 3 and [place in str(row) for row in problem.left_out] == [True]


def test_sheets():
    content = workbook(Monday=[["id", "x", "y"], [7, 1, 2]], Tuesday=[["id", "x", "y"], ["007", 3, 4]])
    with pytest.warns(UserWarning, match="--sheet"):
        assert list(parse(content).ids) == ["7"]
    assert list(parse(content, sheet="tuesday").ids) == list(parse(content, sheet=2).ids) == ["007"]
    assert "'Monday', 'Tuesday'" in refusal(content, sheet="Friday").cause


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b'r="B2"', b'r="XFD1048576"'),
        (b"</sheetData>", b'<row r="1048576">' + b"<c><v>1</v></c>" * 99 + b"</row></sheetData>"),
    ],
    ids=["placed", "unplaced"],
)
def test_far_cells_cannot_take_all_memory(old, new):
    with zipfile.ZipFile(io.BytesIO(workbook(Stops=[["x", "y"], [1, 2]]))) as book:
        files = {name: book.read(name).replace(old, new) for name in book.namelist()}
    assert "past the limit" in refusal(zipped(files)).cause


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("[" * 100_000, "nested deeper"),
        ("<gpx>" + "<a>" * 100_000, "nested deeper"),
        ('[{"x": 1,\n"y": }]', "line 2: this is not valid JSON"),
        ("[[" + "9" * 5000 + ", 1]]", "thousands of digits"),
        ('{"order": ["1"], "cost": 0}', "--initial"),
        (collection(), "no stops"),
        (gpx()[:-20], "line 4: this is not valid XML"),
        ('<?xml version="1.0"?><osm/>', "give it to --map"),
        ('<!DOCTYPE gpx [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><gpx>&b;</gpx>', "entity"),
        (DOCUMENTS["xlsx"][:900], "damaged"),
        (zipped({"xl/workbook.xml": "?"}), "cannot be read"),
        (zipped({"a.csv": PORTO, "b.csv": PORTO}), "zip of one file"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "save it as"),
        (gzip.compress(PORTO.encode())[:40], "damaged"),
    ],
    ids=range(14),
)
def test_refusals(content, cause):
    assert cause in str(refusal(content))


def test_xml_reads_no_other_file(tmp_path):
    (other := tmp_path / "other.txt").write_text('<!ENTITY e "private">')
    body = '<gpx><wpt lat="1" lon="2"><name>&e;</name></wpt></gpx>'
    for doctype in (f'[<!ENTITY e SYSTEM "{other.as_uri()}">]', f'SYSTEM "{other.as_uri()}"'):
        assert "never resolved" in refusal(f"<!DOCTYPE gpx {doctype}>{body}").cause


def test_limits_on_size(monkeypatch):
    for name in ("source.LARGEST_FILE", "archive.LARGEST_FILE"):
        monkeypatch.setattr(f"tourwright.readers.{name}", 5000)
    for name in ("safe_json.LARGEST_DOCUMENT", "safe_xml.LARGEST_DOCUMENT"):
        monkeypatch.setattr(f"tourwright.readers.{name}", 100)
    large = "x,y\n" + "1,2\n" * 2000
    with pytest.raises(tw.InputError, match="limit of 100 rows"):
        read_source(Source("stops.csv", large[:1000].encode(), most_rows=100))
    for content in (
        large,
        gzip.compress(large.encode()),
        zipped({"a.csv": large}),
        KML,
        DOCUMENTS["records"],
    ):
        assert "limit" in refusal(content).cause


WORDS = [
    "type",
    "features",
    "geometry",
    "coordinates",
    "properties",
    "x",
    "y",
    "id",
    "stops",
    "matrix",
    "ids",
]
values = st.recursive(
    st.sampled_from(
        [None, True, 0, 1.5, 1e300, 10**400, "", "a", "\ud800", "Feature", "Point", "FeatureCollection"]
    ),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from(WORDS), inner, max_size=4),
)


@given(values)
def test_no_json_crashes_the_reader(value):
    try:
        problem = parse_quietly(json.dumps(value), "stops.json", skip_bad_rows=True)
    except tw.InputError as error:
        assert error.file == "stops.json"
    else:
        assert len(set(problem.ids)) == len(problem) > 0
