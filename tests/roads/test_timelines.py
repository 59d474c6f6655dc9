"""Orders for times that depend on departure, against enumeration."""

import gzip
import itertools
import json
import math

import numpy as np
import pytest

import tourwright as tw
from support import DATA, needs_data
from support.roads import (
    PlainTraffic,
    assert_adds_up,
    at_nodes,
    both_ways,
    drive,
    map_of,
    random_roads,
    random_timeline,
)
from tourwright.examples.random_stops import random_stops
from tourwright.examples.town import town_network, town_traffic
from tourwright.roads.traffic.generated import generate_day

HOUR = 3600


@pytest.mark.parametrize(
    ("rows", "seconds"),
    [
        ([{"time": 50, "seconds": 300}], 200),
        ([{"time": 50, "seconds": 10}], 55),
        ([{"time": 50, "speed": 0}, {"time": 500, "seconds": 100}], 550),
        ([{"speed": 0}, {"time": "00:01", "seconds": 100}], 160),
        ([{"time": 100, "speed": 0}], 100),
        ([{"time": 50, "seconds": 999}, {"time": 50, "seconds": 100}], 100),
    ],
)
def test_a_vehicle_drives_the_rest_of_a_road_at_its_new_pace(rows, seconds):
    traffic = [{"from": "A", "to": "B"} | row for row in rows]
    assert drive(map_of(both_ways(AB=100)), "A", "B", traffic=traffic).cost == pytest.approx(seconds)


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.kernels
def test_the_order_is_the_enumerated_optimum(seed):
    roads, nodes = random_roads(seed), ["0", "2", "5", "7", "8", "11"]
    rows, service = random_timeline(seed, roads, changes=60), {"2": 15.0, "7": 40.0}
    route = tw.route(at_nodes(*nodes, **service), map_of(roads), traffic=rows, depart=20)
    plain = PlainTraffic(roads, rows)
    assert (route.cost, route.optimal) == (pytest.approx(plain.best_loop(nodes, 20, service)), True)
    assert_adds_up(route, service)
    for leg, passed in zip(route.legs, route.nodes(), strict=True):
        time = leg.arrival - leg.seconds
        for road in itertools.pairwise(passed):
            time = plain.cross(*road, time)
        assert time == pytest.approx(leg.arrival)


@pytest.mark.kernels
def test_a_stop_is_served_before_its_road_closes_for_good():
    roads = map_of(both_ways(AB=10, BC=10, CA=10, CD=10))
    rows = [{"time": 20, "from": "C", "to": "D", "speed": 0}]
    assert tw.route(at_nodes("A", "B", "D"), roads, traffic=rows).ids == ["A", "D", "B"]


@pytest.mark.parametrize("count", [20, 60])
def test_larger_rounds_gain_from_knowing_the_timeline(count):
    town, stops = tw.RoadMap.example(), random_stops(town_network(), count, seed=1)
    options = {"traffic": town_traffic(), "depart": "07:45", "iterations": 20}
    blind = tw.route(stops, town, iterations=2)
    kept_to = tw.route(stops, town, initial=blind, method="its-tsp", **options)
    planned = tw.route(stops, town, **options)
    assert (planned.cost < kept_to.cost, planned.optimal) == (True, False)
    assert planned.ids == tw.route(stops, town, **options).ids
    assert_adds_up(planned)


@pytest.mark.kernels
def test_a_proof_can_be_asked_for_past_twelve_stops():
    town, options = tw.RoadMap.example(), {"traffic": town_traffic(), "depart": "07:40"}
    stops = random_stops(town.network, 15, seed=2)
    proven = tw.route(stops, town, exact=True, **options)
    assert proven.optimal
    assert proven.cost <= tw.route(stops, town, **options).cost
    with pytest.raises(tw.InputError, match="at most 22 stops"):
        tw.route(random_stops(town.network, 30, seed=2), town, exact=True, **options)


def test_a_matrix_by_period_takes_four_hours_not_five():
    noon = HOUR * np.array([[0, 1, 1], [1, 0, 1], [1, 2, 0]])
    later = HOUR * np.array([[0, 1, 1], [1, 0, 3], [1, 2, 0]])
    route = tw.route(
        tw.TimedMatrix.from_periods(["12:00", "13:00"], [noon, later], ids=list("ABC")), depart="12:00"
    )
    assert (route.ids, route.optimal, route.meters) == (["A", "C", "B"], True, None)
    assert route.cost == pytest.approx(4 * HOUR)


