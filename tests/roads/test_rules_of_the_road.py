"""Small maps on which the right way is plain to see."""

import json

import numpy as np
import pytest

import tourwright as tw
from support.roads import STREET, at_nodes, drive, stop_at, write_osm
from support.shell import shell
from tourwright.roads.network.delays import CAR

# From 1 to 6, by the short cut from 2 to 5 or round by 3 and 4. Node 7 is halfway along the short cut.
NODES = {1: (-100, 0), 2: (0, 0), 3: (0, 500), 4: (400, 500), 5: (400, 0), 6: (500, 0), 7: (200, 0)}
SHORT, LONG = 600, 1600


def block(tmp_path, tags=None, node=None, restrictions=(), **vehicle):
    ways = [
        ([1, 2], STREET | {"name": "West Road"}),
        ([2, 7, 5], {key: value for key, value in (STREET | (tags or {})).items() if value}),
        ([5, 6], STREET),
        ([2, 3, 4, 5], STREET | {"name": "Hill <Lane>", "ref": "B 12"}),
    ]
    path = write_osm(tmp_path / "block.osm", NODES, ways, restrictions, {7: node or {}})
    return tw.RoadMap.read(path, **vehicle)


def meters(roads, *ends, **options):
    return round(drive(roads, *(ends or (1, 6)), **options).meters)


@pytest.mark.parametrize(
    "tags",
    [
        {"access": "destination"},
        {"motor_vehicle": "delivery"},
        {"access": "customers"},
        {"access": "private"},
        {"highway": "service", "service": "driveway"},
        {"highway": "track", "tracktype": "grade1"},
    ],
)
@pytest.mark.parametrize("timed", [False, True])
def test_a_restricted_road_serves_only_a_stop_on_it(tmp_path, tags, timed):
    roads, later = block(tmp_path, tags), [{"from": 1, "to": 2, "time": 80_000, "speed": 1}] * timed
    assert [meters(roads, *ends, traffic=later) for ends in ((1, 6), (1, 7), (7, 6))] == [LONG, 300, 300]


def test_a_road_that_is_closed_at_times_is_a_last_resort_with_a_warning(tmp_path):
    roads = block(tmp_path, {"motor_vehicle:conditional": "no @ (Mo-Fr 07:00-19:00)"})
    assert meters(roads) == LONG
    with pytest.warns(UserWarning, match="closed at some times"):
        assert meters(roads, 1, 7) == 300


@pytest.mark.parametrize(
    ("tags", "node", "unknown"),
    [
        ({"access": "friends"}, {}, {"access=friends": 1}),
        ({}, {"barrier": "moat"}, {"barrier=moat": 1}),
        ({"maxheight": "low"}, {}, {"maxheight=low": 1}),
        ({"access:conditional": "sometimes"}, {}, {"access:conditional=sometimes": 1}),
    ],
)
def test_what_is_not_understood_is_closed_and_counted(tmp_path, tags, node, unknown):
    for _ in ("read", "cached"):
        roads = block(tmp_path, tags, node)
        assert (meters(roads), roads.unknown_tags) == (LONG, unknown)


@pytest.mark.parametrize(
    ("tags", "node", "vehicle"),
    [
        ({"maxheight": "3"}, {}, {"height": 3.1}),
        ({}, {"barrier": "height_restrictor", "maxheight": "2.2"}, {"height": 2.6}),
        ({"maxwidth": "2.2"}, {}, {"width": 2.3}),
        ({"maxweight": "3.5"}, {}, {"weight": 7.5}),
        ({"toll": "yes"}, {}, {"avoid": "tolls"}),
        ({}, {"barrier": "toll_booth"}, {"avoid": ["tolls", "ferries"]}),
        ({"highway": "motorway"}, {}, {"avoid": "motorways"}),
        ({"highway": "", "route": "ferry", "motorcar": "yes", "duration": "0:01"}, {}, {"avoid": "ferries"}),
    ],
)
def test_the_vehicles_size_and_what_it_avoids(tmp_path, tags, node, vehicle):
    assert (meters(block(tmp_path, tags, node)), meters(block(tmp_path, tags, node, **vehicle))) == (
        SHORT,
        LONG,
    )


