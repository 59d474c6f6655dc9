"""Map matching: the streets that a vehicle drove between its fixes.

The model is that of Newson and Krumm, "Hidden Markov Map Matching Through Noise and Sparseness": each visit
may be on any street near it, and the likeliest sequence keeps close to the fixes without driving far. Here a
transition costs its length, so one Dijkstra search from all of a visit's candidates is a step of Viterbi's.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tourwright.model.errors import InputError
from tourwright.probes.fixes import LONGEST_GAP, SAME_PLACE, TOP_SPEED, Visit, meters_between
from tourwright.roads.network.graph import Network
from tourwright.roads.network.paths import Path, without_stills
from tourwright.roads.network.ragged import Groups

SEARCH_RADIUS = 50.0  # Metres from a fix to its street.
MOST_CANDIDATES = 10
NOISE = 3.0  # A street d metres from its fix costs as much as driving (d / NOISE)² metres further.
BEAM = 250.0  # Metres of cost behind the best candidate at which another is given up.
MOST_SKIPPED = 1  # Visits in a row that fit nowhere, before the trace is taken to be broken.


class Drive(NamedTuple):
    start: float
    end: float
    path: Path


class _Candidate(NamedTuple):
    link: int
    point: float  # Segment plus fraction.
    offset: float  # Metres from the start of the link.
    misfit: float


class _State(NamedTuple):
    """The cheapest way to be at one candidate."""

    cost: float
    visit: Visit
    at: _Candidate
    previous: "_State | None" = None
    between: list[int] | None = None  # The links driven whole. None if it never left its link.


class Matcher:
    def __init__(self, network: Network) -> None:
        if network.lat_lon is None:
            raise InputError("the map has no coordinates, so GPS fixes cannot be matched to it")
        self._network = network
        self._odometer = np.append(0.0, np.cumsum(network.meters))
        lengths = np.diff(self._odometer[network.link_first])
        # Vehicles do make turns that they should not, so the search runs from junction to junction.
        tails, heads = network.tail[network.link_first[:-1]], network.head[network.link_first[1:] - 1]
        leaving = Groups.of(tails, network.node_count)
        # Memory views give plain Python numbers, several times as fast as NumPy's scalars, and copy nothing.
        self._first, self._arcs = leaving.first.data, leaving.members.data
        self._tails, self._heads, self._lengths = tails.data, heads.data, lengths.data

    def match(self, visits: Sequence[Visit]) -> list[Drive]:
        """The drives between visits, in order. Gaps, parking and stretches that fit no road are left out."""
        drives: list[Drive] = []
        states: list[_State] = []
        position = skipped = 0
        while position < len(visits):
            visit = visits[position]
            candidates = self._candidates(visit)
            if not states:
                states = [_State(candidate.misfit, visit, candidate) for candidate in candidates]
            elif reached := self._step(states, visit, candidates):
                states, skipped = reached, 0
            elif skipped < MOST_SKIPPED and not visit.parked and position + 1 < len(visits):
                skipped += 1
            else:
                drives += self._drives(states)
                states, position, skipped = [], position - skipped - 1, 0
            position += 1
        return drives + self._drives(states)

    def _candidates(self, visit: Visit) -> list[_Candidate]:
        network = self._network
        near = network.index.near(visit.lat, visit.lon, SEARCH_RADIUS)
        links = network.link[near.segments]
        nearest = np.sort(np.unique(links, return_index=True)[1])[:MOST_CANDIDATES]
        links, segments, fractions = links[nearest], near.segments[nearest], near.fractions[nearest]
        offsets = self._odometer[segments] - self._odometer[network.link_first[links]]
        offsets += fractions * network.meters[segments]
        columns = (links, segments + fractions, offsets, (near.meters[nearest] / NOISE) ** 2)
        return [_Candidate(*row) for row in zip(*(column.tolist() for column in columns), strict=True)]

    def _step(self, states: list[_State], visit: Visit, candidates: list[_Candidate]) -> list[_State]:
        last = states[0].visit
        seconds, straight = visit.arrived - last.left, meters_between(last, visit)
        longest = min(TOP_SPEED * seconds + 2 * SAME_PLACE, 2 * straight + BEAM)
        if seconds > LONGEST_GAP or straight > longest or not candidates:
            return []
        reached: dict[int, _State] = {}
        for state in states:
            for candidate in candidates:
                # Noise can make a slow vehicle seem to roll back a little.
                ahead = candidate.offset - state.at.offset
                if candidate.link == state.at.link and -SAME_PLACE <= ahead <= longest:
                    cost = state.cost + abs(ahead) + candidate.misfit
                    reached[candidate.link] = _State(cost, visit, candidate, state)
        limit = min(state.cost for state in states) + longest
        entries: dict[int, list[_Candidate]] = {}
        for candidate in candidates:
            entries.setdefault(self._tails[candidate.link], []).append(candidate)
        best = min((state.cost for state in reached.values()), default=math.inf)
        for cost, vertex, origin, parents in self._search(states):
            if not entries or cost > min(limit, best + BEAM):
                break
            for candidate in entries.pop(vertex, ()):
                total = cost + candidate.offset + candidate.misfit
                rival = reached.get(candidate.link)
                if cost + candidate.offset <= limit and (rival is None or total < rival.cost):
                    between = self._links_to(vertex, parents)
                    reached[candidate.link] = _State(total, visit, candidate, states[origin], between)
                    best = min(best, total)
        return [state for state in reached.values() if state.cost <= best + BEAM]

    def _search(self, states: list[_State]) -> Iterator[tuple[float, int, int, dict[int, int]]]:
        """Vertices by rising cost, each with the state that it is reached from and the arcs so far."""
        first, arcs, heads, lengths = self._first, self._arcs, self._heads, self._lengths
        heap = [
            (state.cost + lengths[state.at.link] - state.at.offset, heads[state.at.link], origin, -1)
            for origin, state in enumerate(states)
        ]
        heapq.heapify(heap)
        parents: dict[int, int] = {}
        while heap:
            cost, vertex, origin, parent = heapq.heappop(heap)
            if vertex in parents:
                continue
            parents[vertex] = parent
            yield cost, vertex, origin, parents
            for arc in arcs[first[vertex] : first[vertex + 1]]:
                if heads[arc] not in parents:
                    heapq.heappush(heap, (cost + lengths[arc], heads[arc], origin, arc))

    def _links_to(self, vertex: int, parents: dict[int, int]) -> list[int]:
        arcs = []
        while (arc := parents[vertex]) >= 0:
            arcs.append(arc)
            vertex = self._tails[arc]
        return arcs[::-1]

    def _drives(self, states: list[_State]) -> list[Drive]:
        drives = []
        state = min(states, key=lambda state: state.cost, default=None)
        while state is not None and (previous := state.previous) is not None:
            if state.between is None:
                spans = np.array([[previous.at.point, state.at.point]])
            else:
                spans = self._network.link_spans(np.array([previous.at.link, *state.between, state.at.link]))
                spans[0, 0], spans[-1, 1] = previous.at.point, state.at.point
            if len(path := without_stills(spans)) and not previous.visit.parked:
                drives.append(Drive(previous.visit.arrived, state.visit.arrived, path))
            state = previous
        return drives[::-1]