@pytest.mark.parametrize(("depart", "arrival"), [(-100, 0), (0, 70), (20, 70), (50, 70), (60, 70), (90, 100)])
@pytest.mark.kernels
def test_a_vehicle_waits_where_leaving_later_arrives_sooner(depart, arrival):
    times = tw.TimedMatrix.from_periods([0, 60], [[[0, 100], [1, 0]], [[0, 10], [1, 0]]])
    assert times.arrival(0, 1, depart) == pytest.approx(arrival, abs=1e-5)


@pytest.mark.kernels
def test_forbidden_links_are_avoided_or_reported():
    arcs = [(a, b, [0], [5]) for a, b in ((0, 2), (2, 1), (1, 0))]
    assert tw.route(tw.TimedMatrix.from_arcs(arcs)).order == [0, 2, 1]
    with pytest.raises(tw.InfeasibleError):
        tw.route(tw.TimedMatrix.from_arcs(arcs[:2]))


@pytest.mark.parametrize(
    "arc",
    [(0, 1, [5], [4]), (0, 1, [2, 1], [3, 3]), (0, 1, [], []), (0, -1, [0], [1]), (0, 1, [0], [math.nan]), 7],
)
def test_bad_arcs(arc):
    with pytest.raises(tw.InputError, match="arc 1"):
        tw.TimedMatrix.from_arcs([arc])


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.kernels
def test_the_local_search_on_many_stops_comes_near_the_proven_order(seed):
    random = np.random.default_rng(seed)
    points = random.uniform(0, 600, (19, 2))
    matrices = np.linalg.norm(points[:, None] - points, axis=2) * random.uniform(1, 1.5, (4, 19, 19))
    times = tw.TimedMatrix.from_periods([0, 600, 1200, 1800], matrices)
    found = tw.route(times)
    assert not found.optimal
    if seed == 0:
        assert found.cost <= 1.02 * tw.route(times, exact=True).cost
    assert found.cost <= tw.route(times, method="its-tsp").cost


@needs_data
@pytest.mark.parametrize("depart", [0, 720, 20_000])
def test_lyon_gives_the_enumerated_optimum(depart):
    path = DATA / "traffic" / "n10_Rifki-1.atf.json.gz"
    arcs = {
        (a, b): (np.array(x), np.array(y))
        for a, b, x, y in json.loads(gzip.decompress(path.read_bytes()))["arcs"]
    }
    service = json.loads(path.with_name("n10_Rifki-1.vrp.json").read_text())["service_times"]
    route = tw.route(tw.TimedMatrix.read(path), depart=depart)

    def leave(a, b, time):
        return np.interp(time - 1e-9, *arcs[a, b]) + service[b]

    def least(at, time, rest):
        """Every order, but for those that are already too slow when half done."""
        if not rest:
            return leave(at, 0, time)
        floor = sum(service[stop] + quickest[stop] for stop in (*rest, 0))
        if time + floor > depart + route.cost + 1:
            return math.inf
        return min(least(stop, leave(at, stop, time), rest - {stop}) for stop in rest)

    window = np.linspace(depart, depart + route.cost, 4000)
    quickest = [
        min((np.interp(window, *arcs[a, b]) - window).min() for a in range(11) if a != b) - 1
        for b in range(11)
    ]
    assert (route.cost, route.optimal) == (
        pytest.approx(least(0, depart, frozenset(range(1, 11))) - depart),
        True,
    )


@pytest.mark.parametrize("network", [town_network(), map_of(random_roads(0)).network])
def test_a_generated_day_repeats_and_ends_as_it_began(network):
    day, forecast = (generate_day(network, seed=3, incidents=count) for count in (40, 0))
    assert np.array_equal(day.seconds, generate_day(network, seed=3).seconds)
    assert not np.array_equal(forecast.seconds, generate_day(network, seed=4, incidents=0).seconds)
    base = network.seconds
    assert np.array_equal(day.at(base, 24 * HOUR), base)
    assert forecast.at(base, 8.5 * HOUR).sum() > 1.05 * base.sum()
    assert all((day.at(base, time) >= forecast.at(base, time)).all() for time in range(0, 24 * HOUR, 900))
    assert (np.isinf(day.seconds).any(), np.isinf(forecast.seconds).any()) == (True, False)
