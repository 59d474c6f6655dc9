import itertools

import pytest

import tourwright as tw
from support.roads import drive as between
from support.shell import shell
from support.traces import AVENUE, drive

pytest.importorskip("routingkit_cch")
MIDNIGHT = 1_700_006_400


@pytest.fixture
def traces(tmp_path):
    """Vehicles crawl along the avenue at 3 m/s from 08:00, and make 10 m/s from 14:00."""
    rows = [
        f"{hour} {van},{fix.time},{fix.lat},{fix.lon}\n"
        for hour, speed in ((8, 3), (14, 10))
        for van in range(15)
        for fix in drive(speed=speed, every=15, noise=5, start=MIDNIGHT + hour * 3600 + van * 60, seed=van)
    ]
    (tmp_path / "traces.csv").write_text("vehicle,time,lat,lon\n" + "".join(rows))
    return tmp_path / "traces.csv"


@pytest.mark.parametrize(("zone", "hours"), [("UTC", (8, 14)), ("Asia/Tokyo", (17, 23))])
def test_route_drives_at_the_speeds_learned_for_its_time_of_day(traces, tmp_path, zone, hours):
    ran = shell("traffic", traces, "-o", tmp_path / "day.csv", "--timezone", zone, "--json")
    assert ran.json["matched_traces"] == 30
    stops = [{"node": AVENUE[3]}, {"node": AVENUE[4]}]
    for hour, speed in zip(hours, (3, 10), strict=True):
        route = tw.route(
            stops, tw.RoadMap.example(), traffic=tmp_path / "day.csv", depart=hour * 3600, open=True, start=0
        )
        assert route.meters / route.cost == pytest.approx(speed, rel=0.2)


def test_bad_usage_writes_nothing(traces, tmp_path):
    (far := tmp_path / "far.csv").write_text("time,lat,lon\n0,41,-8\n15,41.001,-8\n")
    for arguments, cause in [
        ([far, "-o", tmp_path / "day.csv"], "no trace follows"),
        ([traces, "-o", traces], "never overwritten"),
        ([traces, "-o", tmp_path / "day.png"], "must be one of .csv"),
        ([traces, "-o", tmp_path / "day.csv", "--timezone", "Mars"], "not a time zone"),
    ]:
        ran = shell("traffic", *arguments)
        assert (ran.status, cause in ran.stderr) == (2, True)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["far.csv", "traces.csv"]


def test_the_suggested_factor_makes_the_map_as_slow_as_the_traces(tmp_path):
    rows = [f"{fix.time},{fix.lat},{fix.lon}\n" for fix in drive(speed=4)]
    (traces := tmp_path / "traces.csv").write_text("time,lat,lon\n" + "".join(rows))
    ran = shell("traffic", traces, "-o", tmp_path / "day.csv", "--json")
    town = tw.RoadMap.example()
    legs = [between(town, *ends) for ends in itertools.pairwise(AVENUE)]
    expected = sum(leg.meters for leg in legs) / 4 / sum(leg.cost for leg in legs)
    assert ran.json["time_factor"] == pytest.approx(expected, rel=0.03)