def test_a_ferry_takes_its_duration(tmp_path):
    nodes = {1: (0, 0), 2: (100, 0), 3: (5100, 0), 4: (5200, 0)}
    ferry = {"route": "ferry", "motor_vehicle": "yes", "duration": "00:40", "name": "The Puffin"}
    path = write_osm(tmp_path / "sound.osm", nodes, [([1, 2], STREET), ([2, 3], ferry), ([3, 4], STREET)])
    route = drive(path, 1, 4)
    assert route.cost == pytest.approx(2420, abs=10)
    assert [step.text for step in route.directions()[0]][1:] == [
        "Take the ferry The Puffin",
        "Leave the ferry",
    ]
    with pytest.raises(tw.InfeasibleError):
        drive(path, 1, 4, avoid="ferries")


def test_a_restriction_via_a_way_binds_only_those_who_came_that_way(tmp_path):
    roads = block(tmp_path, restrictions=[(1, [2], 3, {"restriction": "no_straight_on"})])
    assert [meters(roads, *ends) for ends in ((1, 6), (1, 5), (2, 6), (6, 1))] == [LONG, 500, 500, SHORT]


@pytest.mark.parametrize("side_road", [{"highway": "service", "service": "driveway"}, STREET])
def test_turning_round_in_a_side_road_does_not_undo_a_restriction(tmp_path, side_road):
    nodes = NODES | {8: (0, 30), 9: (10, 30), 10: (200, 250)}
    ways = [
        ([1, 2], STREET),
        ([2, 7, 5, 6], STREET),
        ([2, 8], STREET),
        ([8, 3, 4, 5], STREET),
        ([8, 9], side_road),
    ]
    ways += [([4, 10, 7], STREET), ([1, 3], STREET | {"oneway": "-1"})]
    path = write_osm(tmp_path / "spur.osm", nodes, ways, [(1, 2, 2, {"restriction": "no_straight_on"})])
    assert drive(path, 1, 7).nodes() == [["1", "2", "8", "3", "4", "10", "7"]]


@pytest.mark.parametrize("timed", [False, True])
def test_a_round_drives_on_round_the_block_sooner_than_turn_round(tmp_path, timed):
    nodes = {1: (0, 0), 2: (200, 0), 3: (200, 100), 4: (0, 100), 5: (-100, 0)}
    path = write_osm(tmp_path / "ring.osm", nodes, [([1, 2, 3, 4, 1], STREET), ([5, 1], STREET)])
    later = [{"from": 5, "to": 1, "time": 80_000, "speed": 1}] * timed
    stops = [{"node": 5}, stop_at("shop", 150, -5)]
    assert tw.route(stops, path, traffic=later).meters == pytest.approx(800, abs=0.1)
    assert tw.route(stops, path, traffic=later, profile="foot").meters == pytest.approx(500, abs=0.1)


@pytest.mark.parametrize("tags", [{"highway": "motorway", "oneway": "no"}, {"tunnel": "yes"}])
def test_a_stop_is_not_made_on_a_motorway_or_in_a_tunnel_unless_nothing_else_is_near(tmp_path, tags):
    roads, stop = block(tmp_path, tags), stop_at("", 150, 5)
    with pytest.warns(UserWarning, match="moved stop 'to' by 150 m"):
        assert drive(roads, 1, stop).moved == {"to": 150}
    with pytest.warns(UserWarning, match="only a motorway, a tunnel or a ferry is near stop 'to'"):
        assert drive(roads, 1, stop, snap_distance=100).to_dict()["moved"] == {"to": 5}


def test_signals_and_turns_take_time_unless_a_speed_was_given(tmp_path):
    plain, roads = block(tmp_path), block(tmp_path, node={"highway": "traffic_signals"})
    assert drive(roads, 1, 6).cost - drive(plain, 1, 6).cost == pytest.approx(CAR.signal)
    left, right = drive(plain, 1, 3).cost - 60, drive(plain, 3, 1).cost - 60
    assert (left, right) == pytest.approx((1.5 * CAR.turn, CAR.turn), abs=0.01)
    for ends, seconds in (((1, 6), 120), ((1, 3), 120)):
        for timing in ({}, {"time": 1}):
            pairs = (1, 2), (2, 7), (7, 5), (5, 6), (2, 3)
            given = [{"from": a, "to": b, "speed": 18} | timing for a, b in pairs]
            later = [{"from": 4, "to": 5, "time": 80_000, "speed": 1}] * bool(timing)
            assert drive(roads, *ends, traffic=given + later, depart=10).cost == pytest.approx(
                seconds, abs=0.01
            )


