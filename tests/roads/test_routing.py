import itertools
import math

import pytest

import tourwright as tw
from support import DATA, enumerated_optimum, needs_data
from support.roads import PlainTraffic, assert_adds_up, at_nodes, both_ways, drive, map_of, random_roads
from tourwright.examples.town import town_stops

STAR = both_ways(AB=10, BC=10, BD=10, AC=30)
ENDS = [{}, {"start": 2}, {"end": 3}, {"open": True}, {"open": True, "start": 1}, {"open": True, "end": 1}]


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("ends", ENDS)
@pytest.mark.parametrize("seed", range(3))
def test_every_kind_of_ends_gives_the_enumerated_optimum(seed, ends, timed):
    roads, nodes = random_roads(seed), ["0", "3", "5", "6", "9", "10"]
    plain, service = PlainTraffic(roads), {node: 100.0 * (1 + at) for at, node in enumerate(nodes)}
    matrix = [[plain.arrivals(a, 0)[b] for b in nodes] for a in nodes]
    later = [{"time": 80_000, "from": "0", "to": "1", "speed": 0}] * timed
    route = tw.route(at_nodes(*nodes, **service), map_of(roads), depart="08:00", traffic=later, **ends)
    start, end = ends.get("start", None if "open" in ends else 0), ends.get("end")
    driving = enumerated_optimum(matrix, start, end, closed=ends.keys() <= {"start"})
    served = sum(service[node] for at, node in enumerate(nodes) if at not in (start, end))
    assert (route.cost, route.lower_bound, route.optimal) == (driving + served, route.cost, True)
    assert sum(leg.seconds for leg in route.legs) == driving
    last_service = service[route.ids[-1]] if "open" in ends and end is None else 0
    assert route.legs[-1].arrival == 8 * 3600 + route.cost - last_service


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("ends", [{}, {"open": True}, {"open": True, "start": 0}])
def test_one_stop_is_no_drive(ends, timed):
    later = [{"time": 50, "from": "A", "to": "B", "speed": 0}] * timed
    route = tw.route(at_nodes("A"), map_of(STAR), traffic=later, **ends)
    assert (route.ids, route.legs, route.cost) == (["A"], (), 0)


def test_roads_may_be_driven_twice_and_only_some_nodes_are_stops():
    route = tw.route(at_nodes("A", "C", "D"), map_of(STAR))
    assert route.cost == 60
    assert [node for leg in route.nodes() for node in leg].count("B") == 3
    assert_adds_up(route)


@pytest.mark.parametrize("timed", [{}, {"time": 5}])
@pytest.mark.parametrize(("road", "cause"), [("BD", "to stop 'D'"), ("DB", "on from stop 'D'")])
def test_a_stop_whose_only_road_is_closed_is_named(road, cause, timed):
    closure = [{"from": road[0], "to": road[1], "speed": 0} | timed]
    with pytest.raises(tw.InfeasibleError, match=cause):
        tw.route(at_nodes("A", "C", "D"), map_of(STAR), traffic=closure)
    route = tw.route(at_nodes("A", "C", "D"), map_of(STAR), traffic=closure, skip_unreachable=True)
    assert (route.ids, list(route.skipped), route.cost) == (["A", "C"], ["D"], 40)


@pytest.mark.parametrize("road", ["BD", "DB"])
def test_a_start_that_is_cut_off_takes_the_blame(road):
    closure = [{"from": road[0], "to": road[1], "speed": 0}]
    with pytest.raises(tw.InfeasibleError, match=r"stop 'D'$"):
        tw.route(at_nodes("D", "A", "C"), map_of(STAR), traffic=closure, skip_unreachable=True)


def test_a_path_needs_no_way_back():
    chain = map_of({("A", "B"): 1, ("B", "C"): 2})
    assert tw.route(at_nodes("C", "A", "B"), chain, open=True).ids == ["A", "B", "C"]


def test_of_two_closures_the_one_not_lifted_stays():
    roads = map_of(both_ways(AB=1, AC=2, CB=2, AD=5, DB=5))
    roads.update([{"from": "A", "to": "B", "speed": 0}, {"from": "A", "to": "C", "speed": 0}])
    assert drive(roads, "A", "B").cost == 10
    roads.reset([{"from": "A", "to": "C"}])
    assert (drive(roads, "A", "B").cost, drive(roads, "B", "A").cost) == (4, 1)
    assert roads.reset().roads == 1
    assert drive(roads, "A", "B").cost == 1


