"""Legs and rounds in random towns, against a search that remembers the last few nodes."""

import heapq
import itertools
import math
from dataclasses import replace
from functools import cache

import networkx as nx
import numpy as np
import pytest

import tourwright as tw
from support.roads import STREET, assert_adds_up, at_nodes, write_osm
from tourwright.roads.network.profiles import MODES
from tourwright.roads.network.streets import Delays

TURN_ROUND, MEMORY, SIDE = 15, 6, 5


@pytest.fixture(autouse=True)
def _only_turning_round_delays(monkeypatch):
    monkeypatch.setitem(MODES, "car", replace(MODES["car"], delays=Delays(0, 0, 0, (TURN_ROUND,) * 5)))


class Town:
    """A grid with bends in its streets, one-way streets, and restrictions via nodes and via ways."""

    def __init__(self, seed, path):
        self.random = random = np.random.default_rng(seed)
        self.nodes = {1 + x + SIDE * y: (100 * x, 100 * y) for x in range(SIDE) for y in range(SIDE)}
        self.ways, self.roads, self.banned = [], {}, set()
        for a, b in itertools.combinations(list(self.nodes), 2):
            if math.dist(self.nodes[a], self.nodes[b]) == 100 and random.random() < 0.9:
                chain = [a, *range(len(self.nodes) + 1, len(self.nodes) + 1 + random.integers(3)), b]
                for step, bend in enumerate(chain[1:-1], 1):
                    point = np.linspace(self.nodes[a], self.nodes[b], len(chain))[step]
                    self.nodes[bend] = tuple(point + random.uniform(-9, 9, 2))
                oneway = str(random.choice(["no"] * 6 + ["yes", "-1"]))
                self.ways.append((chain, STREET | {"oneway": oneway}))
                for u, v in itertools.pairwise(chain):
                    for tail, head in {"no": [(u, v), (v, u)], "yes": [(u, v)], "-1": [(v, u)]}[oneway]:
                        self.roads.setdefault(tail, {})[head] = math.dist(self.nodes[u], self.nodes[v]) / 10
        rules = [rule for count in (2, 3) * 8 if (rule := self.restrict(count))]
        self.map = tw.RoadMap.read(write_osm(path, self.nodes, self.ways, rules), cache=False)
        self.arrivals = cache(self.arrivals)

    def ways_from(self, node):
        chains = ((way, chain[::step]) for way, (chain, _) in enumerate(self.ways, 1) for step in (1, -1))
        return [
            (way, chain) for way, chain in chains if chain[0] == node and chain[1] in self.roads.get(node, ())
        ]

    def restrict(self, count):
        """Along a random drive over so many ways."""
        node, drive = 1 + self.random.integers(SIDE * SIDE), []
        for _ in range(count):
            if not (onward := [each for each in self.ways_from(node) if each[0] not in dict(drive)]):
                return None
            drive.append(onward[self.random.integers(len(onward))])
            node = drive[-1][1][-1]
        run = (*drive[0][1][-2:], *(node for _, chain in drive[1:-1] for node in chain[1:]))
        only = count == 2 and self.random.random() < 0.3
        self.banned |= {(*run, head) for head in self.roads[run[-1]] if (head == drive[-1][1][1]) != only}
        via = run[-1] if count == 2 else [drive[1][0]]
        return drive[0][0], via, drive[-1][0], {"restriction": "only_left_turn" if only else "no_left_turn"}

    def onward(self, passed):
        for head, seconds in self.roads.get(passed[-1], {}).items():
            run = (*passed, head)
            if passed[-2:-1] != (head,) and self.banned.isdisjoint(run[at:] for at in range(len(run))):
                yield run[1 - MEMORY :], seconds

    def arrivals(self, passed):
        """From each last few nodes to the seconds, for a vehicle that never turns round."""
        times, queue = {}, [(0.0, passed)]
        while queue:
            time, passed = heapq.heappop(queue)
            if passed not in times:
                times[passed] = time
                for run, seconds in self.onward(passed):
                    heapq.heappush(queue, (time + seconds, run))
        return times

    def stops(self, count):
        """Bends that can be reached and left without turning round, however the vehicle came there."""
        runs = {run for node in self.nodes for run in self.arrivals((node,)) if len(run) == MEMORY - 1}
        graph = nx.DiGraph((run, after) for run in runs for after, _ in self.onward(run))
        core = max(nx.strongly_connected_components(graph), key=len)
        trapped = runs - core - nx.ancestors(graph, next(iter(core)))
        steps = {run[-2:] for run in core} - {run[-2:] for run in trapped}
        bends = [
            bend
            for bend in range(SIDE * SIDE + 1, len(self.nodes) + 1)
            if all((tail, bend) in steps for tail in self.roads if bend in self.roads[tail])
        ]
        return self.random.choice(bends, count, replace=False).tolist()

    def best(self, visits):
        now = {(visits[0],): 0.0}
        for stop in visits[1:]:
            after = {}
            for passed, time in now.items():
                setting_out = [(passed, time)]
                if len(passed) > 1 and (back := self.roads[passed[-1]].get(passed[-2])):
                    setting_out.append(((passed[-1], passed[-2]), time + TURN_ROUND + back))
                for start, clock in setting_out:
                    for run, seconds in self.arrivals(start).items():
                        if run[-1] == stop:
                            after[run] = min(after.get(run, math.inf), clock + seconds)
            now = after
        return min(now.values())


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_legs_and_rounds_are_the_fastest_legal_drives(seed, timed, tmp_path):
    town = Town(seed, tmp_path / "town.osm")
    stops = town.stops(5)
    expected = np.array([[town.best([a, b]) for b in stops] for a in stops])
    assert town.map.problem(at_nodes(*stops)).matrix == pytest.approx(expected, abs=0.02)
    # A change long after the trip sends it through the other search without altering a time.
    later = [{"from": stops[0], "to": next(iter(town.roads[stops[0]])), "time": 80_000, "speed": 1}] * timed
    route = tw.route(at_nodes(*stops), town.map, traffic=later, exact=True)
    least = min(town.best([stops[0], *order, stops[0]]) for order in itertools.permutations(stops[1:]))
    assert (route.cost, route.optimal) == (pytest.approx(least, abs=0.05), True)
    assert_adds_up(route)
    passed = [stops[0], *(int(node) for leg in route.nodes() for node in leg[1:])]
    assert town.banned.isdisjoint(
        tuple(passed[a:b]) for a, b in itertools.combinations(range(len(passed) + 1), 2)
    )
    turned = sum(a == c for a, c in zip(passed, passed[2:], strict=False))
    assert route.cost == pytest.approx(route.meters / 10 + TURN_ROUND * turned)
