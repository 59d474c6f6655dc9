import datetime
import math

import pytest

import tourwright as tw
from tourwright.readers.tables.timestamps import parse_moment, zone_named
from tourwright.readers.traffic.traces import read_traces

NOON = 1_700_049_600  # 2023-11-15 12:00:00 UTC.
TRACE = [(NOON, 41.5, -8.25), (NOON + 15, 41.75, -8.5)]
GPX = """<gpx><trk><trkseg><trkpt lat="41.5" lon="-8.25"><time>2023-11-15T12:00:00Z</time></trkpt></trkseg>
<trkseg><trkpt lat="41.75" lon="-8.5"><time>2023-11-15T13:00:15+01:00</time></trkpt></trkseg></trk></gpx>"""


def read(tmp_path, text, **options):
    (tmp_path / "traces.txt").write_text(text)
    return read_traces(tmp_path / "traces.txt", **options)


@pytest.mark.parametrize(
    "text",
    [
        f"vehicle,time,lat,lon\na,{NOON},41.5,-8.25\na,{NOON + 15},41.75,-8.5\n",
        f"id,Longitude,Latitude,Timestamp\n1,-8.25,41.5,{NOON}000\n2,-8.5,41.75,{NOON + 15}000\n",
        "time;lat;lon\n2023-11-15 12:00;41,5;-8,25\n2023/11/15 12:00:15 UTC;41,75;-8,5\n",
        f'TRIP_ID,TIMESTAMP,POLYLINE\n7,{NOON},"[[-8.25,41.5],[-8.5,41.75]]"\n',
        GPX,
    ],
)
def test_every_form_gives_the_same_trace(tmp_path, text):
    assert read(tmp_path, text) == [TRACE]


def test_vehicles_are_told_apart_and_local_times_take_the_zone(tmp_path):
    text = "vehicle,time,lat,lon\na,2023-11-15 09:00,1,1\nb,2023-11-15 09:00,2,2\na,2023-11-15 09:01,3,3\n"
    traces = read(tmp_path, text, zone=zone_named("America/Sao_Paulo"))
    assert traces == [[(NOON, 1, 1), (NOON + 60, 3, 3)], [(NOON, 2, 2)]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("lat,lon\n1,2\n", "needs the columns `time`"),
        ("time,lat,lon\n", "no GPS fixes"),
        ("time,lat,lon\n0,1,2\n01/02/2024 10:00,1,2\n", "line 3: the time must be"),
        ("time,lat,lon\n45244.9259,1,2\n45244.9262,1,3\n", "seem to count days"),
        ("time,lat,lon\n0,91,2\n", "line 2: the latitude"),
        ("time,lat,lon\n0,1,2\n5,1,2\n9,1,2,3\n", "line 4: the row has 4 cells"),
        ('time,polyline\n0,"[[1,2],[3]]"\n', "line 2: the polyline"),
        ("time,polyline\n0," + "[" * 5000, "line 2: the polyline"),
        ('<gpx><trk><trkpt lat="1" lon="2"/></trk></gpx>', "no <time>"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_files_name_their_line_and_cause(tmp_path, text, cause):
    with pytest.raises(tw.InputError, match=cause):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("4 Mar 2025 12:55:00", 1_741_092_900),
        ("March 4, 2025 1:55 PM +01:00", 1_741_092_900),
        ("Mar 2025 12:55", math.nan),
        ("4 Mar 2025 12:55 IST", math.nan),
    ],
)
def test_a_date_that_names_its_month(text, seconds):
    assert parse_moment(text, datetime.UTC) == pytest.approx(seconds, abs=0, nan_ok=True)