def test_traffic_for_one_route_leaves_the_map_and_its_copies_alone():
    roads = map_of(STAR)
    copy = roads.copy()
    copy.update([{"from": "A", "to": "B", "speed": 3.6}])
    assert drive(roads, "A", "B", traffic=[{"from": "A", "to": "B", "seconds": 17}]).cost == 17
    assert (drive(roads, "A", "B").cost, drive(copy, "A", "B").cost) == (10, 40)


def test_rows_whose_nodes_are_not_neighbours_are_counted():
    rows = [{"from": a, "to": b, "speed": 0} for a, b in ("AD", "AB", "AZ")]
    with pytest.warns(
        UserWarning, match="ignored 2 of 3 traffic rows.*row 1: 'A' and 'D' are not neighbours"
    ):
        route = drive(map_of(STAR), "A", "B", traffic=rows)
    assert (route.cost, route.to_dict()["unmatched_traffic"]) == (40, 2)
    assert map_of(STAR).update(rows) == (1, [0, 2])


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ({"from": "B", "to": "C"}, "exactly one of"),
        ({"from": "B", "to": "C", "speed": 1, "seconds": 1}, "exactly one of"),
        ({"from": "B", "to": "C", "speed": -1}, "`speed` must be"),
        ({"from": "B", "to": "C", "speed": 1e-320}, "speed of 0 closes"),
        ({"from": "B", "to": "C", "seconds": 10**400}, "`seconds` must be"),
        ({"from": "B", "to": "C", "seconds": 1, "time": 5}, "holds at once"),
        ({"from": "B", "speed": 1}, "`to` must be"),
        ({"lat": 0, "lon": 0, "speed": 1}, "no coordinates"),
        ("B,C,1", "must be a mapping"),
    ],
)
def test_one_bad_row_stops_the_whole_update(row, cause):
    roads = map_of(STAR)
    with pytest.raises(tw.InputError, match=f"row 2: .*{cause}"):
        roads.update([{"from": "A", "to": "B", "speed": 0}, row])
    assert roads.version == 0


def test_coordinates_name_both_directions_of_a_street():
    town = tw.RoadMap.example()
    lat, lon = town.network.lat_lon[:2].mean(axis=0)
    assert town.update([{"lat": lat, "lon": lon, "seconds": 1}, {"lat": 50, "lon": 5, "speed": 0}]) == (
        1,
        [1],
    )
    assert drive(town, 1, 2).cost == drive(town, 2, 1).cost == 1


@pytest.mark.parametrize("timed", [False, True])
def test_search_options_reach_the_engine(timed):
    town, stops = tw.RoadMap.example(), town_stops()
    options = {"traffic": [{"time": 80_000, "from": 1, "to": 2, "speed": 0}] * timed}
    best, reports = tw.route(stops, town, **options), []
    greedy = tw.route(stops, town, method="its-tsp", progress=reports.append, **options)
    assert (greedy.method, greedy.optimal, greedy.cost > best.cost) == ("its-tsp", False, True)
    assert (reports[-1].cost, reports[-1].order) == (pytest.approx(greedy.cost, abs=0.1), greedy.order)
    assert tw.route(stops, town, method="its-tsp", initial=best, **options).cost == best.cost
    assert sorted(tw.route(stops, town, time_limit=0, **options).ids) == sorted(best.ids)
    with pytest.raises(tw.InputError, match="unknown method"):
        tw.route(stops, town, method="quick", **options)


@needs_data
@pytest.mark.filterwarnings("ignore:the road nearest|moved")
def test_andorras_fuel_stations_make_one_connected_drive():
    route = tw.route(
        DATA / "stops" / "andorra-fuel.gpx",
        DATA / "maps" / "andorra.osm.pbf",
        iterations=1,
        skip_unreachable=True,
    )
    assert (route.skipped, max(route.moved.values()) < 500) == ({}, True)
    assert_adds_up(route)
    lines = route.lines()
    for before, after in itertools.pairwise([*lines, lines[0]]):
        assert math.dist(before[-1], after[0]) < 1e-9
    lengths = [
        tw.Problem.from_points(line, metric="great-circle").cost(range(len(line)), closed=False)
        for line in lines
    ]
    assert lengths == pytest.approx([leg.meters for leg in route.legs], abs=0.01)
