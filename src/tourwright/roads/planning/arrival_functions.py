"""Times between stops that depend on the departure, with no map behind them."""

import bisect
import itertools
import math
import operator
from collections.abc import Iterable, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from tourwright.model import checks, values
from tourwright.model.arrays import Floats
from tourwright.model.errors import InputError
from tourwright.model.limits import LONGEST_SECONDS
from tourwright.model.options import EndsChoice
from tourwright.model.problem import Problem
from tourwright.model.values import whole_number
from tourwright.roads.planning.round import Round
from tourwright.roads.stops import Stop
from tourwright.schedule._kernels import TimedTable
from tourwright.schedule.timed_table import NO_WAY

MOST_STOPS = 500
MOST_CELLS = 6_000_000  # In all periods together.
EARLY = 1e-6  # Seconds. A period begins this much before its time, so that rounding cannot miss it.
Function = tuple[list[float], list[float]]  # Departures and arrivals.


class ArrivalFunctions:
    def __init__(
        self,
        functions: dict[tuple[int, int], Function],
        size: int,
        ids: Sequence[str] | None,
        service: ArrayLike | None,
        hours: Sequence[Any] | None = None,
        after: Sequence[Any] | None = None,
    ) -> None:
        self._functions = functions
        self._problem = Problem(
            nodes=[""] * size,
            ids=() if ids is None else ids,
            service=service,  # type: ignore[arg-type]
            hours=hours,
            after=after,
        )
        waits = np.zeros(size) if self._problem.service is None else self._problem.service
        self._stops = [
            Stop(id, service=values.number(wait, f"the service at {id!r}", 0, LONGEST_SECONDS))
            for id, wait in zip(self._problem.ids, waits.tolist(), strict=True)
        ]

    @classmethod
    def from_periods(
        cls,
        times: Sequence[float | str],
        matrices: ArrayLike,
        *,
        ids: Sequence[str] | None = None,
        service: ArrayLike | None = None,
        hours: Sequence[Any] | None = None,
        after: Sequence[Any] | None = None,
    ) -> Self:
        """`matrices[k][i][j]` is the seconds from i to j on leaving between `times[k]` and the next time.

        The first matrix also holds before its time. Infinity forbids a link for that period.
        """
        starts = np.array([values.time_of_day(time, "a period's time") for time in times])
        stack = checks.numbers(matrices, "the matrices")
        if stack.ndim != 3 or stack.shape[1] != stack.shape[2] or not len(stack) == len(starts) > 0:
            raise InputError(
                f"each of the {len(starts)} times needs one square matrix, but the shape is {stack.shape}"
            )
        size = whole_number(stack.shape[1], "the number of stops", 1, MOST_STOPS)
        if stack.size > MOST_CELLS:
            raise InputError(f"the matrices have {stack.size:,} cells, past the limit of {MOST_CELLS:,}")
        if (np.diff(starts) <= 2 * EARLY).any() or not (stack >= 0).all():
            raise InputError("the times must rise, and the seconds must be 0 or more")
        departures = np.append(
            starts[0], np.repeat(starts[1:], 2) - np.tile([2 * EARLY, EARLY], len(starts) - 1)
        )
        arrivals = departures + np.repeat(np.minimum(stack, NO_WAY), 2, axis=0)[:-1].transpose(1, 2, 0)
        pairs = itertools.permutations(range(size), 2)
        return cls(
            {pair: _with_waiting(departures, arrivals[pair]) for pair in pairs},
            size,
            ids,
            service,
            hours,
            after,
        )

    @classmethod
    def from_arcs(
        cls,
        arcs: Iterable[Sequence[Any]],
        *,
        ids: Sequence[str] | None = None,
        service: ArrayLike | None = None,
        hours: Sequence[Any] | None = None,
        after: Sequence[Any] | None = None,
    ) -> Self:
        """Each arc is (from, to, departures, arrivals), with 0-based stops. A pair with no arc is forbidden.

        Arrivals are linear between the departures. A repeated departure is a jump, at which the lower value
        holds. Outside the departures, a leg takes as long as at the nearest one.
        """
        functions = {}
        for number, arc in enumerate(arcs, 1):
            try:
                if not isinstance(arc, list | tuple) or len(arc) != 4:
                    raise InputError("must be [from, to, departures, arrivals]")
                origin, destination = (whole_number(stop, "a stop", 0, MOST_STOPS - 1) for stop in arc[:2])
                departures, arrivals = (checks.numbers(part, "its times") for part in arc[2:])
                if departures.ndim != 1 or departures.shape != arrivals.shape or not len(departures):
                    raise InputError("needs one arrival for each departure")
                sound = (np.diff(departures) >= 0).all() and (departures <= arrivals).all()
                if not (
                    sound and departures[0] >= -values.LATEST_TIME and arrivals.max() <= values.LATEST_TIME
                ):
                    raise InputError("its departures must not fall, nor an arrival come before its departure")
                if (origin, destination) in functions:
                    raise InputError(f"repeats the pair from {origin} to {destination}")
            except InputError as fault:
                raise InputError(f"arc {number}: {fault.cause}") from None
            functions[origin, destination] = _with_waiting(departures, arrivals)
        if not functions:
            raise InputError("there are no arcs")
        return cls(functions, 1 + max(map(max, functions)), ids, service, hours, after)

    def __len__(self) -> int:
        return len(self._stops)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {len(self)} stops>"

    def arrival(self, origin: int, destination: int, depart: float) -> float:
        """On leaving the stop at one position for that at another. Infinity if the link is forbidden."""
        departures, arrivals = self._function(origin, destination)
        at = bisect.bisect_left(departures, depart)
        slope = 1.0
        if 0 < at < len(departures):
            slope = (arrivals[at] - arrivals[at - 1]) / (departures[at] - departures[at - 1])
        at = min(at, len(departures) - 1)
        time = arrivals[at] + (depart - departures[at]) * slope
        return time if time - depart < NO_WAY / 2 else math.inf

    def _function(self, origin: int | None, destination: int | None) -> Function:
        if origin is None or destination is None or origin == destination:
            return [0.0], [0.0]
        return self._functions.get((origin, destination), ([0.0], [NO_WAY]))

    def _round(self, ends: EndsChoice) -> Round:
        return Round(problem=self._problem, stops=self._stops, ends=ends.on(self._problem))

    def _least(self, trip: Round) -> Floats:
        """The least that each leg ever takes, in the order of the round's sequence."""
        functions = [[self._function(tail, head) for head in trip.sequence] for tail in trip.sequence]
        return np.array([[min(map(operator.sub, *function[::-1])) for function in row] for row in functions])

    def _table(self, trip: Round) -> TimedTable:
        sequence = trip.sequence
        functions = [self._function(*pair) for pair in itertools.product(sequence, repeat=2)]
        departures, arrivals = (np.concatenate([function[part] for function in functions]) for part in (0, 1))
        first = np.cumsum([0, *(len(function[0]) for function in functions)])
        return TimedTable(
            first, departures, arrivals, np.array([trip.service(position) for position in sequence])
        )


def _with_waiting(departures: Floats, arrivals: Floats) -> Function:
    """The earliest arrival over all departures from each time on, which never falls."""
    if (np.diff(arrivals) >= 0).all():
        return departures.tolist(), arrivals.tolist()
    points = [(float(departures[-1]), float(arrivals[-1]))]
    for at in range(len(departures) - 2, -1, -1):
        floor, (early, late) = points[-1][1], arrivals[at : at + 2].tolist()
        if early < floor < late:
            share = (floor - early) / (late - early)
            points.append((float(departures[at] + share * (departures[at + 1] - departures[at])), floor))
        points.append((float(departures[at]), min(early, floor)))
    if arrivals[0] > points[-1][1]:
        points.append((float(departures[0] - arrivals[0] + points[-1][1]), points[-1][1]))
    return [point[0] for point in reversed(points)], [point[1] for point in reversed(points)]
