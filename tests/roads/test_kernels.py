import itertools
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.roads import map_of, random_roads, random_timeline
from tourwright.model._kernels import Deadline
from tourwright.readers.traffic.speeds import load_traffic
from tourwright.roads._kernels import Contraction, Metric, TimedRoads, contract
from tourwright.roads.network import places
from tourwright.roads.traffic.timed_roads import TimedNetwork, TimedRound
from tourwright.schedule._kernels import TimedTable

pytestmark = pytest.mark.kernels


def ints(*values):
    return np.array(values, dtype=np.int32)


def reals(*values):
    return np.array(values, dtype=np.float64)


TURNS = {"first": ints(0, 1), "head": ints(0)}
SHAPE = TURNS | {"order": ints(0), "rows": ints(0, 0), "upward": ints(0), "ends": ints()}
ROAD = TURNS | {"delay": reals(0), "fixed": reals(0), "vertex_link": ints(0), "link_first": ints(0, 1)}
ROAD |= {"own": reals(5), "seconds": reals(5), "segments": ints(0), "times": reals(1), "values": reals(2)}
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
        {"head": ints(-1)},
        {"head": ints(2**30)},
        {"head": ints()},
        {"first": ints(0, 2)},
        {"delay": reals()},
        {"fixed": reals(-1)},
        {"vertex_link": ints(1)},
        {"own": reals()},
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
        TimedRoads(**ROAD).search(reals((0, 0, 0, 0)), reals(spot), 1, 1, 0, True)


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
        table.best_order(0, start, Deadline(math.inf)),
        table.descend(start, 0, 0, size, 30, Deadline(math.inf)),
        start,
    )
    finishes = [table.finish(order, 0) for order in orders]
    assert finishes == sorted(finishes)


@given(st.integers(0, 10_000), st.integers(1, 25))
def test_the_hierarchy_agrees_with_dijkstra_in_any_order_of_contraction(seed, size):
    random = np.random.default_rng(seed)
    tails, heads = random.integers(size, size=(2, 3 * size), dtype=np.int32)
    tails.sort()
    first = tails.searchsorted(np.arange(size + 1)).astype(np.int32)
    order = random.permutation(size).astype(np.int32)
    shape = Contraction(first, heads, order, *contract(first, heads, order))
    metric, every = Metric(shape), np.arange(size)
    for _ in range(2):
        # Past 32 bits, with free and closed arcs.
        weights = random.choice([0, 1, 2, 3, 5, 2.0**40, math.inf], len(tails))
        metric.customize(weights)
        metric = Metric(shape, weights, metric.weights())
        graph = nx.MultiDiGraph()
        graph.add_nodes_from(range(size))
        graph.add_weighted_edges_from(zip(tails.tolist(), heads.tolist(), weights.tolist(), strict=True))
        known = dict(nx.all_pairs_dijkstra_path_length(graph))
        ends = np.column_stack([every, every, np.zeros(size)])
        table = metric.table(ends, ends, size, size).reshape(size, size)
        assert table.tolist() == [[known[a].get(b, math.inf) for b in range(size)] for a in range(size)]
        goals = random.integers(size, size=size)
        costs, found, vertices = metric.paths(ends, np.column_stack([every, goals, np.zeros(size)]), size)
        assert costs.tolist() == table[every, goals].tolist()
        for source, path in enumerate(np.split(vertices, np.cumsum(found[:-1, 2]))):
            if costs[source] < math.inf:
                arcs = [graph[a][b].values() for a, b in itertools.pairwise(path.tolist())]
                assert (path[0], path[-1]) == (source, goals[source])
                assert sum(min(arc["weight"] for arc in several) for several in arcs) == costs[source]


@pytest.mark.parametrize(
    "fault",
    [
        {"order": ints(1)},
        {"order": ints()},
        {"head": ints(1)},
        {"first": ints()},
        {"rows": ints(0, 1)},
        {"upward": ints(1)},
        {"rows": ints(0, 1), "ends": ints(0)},
    ],
)
def test_an_unsound_contraction_is_refused(fault):
    with pytest.raises(ValueError):
        Contraction(**SHAPE | fault)


@pytest.mark.parametrize("end", [(1, 0, 0), (0, 1, 0), (0, 0, -1), (0, math.nan, 0), (0, 0, math.nan)])
def test_ends_off_the_hierarchy_are_refused(end):
    metric = Metric(Contraction(**SHAPE))
    metric.customize(reals(1))
    with pytest.raises(ValueError):
        metric.table(reals(end), reals((0, 0, 0)), 1, 1)
