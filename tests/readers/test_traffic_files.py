import numpy as np
import pytest

import tourwright as tw
from support.roads import drive, map_of
from tourwright.readers.traffic.speeds import load_traffic
from tourwright.roads.traffic.generated import generate_day
from tourwright.writers.tables.traffic import format_timeline

ROADS = {("1", "2"): 100, ("1", "3"): 200, ("3", "2"): 200}  # At 10 m/s.


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("1,2,18\n", 200),
        ("1,2,0\n", 400),
        ("1.0,2.0,18.0\n", 200),
        ("1,2,72,5.0,a comment\n1,3,36,,\n", 50),
        ("1,2,72\n1,2,18\n", 200),
        ("", 100),
        ("from,to,speed\n", 100),
        ("from_node,to_node,km/h\n1,2,18\n", 200),
        ("To;From;Seconds\n2;1;12,5\n", 12.5),
        ("from,to,speed,seconds,time\n1,2,,300,\n1,2,72,,08:01\n", 100),
        ("time,from,to,seconds\n8:00:50,1,2,300\n28000,1,2,200\n", 275),
        ("time,from,to,seconds\n8:00 PM,1,2,300\n12:30 AM,1,2,150\n", 150),
    ],
)
def test_traffic_files(tmp_path, text, seconds):
    (tmp_path / "traffic.csv").write_text(text)
    route = drive(map_of(ROADS), 1, 2, traffic=tmp_path / "traffic.csv", depart="08:00")
    assert route.cost == pytest.approx(seconds)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,2,30\n1,3,fast\n", "line 2: `speed` must be a number"),
        ("1,2,fast\n1,3,30\n", "line 1: `speed` must be a number"),
        ("1,2,-4\n", "line 1: `speed` must be a number"),
        ("1,2\n", "is not traffic"),
        ("from,to\n1,2\n", "needs a column"),
        ("from,to,speed,seconds\n1,2,3,4\n", "line 2: the row needs exactly one"),
        ("from,to,speed,time\n1,2,3,8:61\n", "line 2: `time` must be"),
        ("from,to,speed,speed\n1,2,3,4\n", "more than one column"),
    ],
)
def test_bad_traffic_files(tmp_path, text, cause):
    (tmp_path / "traffic.csv").write_text(text)
    with pytest.raises(tw.InputError, match=f"traffic.csv.*{cause}"):
        drive(map_of(ROADS), 1, 2, traffic=tmp_path / "traffic.csv")


def test_a_written_timeline_reads_back(tmp_path):
    town = tw.RoadMap.example()
    day = generate_day(town.network, seed=1)
    (tmp_path / "day.csv").write_text(format_timeline(town.network, day))
    again = load_traffic(tmp_path / "day.csv", town.network)
    assert np.array_equal(again.times, day.times)
    assert np.array_equal(again.segments, day.segments)
    assert again.seconds == pytest.approx(day.seconds, abs=1e-3)
