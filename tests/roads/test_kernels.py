import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.roads import map_of, random_roads, random_timeline
from tourwright.model._kernels import Deadline
from tourwright.readers.traffic.speeds import load_traffic
from tourwright.roads._kernels import TimedRoads
from tourwright.roads.network import places
from tourwright.roads.traffic.timed_roads import TimedNetwork, TimedRound
from tourwright.schedule._kernels import TimedTable

pytestmark = pytest.mark.kernels


def ints(*values):
    return np.array(values, dtype=np.int32)


def reals(*values):
    return np.array(values, dtype=np.float64)


ROAD = {"arc_tail": ints(0), "arc_head": ints(1), "link_first": ints(0, 1), "seconds": reals(5)}
ROAD |= {"segments": ints(0), "times": reals(1), "values": reals(2)}
TABLE = {"first": np.arange(5), "departures": np.zeros(4), "arrivals": np.ones(4), "service": np.zeros(2)}


@given(st.integers(0, 1000), st.floats(0, 500), st.floats(0, 200), st.floats(0, 1))
def test_a_search_with_slack_bounds_every_departure_in_its_window(seed, time, slack, share):
    roads = random_roads(seed)
    road_map = map_of(roads)
    network = road_map.network
    timed = TimedNetwork(
        network, network.seconds, load_traffic(random_timeline(seed, roads), road_map.network), 0
    )
    trip = TimedRound(timed, [places.at_node(network, node) for node in range(12)], np.zeros(12), 0)
    later = trip.durations(0, time + share * slack)
    assert (trip.durations(0, time, slack=slack) <= later + 1e-6).all()
    assert (trip.durations(0, time) <= later + share * slack + 1e-6).all()


@pytest.mark.parametrize(
    "fault",
    [
        {"arc_head": ints(-1)},
        {"arc_head": ints(2**30)},
        {"arc_head": ints()},
        {"link_first": ints(0, 2)},
        {"link_first": ints()},
        {"seconds": reals(math.nan)},
        {"segments": ints(1)},
        {"times": reals(math.nan)},
        {"times": reals()},
        {"values": reals(-1)},
    ],
)
def test_unsound_roads_are_refused(fault):
    with pytest.raises(ValueError):
        TimedRoads(**ROAD | fault)


@pytest.mark.parametrize(
    "spot", [(1, 0, 0), (0, 1, 0), (0, -1, 0), (0, 0, 1.5), (0, 0, math.nan), (0, math.nan, 0)]
)
def test_spots_off_the_roads_are_refused(spot):
    with pytest.raises(ValueError):
        TimedRoads(**ROAD).search(reals((0, 0, 0)), reals(spot), 1, 1, 0, 0, True)


@pytest.mark.parametrize(
    "fault",
    [
        {"first": np.array([0, 9, 2, 3, 4])},
        {"first": np.arange(4)},
        {"arrivals": np.full(4, np.inf)},
        {"service": np.zeros(1)},
    ],
)
def test_unsound_tables_are_refused(fault):
    with pytest.raises(ValueError):
        TimedTable(**TABLE | fault)


@given(st.integers(0, 1000), st.integers(2, 9))
def test_descent_ends_between_the_optimum_and_its_start(seed, size):
    random = np.random.default_rng(seed)
    departures = np.tile(reals(0, 100, 100, 300), size * size)
    arrivals = np.maximum.accumulate(
        (departures + random.uniform(1, 90, len(departures))).reshape(-1, 4), axis=1
    )
    table = TimedTable(
        np.arange(size * size + 1) * 4, departures, arrivals.ravel(), random.uniform(0, 9, size)
    )
    start = np.arange(size, dtype=np.int32)
    orders = (
        table.best_order(0, Deadline(math.inf)),
        table.descend(start, 0, 0, size, 30, Deadline(math.inf)),
        start,
    )
    finishes = [table.finish(order, 0) for order in orders]
    assert finishes == sorted(finishes)
