import itertools
import json
import math

import numpy as np
import pytest

import tourwright as tw
from support.roads import (
    STREET,
    PlainTraffic,
    assert_adds_up,
    at_nodes,
    both_ways,
    map_of,
    random_roads,
    stop_at,
    write_osm,
)
from tourwright.examples.random_stops import random_stops
from tourwright.examples.town import town_stops
from tourwright.roads.network import weights

# From A to B: straight, by a detour through C, or by a far one through D.
WAYS = both_ways(AB=100, AC=55, CB=55, AD=60, DB=60)
LENGTHS = both_ways(AB=1000, AC=600, CB=600, AD=5000, DB=5000)


def a_to_b(**rules):
    return tw.Trip(at_nodes("A", "B"), map_of(WAYS, LENGTHS), end="B", **rules)


def pace(road, seconds):
    return [{"from": road[0], "to": road[1], "seconds": seconds}]


def streets(trip):
    return "".join(trip.route.nodes()[-1])


def restored(trip, road_map=None):
    return tw.Trip.from_state(json.loads(json.dumps(trip.to_state(), allow_nan=False)), road_map or trip.map)


def test_with_ten_of_thirty_stops_done_an_added_stop_leaves_the_done_part_alone():
    town = tw.RoadMap.example()
    nodes = list(random_stops(town.network, 31, seed=5).nodes)
    trip = tw.Trip(at_nodes(*nodes[:30]), town)
    for _ in range(10):
        trip.arrive()
    before = trip.route
    assert trip.add({"node": nodes[30]}).changed
    after = trip.route
    assert (after.legs[:10], after.ids[:11], trip.done) == (
        before.legs[:10],
        before.ids[:11],
        before.ids[1:11],
    )
    assert sorted(after.ids) == sorted(nodes)
    assert_adds_up(after)
    rest = tw.route(at_nodes(trip.done[-1], *trip.remaining), town, end=nodes[0], iterations=2)
    assert sum(leg.seconds for leg in after.legs[10:]) <= 1.01 * rest.cost


def test_a_slower_road_off_the_plan_needs_no_search(monkeypatch):
    trip = a_to_b()
    monkeypatch.setattr(trip.map.weights, "matrix", None)
    assert trip.update(pace("AC", 999)).reason == "no change matters to this plan"


def test_a_faster_road_off_the_plan_is_taken():
    trip = a_to_b()
    assert trip.update(pace("AC", 5)) == (True, "a faster plan", 40, 200)
    assert trip.reset() == (True, "a faster plan", 10, -200)


def test_small_changes_are_ignored_until_they_add_up():
    trip = a_to_b(threshold=0.2)
    assert [trip.update(pace("AB", seconds)).changed for seconds in (108, 116)] == [False, False]
    assert (streets(trip), trip.route.cost) == ("AB", 116)
    assert trip.update(pace("AB", 124)).changed
    assert streets(trip) == "ACB"


def test_a_plan_switches_only_for_the_minimum_gain():
    trip = a_to_b(min_gain=30)
    assert trip.update(pace("AB", 139)).reason == "a faster plan saves too little"
    assert trip.update(pace("AB", 140)).seconds_saved == 30


def test_a_long_detour_must_save_enough_time():
    trip = a_to_b(max_detour=100)
    assert trip.update(pace("AC", 999) + pace("AB", 200)).reason == "a faster plan is too far round"
    assert trip.update(pace("AB", 220)) == (True, "a faster plan", 100, 9000)


def test_a_modest_detour_is_taken_even_if_a_long_one_on_another_leg_is_not():
    trip = tw.Trip(at_nodes("A", "B"), map_of(WAYS, LENGTHS), max_detour=100)
    revision = trip.update(pace("AB", 130) + pace("BA", 130) + pace("BC", 999))
    assert (revision, trip.route.nodes()) == ((True, "faster streets", 20, 200), [list("ACB"), list("BA")])


