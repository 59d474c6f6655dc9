"""The stops of one round: where they are on the roads, which are its ends, and which cannot be served."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.ends import Ends
from tourwright.model.errors import InfeasibleError, InputError
from tourwright.model.options import EndsChoice, Hours
from tourwright.model.precedence import followers, reached
from tourwright.model.problem import Problem
from tourwright.roads.network.graph import Network
from tourwright.roads.network.places import Place
from tourwright.roads.planning.snapping import Snapper, named
from tourwright.roads.stops import Stop
from tourwright.schedule.agenda import Agenda

ADVICE = "--skip-unreachable routes the rest"


@dataclass(frozen=True, kw_only=True)
class Round:
    """Positions are those of the user's own list, whatever has been skipped."""

    problem: Problem
    stops: list[Stop]
    ends: Ends
    places: dict[int, Place] = field(default_factory=dict)
    skipped: dict[int, str] = field(default_factory=dict)  # With the reason.
    may_skip: bool | None = None  # None where the caller does not offer it.
    avoided: str = ""

    @classmethod
    def on(
        cls,
        network: Network,
        problem: Problem,
        stops: list[Stop],
        choice: EndsChoice,
        snap_distance: float,
        may_skip: bool | None = None,
    ) -> Self:
        places, faults = Snapper(network, stops, snap_distance).place_all(stops)
        trip = cls.of(problem, stops, faults, choice, may_skip)
        return replace(trip, places=places, avoided=network.avoided)

    @classmethod
    def of(
        cls,
        problem: Problem,
        stops: list[Stop],
        faults: dict[int, str],
        choice: EndsChoice,
        may_skip: bool | None,
    ) -> Self:
        """`faults` says why some stops are not on the roads."""
        places = set(range(len(stops))) - faults.keys()
        ends = choice.on(problem)
        if may_skip and choice.start is None and ends.start in faults and (others := places - {ends.end}):
            ends = replace(ends, start=min(others))
        faults = _with_followers(faults, problem, stops) if may_skip else faults
        fatal = [
            position for position in faults if not (may_skip and places) or position in (ends.start, ends.end)
        ]
        if fatal:
            others_too = [stops[position] for position in faults if position != fatal[0]]
            cause = faults[fatal[0]] + (
                f". Not on the roads either: {named(others_too)}" if others_too else ""
            )
            cause += f"; {ADVICE}" * (may_skip is False and bool(places))
            raise problem.table.error(fatal[0], cause) if problem.table else InputError(cause)
        return cls(problem=problem, stops=stops, ends=ends, skipped=faults, may_skip=may_skip)

    @property
    def kept(self) -> list[int]:
        return [position for position in range(len(self.stops)) if position not in self.skipped]

    @property
    def end_rows(self) -> tuple[int | None, int | None]:
        """Of the start and the end, among `kept`."""
        first, last = (
            None if end is None else self.kept.index(end) for end in (self.ends.start, self.ends.end)
        )
        return first, last

    @property
    def reasons(self) -> dict[str, str]:
        return {self.stops[position].id: self.skipped[position] for position in sorted(self.skipped)}

    @property
    def sequence(self) -> list[int | None]:
        """The start, the stops between, and the end. An end that is free is None."""
        first, last = self.ends.start, self.ends.start if self.ends.closed else self.ends.end
        return [first, *(position for position in self.kept if position not in (first, last)), last]

    def in_sequence(self, matrix: Floats) -> Floats:
        """A matrix over `kept`, in the order of `sequence`. A free end is no time from anywhere."""
        row = {position: at for at, position in enumerate(self.kept)}
        rows = [-1 if position is None else row[position] for position in self.sequence]
        return np.pad(matrix, (0, 1))[np.ix_(rows, rows)]

    def service(self, position: int | None) -> float:
        """A named start or end is a depot, where the clock starts or stops, so its service does not count."""
        return (
            0.0
            if position is None or position in (self.ends.start, self.ends.end)
            else self.stops[position].service
        )

    def agenda(self, hours: Hours) -> Agenda | None:
        """Its stops are those of `sequence`, and its positions are among `kept`. None if no rule applies."""
        problem, kept = self.problem, self.kept
        if hours.speed is not None:
            raise InputError("--speed makes times of straight lines, and a route has times of its own")
        if not (problem._has_rules or hours.break_ or hours.minimize):
            return None
        stops = replace(problem, nodes=[""] * len(problem), points=None, matrix=None, unit="s").subset(kept)
        return Agenda.of(stops, Ends(*self.end_rows, self.ends.closed), hours, "finish")

    def from_a_start(self) -> Self:
        """A vehicle is somewhere: if the start is free, it is at the first stop that is not the end."""
        if self.ends.start is not None:
            return self
        start = next((position for position in self.kept if position != self.ends.end), self.ends.end)
        return replace(self, ends=replace(self.ends, start=start))

    def without(self, faults: Mapping[int, str]) -> Self:
        """Skips stops that cannot be reached, if that is allowed."""
        faults = _with_followers(faults, self.problem, self.stops) if self.may_skip else faults
        fixed = [position for position in faults if position in (self.ends.start, self.ends.end)]
        if fixed or (faults and not self.may_skip):
            first = (fixed or list(faults))[0]
            others = [self.stops[position] for position in faults if position != first]
            cause = faults[first] + (f". Also cut off: {named(others)}" if others else "")
            raise InfeasibleError(cause + f"; {ADVICE}" * (self.may_skip is False and not fixed), proven=True)
        return replace(self, skipped=self.skipped | dict(faults))

    def connected(self, seconds: Floats) -> tuple[Self, Floats]:
        """Without the stops that a matrix over `kept` shows to be cut off, and that matrix without them."""
        kept, way = self.kept, np.isfinite(seconds)
        first, last = (
            None if end is None else kept.index(end) for end in (self.sequence[0], self.sequence[-1])
        )
        hub = int(np.lexsort([(way | way.T).sum(axis=1), (way & way.T).sum(axis=1)])[-1])
        unreached = ~way[first] if first is not None else ~(way[hub] | way[:, hub]) & (last is None)
        trapped = ~way[:, last] if last is not None else np.zeros(len(kept), dtype=bool)
        # Where an end is the one that is cut off, it takes the blame from all the others.
        if first is not None and len(kept) > 2 and way[first].sum() == 1 < way[hub].sum():
            unreached, trapped = np.zeros_like(unreached), np.arange(len(kept)) == first
        elif last is not None and len(kept) > 2 and way[:, last].sum() == 1 < way[:, hub].sum():
            unreached, trapped = np.arange(len(kept)) == last, np.zeros_like(trapped)
        faults = {
            kept[at]: f"no open road leads {'to' if unreached[at] else 'on from'} {self.stops[kept[at]]}"
            + self.avoided
            for at in np.flatnonzero(unreached | trapped).tolist()
        }
        rest = self.without(faults)
        served = np.flatnonzero(np.isin(kept, rest.kept))
        return rest, seconds[np.ix_(served, served)] if faults else seconds


def _with_followers(faults: Mapping[int, str], problem: Problem, stops: list[Stop]) -> dict[int, str]:
    """A delivery goes with its pickup."""
    lost = reached(faults, followers(problem.after).__getitem__) if problem.after and faults else ()
    return {at: f"{stops[at]} comes after a stop that cannot be served" for at in sorted(lost)} | dict(faults)
