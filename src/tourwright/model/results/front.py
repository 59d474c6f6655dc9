"""The trade-off between cost and prize."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, overload

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.errors import InfeasibleError, import_extra
from tourwright.model.problem import Problem
from tourwright.model.results.base import Result
from tourwright.model.results.profit_tour import ProfitTour
from tourwright.model.values import limit_amount, plain_number

REFERENCE_MARGIN = 1.1


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Front(Sequence[ProfitTour], Result):
    """Tours by rising cost and rising prize, so that none beats another in both."""

    _kind = "front"
    points: tuple[ProfitTour, ...]
    exact: bool = False  # True only when proven: no tour beats a point, and no point is missing.
    interrupted: bool = False  # By Ctrl-C.
    chosen: ProfitTour | None = None  # The point that outputs show in full, if not the knee.
    details: dict[str, Any] = field(default_factory=dict)  # What only this method reports, as JSON values.

    @property
    def problem(self) -> Problem:
        return self.points[0].problem

    @property
    def method(self) -> str:
        return self.points[0].method

    @property
    def seed(self) -> int:
        return self.points[0].seed

    @property
    def seconds(self) -> float:
        return self.points[0].seconds

    @cached_property
    def costs(self) -> Floats:
        """Each point's travel, with its service times where cost is time."""
        return _frozen([point.objective for point in self.points])

    @cached_property
    def prizes(self) -> Floats:
        """Each point's prize."""
        return _frozen([point.prize for point in self.points])

    def within(self, budget: float) -> ProfitTour:
        """The point with the most prize for at most this cost."""
        at = int(np.searchsorted(self.costs, limit_amount(budget, "the budget"), side="right")) - 1
        if at < 0:
            cheapest = plain_number(self.costs[0])
            message = (
                f"the budget of {plain_number(budget)} is below the cheapest point, which costs {cheapest}"
            )
            raise InfeasibleError(message, proven=self.exact)
        return self.points[at]

    def reaching(self, quota: float) -> ProfitTour:
        """The cheapest point with at least this prize."""
        at = int(np.searchsorted(self.prizes, limit_amount(quota, "the quota")))
        if at == len(self):
            richest = plain_number(self.prizes[-1])
            message = (
                f"the quota of {plain_number(quota)} is above the richest point, which collects {richest}"
            )
            raise InfeasibleError(message, proven=self.exact)
        return self.points[at]

    def knee(self) -> ProfitTour:
        """The point farthest above the line between the ends. Past it, prize is dearer than on average."""
        costs, prizes = ((values - values[0]) / (np.ptp(values) or 1) for values in (self.costs, self.prizes))
        return self.points[len(self) - 1 - int(np.argmax((prizes - costs)[::-1]))]

    def hypervolume(self, reference: tuple[float, float] | None = None) -> float:
        """The area that the front dominates, up to the reference's cost and down to its prize.

        By default, that is 1.1 times the dearest point's cost, and a prize of 0.
        """
        moocore = import_extra("moocore", "fronts")
        cost, prize = reference_point([self]) if reference is None else reference
        return float(moocore.hypervolume(np.column_stack([self.costs, -self.prizes]), ref=[cost, -prize]))

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints: one point in full, by default the knee, and then the curve."""
        chosen = self.chosen or self.knee()
        timed = any(point.service for point in self.points)
        points = [
            {"cost": plain_number(point.objective), "prize": plain_number(point.prize), "order": point.ids}
            | ({"service": plain_number(point.service)} if timed else {})
            | (
                {}
                if self.exact or point.lower_bound is None
                else {"lower_bound": plain_number(point.lower_bound)}
            )
            for point in self.points
        ]
        fields = chosen.to_dict() | {
            "cost": plain_number(chosen.objective),
            "exact": self.exact,
            "points": points,
        }
        for unused in ("goal", "limit", "objective", "prize_bound", "penalty"):
            del fields[unused]
        return fields | ({"details": self.details} if self.details else {})

    def _inputs(self) -> list[str | None]:
        return [self.problem.file]

    def __len__(self) -> int:
        return len(self.points)

    @overload
    def __getitem__(self, index: int) -> ProfitTour: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[ProfitTour, ...]: ...
    def __getitem__(self, index: int | slice) -> ProfitTour | tuple[ProfitTour, ...]:
        return self.points[index]

    def __repr__(self) -> str:
        end = f"cost {self.costs[-1]:.10g} and prize {self.prizes[-1]:.10g}"
        return f"<Front: {len(self)} point{'s' * (len(self) != 1)}, up to {end}{', exact' * self.exact}>"


def reference_point(fronts: Iterable[Front]) -> tuple[float, float]:
    """A (cost, prize) that every point of these fronts beats, against which to compare their hypervolumes."""
    return REFERENCE_MARGIN * max(float(front.costs[-1]) for front in fronts) or 1.0, 0.0


def _frozen(values: list[float]) -> Floats:
    array = np.array(values)
    array.flags.writeable = False
    return array