def test_no_rule_keeps_a_plan_on_a_closed_road():
    trip = a_to_b(threshold=1, min_gain=1e6, max_detour=0)
    trip.map.update(pace("AB", math.inf))
    assert streets(trip) == "ACB"
    assert trip.replan() == (True, "a road on the plan is closed", None, 200)
    assert not trip.replan().changed


def test_a_stop_that_is_cut_off_waits_until_its_road_opens():
    trip = tw.Trip(at_nodes("A", "B", "C"), map_of(both_ways(AB=10, AC=10)))
    trip.update(pace("AC", math.inf))
    assert (trip.remaining, trip.blocked, trip.route.to_dict()["blocked"]) == (["B", "A"], ["C"], ["C"])
    trip.arrive()
    with pytest.raises(tw.InputError, match="'A' is the end"):
        trip.arrive("A")
    assert trip.reset().changed
    assert (trip.remaining, trip.blocked) == (["C", "A"], [])


def test_a_trip_that_missed_many_updates_looks_again(monkeypatch):
    monkeypatch.setattr(weights, "REMEMBERED_UPDATES", 2)
    trip = a_to_b()
    for road, seconds in (("AB", 500), ("AD", 70), ("AD", 80), ("AD", 90)):
        trip.map.update(pace(road, seconds))
    assert trip.replan().changed


def test_reported_times_move_the_arrivals_ahead():
    trip = tw.Trip(at_nodes("A", "B", "C", B=60), map_of(both_ways(AB=100, BC=100)), end="C", depart="08:00")
    trip.arrive(time="08:05")
    assert [leg[2::2] for leg in trip.route.legs] == [(300, 8 * 3600 + 300), (100, 8 * 3600 + 460)]
    with pytest.raises(tw.InputError, match="before 08:05:00"):
        trip.arrive(time="08:04")
    trip.arrive()
    assert (trip.finished, trip.next_stop, trip.route.cost) == (True, None, 460)
    for act in (trip.arrive, lambda: trip.add({"id": "late", "node": "A"})):
        with pytest.raises(tw.InputError, match="finished"):
            act()


@pytest.fixture
def block(tmp_path):
    """A trip east along a street of 1,000 m, which has a parallel one 200 m to the north."""
    nodes = {1: (0, 0), 2: (500, 0), 3: (1000, 0), 4: (1000, 200), 5: (0, 200), 6: (-50, 0), 7: (1050, 0)}
    path = write_osm(tmp_path / "block.osm", nodes, [([6, 1, 2, 3, 7], STREET), ([1, 5, 4, 3], STREET)])
    return tw.Trip(at_nodes(1, 3), path, end="3")


def move(trip, east, north, **report):
    trip.move(**{key: value for key, value in stop_at("", east, north).items() if key != "id"}, **report)


def test_a_position_on_the_plan_only_shortens_the_leg(block):
    for east in range(10, 301, 10):
        move(block, east, 8, time=east / 5)
    move(block, 900, 0, time=1)
    assert block.replan().reason == "nothing has changed"
    assert (block.route.cost, block.route.meters) == pytest.approx((60 + 70, 1000), abs=0.05)
    assert block.position == pytest.approx(list(stop_at("", 300, 0).values())[1:])
    assert len(json.dumps(block.to_state()["paths"])) < 120


def test_a_position_off_the_plan_is_planned_from(block):
    move(block, 700, 205, time=90)
    assert block.replan().changed
    assert (block.route.cost, block.route.nodes()) == (pytest.approx(90 + 50, abs=0.05), [["4", "3"]])


def test_a_vehicle_facing_a_closure_turns_round(block):
    move(block, 300, 0)
    block.update([{"from": 2, "to": 3, "speed": 0}])
    assert block.route.meters == pytest.approx(300 + 300 + 1400, abs=0.1)


