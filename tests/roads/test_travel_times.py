"""Times and streets against a plain Dijkstra's."""

import contextlib
import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import osmium
import pytest

import tourwright as tw
from support import DATA, needs_data
from support.roads import (
    PlainTraffic,
    at_nodes,
    drive,
    map_of,
    random_roads,
)


def plain_matrix(roads, nodes):
    plain = PlainTraffic(roads)
    return [[plain.arrivals(a, 0).get(b, math.inf) for b in nodes] for a in nodes]


@pytest.mark.parametrize("seed", range(8))
def test_times_equal_dijkstras_after_random_updates(seed):
    roads, random = random_roads(seed, nodes=80, extra=60), np.random.default_rng(seed)
    road_map, now, pairs = map_of(roads), dict(roads), list(roads)
    nodes = [str(node) for node in random.choice(80, 10, replace=False)]
    for count in (0, 1, 3, 60, 2, 1):
        for a, b in (pairs[at] for at in random.integers(len(pairs), size=count)):
            now[a, b] = random.choice([math.inf, 0, roads[a, b], float(random.integers(1, 500))])
            if now[a, b] == roads[a, b]:
                road_map.reset([{"from": a, "to": b}])
            else:
                road_map.update([{"from": a, "to": b, "seconds": now[a, b]}])
        assert road_map.problem(at_nodes(*nodes)).matrix.tolist() == plain_matrix(now, nodes)


def test_threads_share_one_map():
    roads = random_roads(1, nodes=60, extra=60)
    road_map, nodes = map_of(roads), ["0", "20", "40"]

    def update_and_ask(pair):
        road_map.update([{"from": pair[0], "to": pair[1], "seconds": 3}])
        return drive(road_map, "0", "30").cost

    with ThreadPoolExecutor(4) as pool:
        assert all(cost > 0 for cost in pool.map(update_and_ask, list(roads)[::2]))
    roads |= dict.fromkeys(list(roads)[::2], 3)
    assert road_map.problem(at_nodes(*nodes)).matrix.tolist() == plain_matrix(roads, nodes)


def test_a_driving_problem_keeps_the_streets_of_its_own_moment_in_any_process():
    road_map = map_of({("A", "B"): 1, ("B", "C"): 1, ("A", "C"): 5, ("C", "A"): 1})
    problem = road_map.problem(at_nodes("A", "C"))
    road_map.update([{"from": "A", "to": "B", "speed": 0}])
    for copy in (pickle.loads(pickle.dumps(problem)), problem):
        tour = tw.solve(copy)
        assert (tour.cost, tour.path, tour.problem.unit) == (3, ["A", "B", "C", "A"], "s")


@needs_data
def test_monaco_agrees_with_dijkstra_on_foot_after_updates():
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    road_map = tw.RoadMap.read(DATA / "maps" / "monaco.osm.pbf", profile="foot")
    network, random = road_map.network, np.random.default_rng(0)
    tails, heads = network.road_ends(random.integers(len(network.tail), size=1000))
    rows = [{"from": a, "to": b, "speed": random.uniform(1, 9)} for a, b in zip(tails, heads, strict=True)]
    assert road_map.update(rows) == (1000, [])
    # Roads that serve only a stop on them are closed, since a plain search knows nothing of those.
    serving = np.flatnonzero((network.turns.inward != np.arange(network.link_count))[network.link])
    gated = [
        str(node.id)
        for node in osmium.FileProcessor(str(DATA / "maps" / "monaco.osm.pbf"), osmium.osm.NODE)
        if "barrier" in node.tags or "access" in node.tags
    ]
    road_map.weights.set(
        [*serving, *np.flatnonzero(np.isin(network.head, network.nodes_named(gated)))], np.inf
    )
    nodes = random.choice(network.node_count, 20, replace=False)
    edges = np.column_stack([network.tail, network.head])
    order = np.argsort(road_map.weights.seconds)
    order = order[np.unique(edges[order], axis=0, return_index=True)[1]]
    graph = csr_array(
        (road_map.weights.seconds[order] + 1e-12, edges[order].T), shape=(network.node_count,) * 2
    )
    expected = dijkstra(graph, indices=nodes)[:, nodes]
    assert np.isfinite(expected).mean() > 0.5
    assert road_map.problem(at_nodes(*network.ids[nodes])).matrix == pytest.approx(expected, abs=0.05)


@needs_data
def test_no_route_makes_a_turn_that_andorra_bans():
    path = DATA / "maps" / "andorra.osm.pbf"
    road_map, ways, tried = tw.RoadMap.read(path), {}, 0
    for item in osmium.FileProcessor(str(path), osmium.osm.WAY | osmium.osm.RELATION):
        if item.is_way():
            ways[item.id] = [str(node.ref) for node in item.nodes]
        elif item.tags.get("restriction", "").startswith("no_") and "except" not in item.tags:
            roles = {member.role + member.type: member.ref for member in item.members}
            if {"fromw", "vian", "tow"} <= roles.keys() and {roles["fromw"], roles["tow"]} <= ways.keys():
                via = str(roles["vian"])
                before, after = (
                    ways[roles[role]][1 if ways[roles[role]][0] == via else -2] for role in ("fromw", "tow")
                )
                with contextlib.suppress(tw.TourwrightError):
                    passed = drive(road_map, before, after).nodes()[0]
                    assert (before, via, after) not in zip(passed, passed[1:], passed[2:], strict=False)
                    tried += 1
    assert tried >= 10
