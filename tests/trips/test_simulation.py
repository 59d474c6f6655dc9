import itertools

import pytest

import tourwright as tw
from support.roads import (
    PlainTraffic,
    assert_adds_up,
    at_nodes,
    both_ways,
    map_of,
    random_roads,
    random_timeline,
)
from tourwright.examples.random_stops import random_stops
from tourwright.examples.town import DEPART, town_forecast, town_stops, town_traffic

NODES = ["0", "2", "5", "7", "8", "11"]
SERVICE = {"2": 15.0, "7": 40.0}
BLIND = ["static", "its-tsp", "replan", "forecast"]


def durations(simulation):
    return {name: outcome.seconds for name, outcome in simulation.policies.items()}


@pytest.mark.parametrize("seed", range(16))
def test_hindsight_equals_enumeration_and_every_policy_drives_real_roads(seed):
    roads = random_roads(seed)
    rows = random_timeline(seed, roads, changes=50)
    result = tw.simulate(
        at_nodes(*NODES, **SERVICE), map_of(roads), traffic=rows, forecast=rows[::2], depart=20
    )
    plain, hindsight = PlainTraffic(roads, rows), result.policies["hindsight"]
    assert (hindsight.seconds, hindsight.exact) == (pytest.approx(plain.best_loop(NODES, 20, SERVICE)), True)
    for outcome in result.policies.values():
        assert sorted(outcome.order) == sorted(NODES)
        assert outcome.seconds >= hindsight.seconds - 1e-6
        assert_adds_up(outcome.route, SERVICE)
        for leg, passed in zip(outcome.route.legs, outcome.route.nodes(), strict=True):
            assert (passed[0], passed[-1]) == (leg.origin, leg.destination)
            time = leg.arrival - leg.seconds
            for road in itertools.pairwise(passed):
                time = plain.cross(*road, time)
            # A policy may also stand and wait while a stop is cut off.
            assert time <= leg.arrival + 1e-6


@pytest.mark.parametrize("seed", range(10))
def test_static_keeps_to_the_streets_that_were_fastest_at_departure(seed):
    roads = random_roads(seed)
    rows = random_timeline(seed, roads, closures=False)
    road_map, plain, time = map_of(roads), PlainTraffic(roads, rows), 0
    static = tw.simulate(at_nodes(*NODES), road_map, traffic=rows, policies=["static"]).policies["static"]
    drive = [road for passed in static.route.nodes() for road in itertools.pairwise(passed)]
    at_first = roads | {(row["from"], row["to"]): row["seconds"] for row in rows if row["time"] == 0}
    assert sum(at_first[road] for road in drive) == PlainTraffic(at_first).best_loop(NODES)
    for road in drive:
        time = plain.cross(*road, time)
    assert static.seconds == pytest.approx(time)


def test_only_hindsight_sees_the_future():
    """Two days that agree until a moment must be driven alike until then."""
    moment, foreseen = 150, 0
    for seed in range(6):
        roads = random_roads(seed)
        past = random_timeline(seed, roads, until=moment, closures=False)
        early = []
        for other in (1, 2):
            future = [
                row | {"time": row["time"] + moment}
                for row in random_timeline(seed + 100 * other, roads, 80, 50)
            ]
            result = tw.simulate(at_nodes(*NODES), map_of(roads), traffic=past + future, forecast=past[::2])
            early.append(
                {
                    name: [leg for leg in run.route.legs if leg.arrival < moment]
                    for name, run in result.policies.items()
                }
            )
        assert all(early[0][name] == early[1][name] for name in BLIND)
        foreseen += early[0]["hindsight"] != early[1]["hindsight"]
    assert foreseen >= 2


@pytest.mark.parametrize("seed", range(6))
def test_a_true_forecast_is_as_good_as_hindsight(seed):
    roads = random_roads(seed)
    rows = random_timeline(seed, roads, closures=False)
    result = durations(tw.simulate(at_nodes(*NODES), map_of(roads), traffic=rows, forecast=rows))
    assert result["forecast"] == pytest.approx(result["hindsight"], rel=0.01)


def test_each_policy_on_a_jam_that_starts_while_driving():
    roads = map_of({("A", "B"): 100, ("B", "C"): 100, ("B", "D"): 80, ("D", "C"): 80, ("A", "C"): 220})
    jam = [{"time": 50, "from": "B", "to": "C", "seconds": 900}]
    result = tw.simulate(at_nodes("A", "C"), roads, end="C", traffic=jam, forecast=jam)
    assert durations(result) == {
        "static": 1000,
        "its-tsp": 1000,
        "replan": 260,
        "forecast": 220,
        "hindsight": 220,
    }
    unwarned = tw.simulate(at_nodes("A", "C"), roads, end="C", traffic=jam, forecast=[], min_gain=800)
    assert (durations(unwarned)["replan"], durations(unwarned)["forecast"]) == (1000, 260)
    with_a_stop = tw.simulate(at_nodes("A", "B", "C"), roads, end="C", traffic=jam)
    assert (durations(with_a_stop)["static"], durations(with_a_stop)["its-tsp"]) == (1000, 260)


