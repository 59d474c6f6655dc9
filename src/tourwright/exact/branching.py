"""Chooses the link to branch on: the one whose two branches are expected to raise the bound most.

Expectations come from a few trial pivots, and are reused once a link has been tried often enough.
Achterberg, Koch and Martin 2005, "Branching rules revisited".
"""

import numpy as np

from tourwright.exact.relaxation import Relaxation
from tourwright.model._kernels import Deadline
from tourwright.model.arrays import Floats

WHOLE = 1e-6  # A value this near to 0 or 1 is not fractional.
MOST_PROBES = 8
PROBE_PIVOTS = 40
RELIABLE_PROBES = 2


class Brancher:
    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation = relaxation
        # Gains for each unit that a link's value moves, down and up.
        self._rates: dict[int, list[Floats]] = {}

    def choose(self, values: Floats, room: float, deadline: Deadline) -> int | None:
        """A link whose value is fractional, if any is. No gain counts for more than `room`."""
        relaxation, simplex = self._relaxation, self._relaxation.simplex
        columns = np.flatnonzero((values > WHOLE) & (values < 1 - WHOLE))
        if len(columns) == 0:
            return None
        # Whether to visit a stop matters more than how.
        loops = columns[relaxation.network.is_loop[relaxation.columns[columns]]]
        columns = loops if len(loops) else columns
        links = relaxation.columns[columns].tolist()
        moves = np.column_stack([values[columns], 1 - values[columns]])
        scores = _score(self._expected_rates(links) * moves)
        basis, objective = simplex.basis(), simplex.objective()
        ranked = np.argsort(-scores, kind="stable").tolist()
        unsure = [index for index in ranked if len(self._rates.get(links[index], ())) < RELIABLE_PROBES]
        scores[unsure[MOST_PROBES:]] = -1
        for index in unsure[:MOST_PROBES]:
            after = [simplex.probe(columns[index], value, basis, PROBE_PIVOTS, deadline) for value in (0, 1)]
            gains = np.clip(np.array(after) - objective, 0, min(room * relaxation.scale, 1e9))
            self._rates.setdefault(links[index], []).append(gains / moves[index])
            scores[index] = _score(gains)
        return int(links[np.argmax(scores)])

    def _expected_rates(self, links: list[int]) -> Floats:
        known = {link: np.mean(self._rates[link], axis=0) for link in links if link in self._rates}
        usual = np.mean(list(known.values()), axis=0) if known else np.ones(2)
        return np.array([known.get(link, usual) for link in links])


def _score(gains: Floats) -> Floats:
    return np.asarray(np.maximum(gains, 1e-6).prod(axis=-1))
