"""Chooses what to branch on: the link or set whose two branches are expected to raise the bound most.

Expectations come from a few trial pivots, and are reused once a link has been tried often enough.
Achterberg, Koch and Martin 2005, "Branching rules revisited". A set is entered once, or more often:
Clochard and Naddef 1993, "Using path inequalities in a branch and cut code for the symmetric traveling
salesman problem".
"""

import numpy as np

from tourwright.exact._kernels import CutPool
from tourwright.exact.relaxation import Relaxation
from tourwright.model._kernels import Deadline
from tourwright.model.arrays import Floats, Nodes

WHOLE = 1e-6  # A value this near to 0 or 1 is not fractional.
PROBED_LINKS, PROBED_SETS = 4, 6
PROBE_PIVOTS = 30
RELIABLE_PROBES = 2


class Probes:
    """Tries both sides of a choice from the present solution. No gain counts for more than `room`."""

    def __init__(self, relaxation: Relaxation, objective: float, room: float, deadline: Deadline) -> None:
        self._relaxation, self._objective, self._deadline = relaxation, objective, deadline
        self._basis, self._room = relaxation.simplex.basis(), min(room * relaxation.scale, 1e9)

    def of_link(self, column: Nodes) -> Floats:
        simplex, gains = self._relaxation.simplex, []
        for value in (np.zeros(1), np.ones(1)):
            simplex.set_bounds(column, value, value)
            try:
                gains.append(self._gain())
            finally:
                simplex.set_bounds(column, np.zeros(1), np.ones(1))
        return np.array(gains)

    def of_set(self, subtour: int) -> Floats:
        gains = []
        for once in (True, False):
            self._relaxation.hold(subtour, once)
            try:
                gains.append(self._gain())
            finally:
                self._relaxation.hold(subtour, once, release=True)
        return np.array(gains)

    def _gain(self) -> float:
        after = self._relaxation.simplex.probe(self._basis, PROBE_PIVOTS, self._deadline)
        return min(max(after - self._objective, 0), self._room)


class Brancher:
    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation = relaxation
        # Gains for each unit that a link's value moves, down and up.
        self._rates: dict[int, list[Floats]] = {}

    def choose(self, values: Floats, duals: Floats, room: float, deadline: Deadline) -> int | CutPool | None:
        """A link, or a set's subtour inequality, if any value is fractional."""
        relaxation = self._relaxation
        columns = np.flatnonzero((values > WHOLE) & (values < 1 - WHOLE)).astype(np.int32)
        if len(columns) == 0:
            return None
        objective, sets = relaxation.simplex.objective(), self._odd_sets(values, duals)
        relaxation.add_cuts(sets)
        probes = Probes(relaxation, objective, room, deadline)
        link, score = self._best_link(values, columns, probes)
        scores = [float(_score(probes.of_set(subtour))) for subtour in sets.tolist()]
        return relaxation.pool.only(sets[[np.argmax(scores)]]) if max(scores, default=0) > score else link

    def _odd_sets(self, values: Floats, duals: Floats) -> Nodes:
        relaxation = self._relaxation
        if relaxation.network.has_loops:
            return np.zeros(0, np.int32)
        of_cuts = duals[len(duals) - len(relaxation.cuts) :]
        sets = relaxation.pool.odd_sets(relaxation.point(values), relaxation.cuts, of_cuts, PROBED_SETS)
        return np.setdiff1d(sets, relaxation.ruled)

    def _best_link(self, values: Floats, columns: Nodes, probes: Probes) -> tuple[int, float]:
        relaxation = self._relaxation
        # Whether to visit a stop matters more than how.
        loops = columns[relaxation.network.is_loop[relaxation.columns[columns]]]
        columns = loops if len(loops) else columns
        links = relaxation.columns[columns].tolist()
        moves = np.column_stack([values[columns], 1 - values[columns]])
        scores = _score(self._expected_rates(links) * moves)
        ranked = np.argsort(-scores, kind="stable").tolist()
        unsure = [index for index in ranked if len(self._rates.get(links[index], ())) < RELIABLE_PROBES]
        most = PROBED_LINKS + PROBED_SETS * relaxation.network.has_loops
        scores[unsure[most:]] = -1
        for index in unsure[:most]:
            gains = probes.of_link(columns[[index]])
            self._rates.setdefault(links[index], []).append(gains / moves[index])
            scores[index] = _score(gains)
        return int(links[np.argmax(scores)]), float(scores.max())

    def _expected_rates(self, links: list[int]) -> Floats:
        known = {link: np.mean(self._rates[link], axis=0) for link in links if link in self._rates}
        usual = np.mean(list(known.values()), axis=0) if known else np.ones(2)
        # Of links that were never tried, the dearer ones tend to matter more.
        weights = np.sqrt(np.abs(self._relaxation.costs[links])) + 1e-300
        untried = np.outer(weights / weights.mean(), usual)
        return np.array([known.get(link, rates) for link, rates in zip(links, untried, strict=True)])


def _score(gains: Floats) -> Floats:
    return np.asarray(np.maximum(gains, 1e-6).prod(axis=-1))
