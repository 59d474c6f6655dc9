"""The answer to a problem."""

import itertools
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from tourwright.model.arrays import Floats, Nodes
from tourwright.model.ids import pick
from tourwright.model.problem import Problem
from tourwright.model.results.base import Answer
from tourwright.model.values import plain_number


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Tour(Answer):
    """Stops in visiting order. A closed tour does not repeat its start at the end."""

    _kind = "tour"
    problem: Problem
    positions: Nodes  # `order` as an array.
    history: tuple[tuple[float, float], ...] = ()  # (seconds, cost) at each improvement.
    bound_history: tuple[tuple[float, float], ...] = ()  # (seconds, lower bound) at each rise.
    details: dict[str, Any] = field(default_factory=dict)  # What only this method reports, as JSON values.

    @cached_property
    def order(self) -> list[int]:
        """0-based positions in the problem."""
        return list(self.positions.tolist())

    @cached_property
    def ids(self) -> list[str]:
        """The stops' ids, in order."""
        return list(pick(self.problem.ids, self.positions))

    @property
    def keys(self) -> list[Hashable]:
        """The user's own dictionary keys or graph nodes, in order. For other input, the ids."""
        keys = self.problem.keys
        return list(self.ids) if keys is None else [keys[position] for position in self.order]

    @property
    def path(self) -> list[Hashable]:
        """Every node of a graph that the tour walks through, and the start again at the end of a loop."""
        if self.problem.trace is None or len(self.order) == 1:
            return self.keys + self.keys[:1] * (self.closed and len(self.order) > 1)
        stops = self.order + self.order[:1] * self.closed
        legs = [self.problem.trace(*ends).nodes for ends in itertools.pairwise(stops)]
        return [*legs[0][:1], *(node for nodes in legs for node in nodes[1:])]

    @property
    def unvisited(self) -> Nodes:
        """The positions of the stops that it leaves out."""
        return np.delete(np.arange(len(self.problem), dtype=np.int32), self.positions)

    @property
    def legs(self) -> Floats:
        """The cost from each stop to the next."""
        return self.problem.legs(self.positions, closed=self.closed)

    @property
    def gap(self) -> float | None:
        """The most by which the cost can be above the optimum, as a fraction of it."""
        if self.optimal:
            return 0.0
        if self.lower_bound is None or self.lower_bound <= 0:
            return None
        return self.cost / self.lower_bound - 1

    def to_dict(self) -> dict[str, Any]:
        details: dict[str, Any] = {"details": self.details} if self.details else {}
        if self._timetable and self._timetable.skipped:
            details["skipped"] = list(self._timetable.skipped)
        return self._fields(self.ids, self.problem.unit, plain_number) | self.problem.notes() | details

    def _inputs(self) -> list[str | None]:
        return [self.problem.file]

    def __repr__(self) -> str:
        proof = ", optimal" if self.optimal else ""
        return f"<{type(self).__name__}: {len(self.positions)} stops, cost {self.cost:.10g}{proof}>"