def test_a_forecast_closure_that_never_comes_is_corrected():
    roads = map_of({("A", "B"): 100, ("B", "C"): 100, ("B", "D"): 500, ("D", "C"): 500})
    closure = [{"time": 50, "from": "B", "to": "C", "speed": 0}]
    assert (
        durations(tw.simulate(at_nodes("A", "C"), roads, end="C", traffic=[], forecast=closure))["forecast"]
        == 200
    )


def test_every_policy_waits_for_the_only_road_to_open():
    rows = [{"from": "B", "to": "C", "speed": 0}, {"time": 500, "from": "B", "to": "C", "seconds": 10}]
    result = tw.simulate(at_nodes("A", "B", "C"), map_of(both_ways(AB=10, BC=10)), traffic=rows, forecast=[])
    assert set(durations(result).values()) == {530}


def test_a_vehicle_on_a_road_that_closes_for_good_is_stranded():
    roads, rows = map_of(both_ways(AB=100, AC=60, CB=60)), [{"time": 50, "from": "A", "to": "B", "speed": 0}]
    result = tw.simulate(at_nodes("A", "B"), roads, traffic=rows)
    assert durations(result) == dict.fromkeys(BLIND) | {"hindsight": 220}
    with pytest.raises(tw.InfeasibleError, match="strand"):
        tw.simulate(at_nodes("A", "B"), roads, traffic=rows, policies=BLIND)


def test_a_policy_that_can_only_wait_for_ever_gives_up():
    rows = [{"time": 15, "from": "B", "to": "C", "speed": 0}, {"from": "A", "to": "D", "seconds": 99}]
    roads, stops = map_of(both_ways(AB=20, BC=10, AD=10)), at_nodes("A", "C")
    with pytest.raises(tw.InfeasibleError, match="strand"):
        tw.simulate(stops, roads, traffic=rows, forecast=[], policies=BLIND)


def test_the_example_town_rewards_planning_again():
    result = tw.simulate(
        town_stops(), tw.RoadMap.example(), traffic=town_traffic(), forecast=town_forecast(), depart=DEPART
    )
    seconds = durations(result)
    assert seconds["hindsight"] - 1e-6 <= seconds["replan"] < seconds["its-tsp"] < seconds["static"]


def test_past_twelve_stops_hindsight_is_labelled_best_found_and_still_unbeaten():
    town = tw.RoadMap.example()
    result = tw.simulate(
        random_stops(town.network, 20, seed=0), town, traffic=town_traffic(), depart=DEPART, iterations=10
    )
    assert (result.label("hindsight"), result.to_dict()["optimal"]) == ("hindsight (best found)", False)
    assert durations(result)["hindsight"] <= min(durations(result).values()) + 1e-6


def test_policies_that_the_time_limit_cuts_off_are_left_out_with_a_warning():
    with pytest.warns(UserWarning, match="time limit"):
        result = tw.simulate(town_stops(), tw.RoadMap.example(), traffic=town_traffic(), time_limit=0)
    assert list(result.policies) == ["static", "hindsight"]
    assert not result.policies["hindsight"].exact


def its_tsp(roads, rows, stops, **rules):
    return tw.simulate(stops, roads, traffic=rows, policies=["its-tsp"], **rules).policies["its-tsp"]


def test_its_tsp_ignores_a_change_below_its_threshold_but_never_a_closure():
    # From B, the way home takes 10 s directly, and 12 s through C.
    roads, stops = map_of({("A", "B"): 10, ("B", "A"): 10, ("B", "C"): 6, ("C", "A"): 6}), at_nodes("A", "B")

    def seconds(change, **rules):
        return its_tsp(roads, [{"time": 5, "from": "B", "to": "A", **change}], stops, **rules).seconds

    assert [seconds({"seconds": 14}, threshold=share) for share in (0, 0.3, 0.5)] == [22, 22, 24]
    assert [seconds({"seconds": 14}, min_gain=gain) for gain in (1, 3)] == [22, 24]
    assert seconds({"speed": 0}, threshold=1) == seconds({"speed": 0}, min_gain=99) == 22


def test_its_tsp_keeps_within_its_radius_unless_that_cuts_a_stop_off():
    town, stops = tw.RoadMap.example(), at_nodes("45", "46")  # The ends of one block, some 220 m long.

    def passed(speed, **rules):
        rows = [{"from": a, "to": b, "speed": speed} for a, b in [(45, 46), (46, 45)]]
        return its_tsp(town, rows, stops, **rules).route.nodes()[0]

    assert passed(1, radius=150) == ["45", "46"]
    assert passed(1) == passed(1, radius=1000) == passed(0, radius=150) != ["45", "46"]
    with pytest.raises(tw.InputError, match="must hold the stops"):
        passed(1, radius=50)
    with pytest.raises(tw.InputError, match="not among the policies"):
        tw.simulate(stops, town, traffic=[], policies=["static"], radius=150)
