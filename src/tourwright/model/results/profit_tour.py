"""A tour of the stops that were worth visiting."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from tourwright.model.ids import pick
from tourwright.model.results.tour import Tour
from tourwright.model.values import plain_number


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ProfitTour(Tour):
    """`cost` is the travel alone. `lower_bound` bounds `objective`, where that is minimised."""

    prize: float  # The start's included.
    penalty: float = 0.0  # Of the skipped stops.
    service: float = 0.0  # Seconds spent at the stops, where cost is time.
    goal: str  # "budget", "quota" or "net".
    limit: float | None = None  # The budget or the quota.
    objective: float  # Under a budget, the prize. Otherwise cost + service + penalty, less the prize if net.
    prize_bound: float | None = None  # No tour within the budget collects more.

    @cached_property
    def skipped(self) -> list[int]:
        """0-based positions in the problem."""
        return list(self.unvisited.tolist())

    @cached_property
    def skipped_ids(self) -> list[str]:
        """The ids of the stops that it leaves out."""
        return list(pick(self.problem.ids, self.unvisited))

    @property
    def gap(self) -> float | None:
        """The most by which the objective can miss the optimum, as a fraction of its bound."""
        bound = self.prize_bound if self.goal == "budget" else self.lower_bound
        if self.optimal:
            return 0.0
        return abs(self.objective / bound - 1) if bound else None

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {
            "prize": plain_number(self.prize),
            "penalty": plain_number(self.penalty),
            "skipped": self.skipped_ids,
            "service": plain_number(self.service),
            "goal": self.goal,
            "limit": None if self.limit is None else plain_number(self.limit),
            "objective": plain_number(self.objective),
            "prize_bound": None if self.prize_bound is None else plain_number(self.prize_bound),
        }

    def __repr__(self) -> str:
        stops = f"{len(self.positions)} of {len(self.problem)} stops"
        proof = ", optimal" if self.optimal else ""
        return f"<ProfitTour: {stops}, cost {self.cost:.10g}, prize {self.prize:.10g}{proof}>"
