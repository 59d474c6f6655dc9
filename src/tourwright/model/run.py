"""One search under way: what a method is given, and where it reports. Each job has a subclass."""

import math
from abc import ABC, abstractmethod
from typing import Any, Generic, TypeVar

from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget
from tourwright.model.ends import Ends
from tourwright.model.problem import Problem
from tourwright.model.progress import Progress

Found = TypeVar("Found")


class Run(ABC, Generic[Found]):
    def __init__(self, problem: Problem, ends: Ends, budget: Budget, target: float | None) -> None:
        self.problem, self.ends, self.target = problem, ends, target
        # Reaching the target stops this search, and must leave the caller's budget running.
        self.budget = budget.capped(math.inf)
        self.details: dict[str, Any] = {}  # What only this method reports, as JSON values.
        self._history: list[tuple[float, float]] = []
        self._bound_history: list[tuple[float, float]] = []

    @abstractmethod
    def start_from(self, order: Nodes) -> None:
        """Takes the stops of an earlier answer. The result is no worse."""

    @abstractmethod
    def progress(self) -> Progress: ...

    @abstractmethod
    def result(self, method: str, *, interrupted: bool = False) -> Found: ...

    def refocus(self) -> bool:
        """If only rounding keeps a finished search from a proof, scales more finely, for another search."""
        return False

    def _answer(self, order: Nodes, method: str) -> dict[str, Any]:
        """The fields that every tour has."""
        return {
            "problem": self.problem,
            "positions": order,
            "closed": self.ends.closed,
            "method": method,
            "seed": self.budget.seed,
            "seconds": self.budget.elapsed(),
        }