def test_one_factor_scales_the_maps_times_and_not_those_given(tmp_path):
    plain, slow = block(tmp_path), block(tmp_path, time_factor=1.5)
    stops = at_nodes(1, 7, 3)
    assert tw.route(stops, slow).cost == pytest.approx(1.5 * tw.route(stops, plain).cost)
    assert drive(slow, 1, 2, traffic=[{"from": 1, "to": 2, "seconds": 7}]).cost == 7


def test_shortest_is_not_fastest(tmp_path):
    roads = block(tmp_path, {"maxspeed": "5"})
    fastest, shortest = drive(roads, 1, 6), drive(roads, 1, 6, shortest=True)
    assert (round(fastest.meters), round(shortest.meters), shortest.optimal) == (LONG, SHORT, True)
    assert shortest.cost == pytest.approx(20 + 400 * 3.6 / 4, abs=0.1)
    assert roads.problem(at_nodes(1, 6), shortest=True).matrix == pytest.approx(
        SHORT * (1 - np.eye(2)), abs=0.2
    )


def test_directions_name_each_street_and_add_up(tmp_path):
    block(tmp_path, {"access": "no"})
    (stops := tmp_path / "stops.csv").write_text("id,node\nhome,1\nshop,6\n")
    outputs = [f"-o{tmp_path / name}" for name in ("turns.txt", "route.html", "route.json")]
    ran = shell("route", stops, "--map", tmp_path / "block.osm", "--directions", *outputs)
    there, back = (leg["directions"] for leg in json.loads((tmp_path / "route.json").read_text())["legs"])
    assert [(step["text"], round(step["meters"])) for step in there] == [
        ("Head east on West Road", 100),
        ("Turn left onto Hill <Lane> (B 12)", 1400),
        ("Turn left", 100),
    ]
    assert back[0]["text"] == "Turn round"
    for text in (ran.stdout, (tmp_path / "turns.txt").read_text()):
        assert "Turn right onto West Road" in text
    page = (tmp_path / "route.html").read_text()
    assert "Hill &lt;Lane&gt;" in page
    assert "<Lane>" not in page


def test_a_roundabouts_exits_are_counted(tmp_path):
    ring = {1: (0, -20), 2: (20, 0), 3: (0, 20), 4: (-20, 0)}
    ways = [([1, 2, 3, 4, 1], STREET | {"junction": "roundabout"})]
    ways += [([node, node + 4], STREET | {"name": f"Arm {node}"}) for node in ring]
    nodes = ring | {node + 4: (10 * x, 10 * y) for node, (x, y) in ring.items()}
    roads = tw.RoadMap.read(write_osm(tmp_path / "circus.osm", nodes, ways))
    for number in (1, 2, 3):
        steps = drive(roads, 5, 5 + number).directions()[0]
        assert [step.text for step in steps][1:] == [
            f"At the roundabout, take exit {number} onto Arm {number + 1}"
        ]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"height": -1}, "height"),
        ({"weight": float("nan")}, "weight"),
        ({"time_factor": 0}, "time.factor"),
        ({"avoid": "hills"}, "tolls"),
    ],
)
def test_unsound_vehicles_are_refused(tmp_path, options, cause):
    with pytest.raises(tw.InputError, match=cause):
        block(tmp_path, **options)


@pytest.mark.parametrize("seed", range(4))
def test_a_trip_keeps_to_its_plan_and_its_times_with_turns(tmp_path, seed):
    random, roads = np.random.default_rng(seed), block(tmp_path)
    stops = [
        {"node": 1},
        *(stop_at(f"s{at}", x, 500 * (at % 2) + 3) for at, x in enumerate(random.uniform(20, 380, 5))),
    ]
    trip, best = tw.Trip(stops, roads), tw.route(stops, roads, exact=True)
    assert trip.route.cost == pytest.approx(best.cost)
    while trip.remaining:
        trip.arrive()
        trip = tw.Trip.from_state(json.loads(json.dumps(trip.to_state())), roads)
        assert not trip.replan().changed
        assert trip.route.cost == pytest.approx(best.cost)