@pytest.mark.parametrize("seed", range(25))
def test_whatever_happens_the_rest_is_the_best_from_where_the_vehicle_is(seed):
    roads, random = random_roads(seed, extra=20), np.random.default_rng(seed)
    trip, here, pairs = tw.Trip(at_nodes(0, 3, 6, 9), map_of(roads)), "0", list(roads)
    pending, spare = {"3", "6", "9"}, ["1", "4", "7"]
    for action in random.integers(6, size=25):
        if action == 0 and pending:
            pending.remove(here := str(random.choice(sorted(pending))))
            trip.arrive(here)
        elif action == 1 and spare:
            pending.add(spare[-1])
            trip.add({"node": spare.pop()})
        elif action == 2 and pending:
            pending.remove(stop := max(pending))
            trip.remove(stop)
        elif action == 3:
            trip.move(node=(here := str(random.integers(12))))
        else:
            pair = pairs[random.integers(len(pairs))]
            ring = int(pair[1]) == (int(pair[0]) + 1) % 12
            roads[pair] = math.inf if not ring and random.random() < 0.3 else float(random.integers(1, 200))
            trip.map.update(pace(pair, roads[pair]))
        trip.replan()
        copy, plain = restored(trip), PlainTraffic(roads)
        assert copy.route.to_dict() == trip.route.to_dict()
        best = min(plain.duration([here, *order, "0"]) for order in itertools.permutations(pending))
        assert trip.route.cost - trip.to_state()["times"][2] == pytest.approx(best)
        assert set(trip.remaining) == pending | {"0"}
        trip = copy if random.random() < 0.3 else trip


def test_removing_the_last_stop_of_an_open_trip_on_the_road_finishes_it():
    trip = tw.Trip(at_nodes("A", "C"), map_of(both_ways(AB=10, BC=10)), open=True)
    trip.move(node="B")
    trip.remove("C")
    assert (trip.finished, trip.route.ids) == (True, ["A"])


def test_a_state_survives_a_change_of_map():
    trip = tw.Trip(at_nodes("A", "B", "C"), map_of(both_ways(AB=10, BC=10)), end="C", min_gain=5)
    trip.arrive()
    copy = restored(trip, map_of(both_ways(AB=10, BX=2, XC=2)))
    assert (copy.done, copy.route.cost, copy.route.nodes()[-1]) == (["B"], 14, list("BXC"))
    assert copy.to_state()["rules"]["min_gain"] == 5


@pytest.mark.parametrize(
    "damage",
    [
        {"version": 2},
        {"paths": [[0, 1e9]] * 13},
        {"ahead": ["Nowhere"] * 12},
        {"here": [[], []]},
        {"times": None},
        {"stops": 3},
    ],
)
def test_a_damaged_state_is_refused(damage):
    trip = tw.Trip(town_stops(), tw.RoadMap.example())
    with pytest.raises(tw.InputError, match="state"):
        tw.Trip.from_state(trip.to_state() | damage, trip.map)


@pytest.mark.parametrize(
    ("act", "cause"),
    [
        (lambda trip: trip.add({"id": "Pool", "node": 1}), "already has"),
        (lambda trip: trip.add({"id": "Sea", "lat": 5, "lon": 5}), "no usable road"),
        (lambda trip: trip.remove("Depot"), "is the end"),
        (lambda trip: trip.remove("Zoo"), "no stop 'Zoo'"),
        (lambda trip: trip.move(lat=5, lon=5), "no usable road"),
        (lambda trip: trip.move(lat=5), "needs `lat` and `lon`"),
        (lambda trip: trip.arrive(time="noon"), "HH:MM"),
    ],
)
def test_a_refused_request_changes_nothing(act, cause):
    trip = tw.Trip(town_stops(), tw.RoadMap.example())
    before = trip.to_state()
    with pytest.raises(tw.InputError, match=cause):
        act(trip)
    assert trip.to_state() == before
