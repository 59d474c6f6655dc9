"""What one day must keep to, with its stops numbered from its start to its end."""

import heapq
import math
import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from tourwright.model.arrays import Flags, Floats, Nodes
from tourwright.model.ends import Ends
from tourwright.model.errors import InputError
from tourwright.model.hours import DAY, Break, Windows, time_text
from tourwright.model.limits import LARGEST_NUMBER, MOST_MATRIX_STOPS
from tourwright.model.metrics import METRICS
from tourwright.model.options import Hours
from tourwright.model.precedence import After, followers, reached
from tourwright.model.problem import Problem
from tourwright.model.values import METERS_IN

ROUNDING = 1e-12  # Of the largest time. Lateness up to this is the noise of adding floats.


@dataclass(frozen=True, kw_only=True)
class Choice:
    """The loss of an order is the values of the stops that it leaves out, plus its weighted spend."""

    values: Floats
    prizes: Floats  # Towards the quota.
    charges: Floats  # Added to the travel by each visit.
    spend_weight: float = 0.0
    budget: float = math.inf
    quota: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Agenda:
    """An order of it is an array of its stops, from 0 to the last."""

    positions: list[int | None]  # Of each stop in the user's list. A free end has none.
    ids: list[str]
    hours: list[Windows]
    service: Floats
    after: After  # Among the stops between the ends.
    depart: float
    pace: float  # The time that a unit of cost takes, or 0 if that is unknown.
    on_clock: bool
    minimize: str
    late: str = "allow"
    rest: Break | None = None
    optional: Flags  # Which stops a choice may leave out.
    choice: Choice | None = None

    @classmethod
    def of(cls, problem: Problem, ends: Ends, options: Hours, minimize: str = "travel") -> Self | None:
        """None if nothing was given that bears on a day. `minimize` is the default."""
        rest, hours = options.break_ or problem._break, None if options.ignore_hours else problem.hours
        unread = "hours" in problem._unread and not options.ignore_hours
        timed = bool(
            hours or unread or rest or options.minimize not in (None, minimize) or options.depart is not None
        )
        if not (timed or options.speed or problem.after):
            return None
        if not (pace := _pace(problem, options.speed)) and timed:
            _warn_of_no_times(options, bool(hours or unread), bool(rest))
            hours = rest = None
            if not problem.after:
                return None
        elif pace:
            problem._require(*["hours"] * unread, "service", *["required"] * (options.late == "skip"))
        if len(problem) > MOST_MATRIX_STOPS:
            raise InputError(
                f"a day with rules takes at most {MOST_MATRIX_STOPS:,} stops, not {len(problem):,}"
            )
        first, last = ends.start, ends.start if ends.closed else ends.end
        positions = [first, *(at for at in range(len(problem)) if at not in (first, last)), last]
        windows = [() if at is None or not hours else hours[at] for at in positions]
        opens, closes = (windows[0][0][0], windows[0][-1][1]) if windows[0] else (-math.inf, math.inf)
        depart = departure(problem, ends, options) if pace else 0.0
        on_clock = problem.unit == "s" or options.speed is not None or not problem.has_costs
        if on_clock:
            windows[1:] = [next_occurrence(stop, depart) for stop in windows[1:]]
            rest = rest and Break(rest.length, *next_occurrence((rest[1:],), depart)[0])
        windows[0] = ((opens, closes),) if windows[0] else ()
        windows[-1] = closing_by(() if ends.closed else windows[-1], closes)
        agenda = cls(
            positions=positions,
            ids=["" if at is None else problem.ids[at] for at in positions],
            hours=windows,
            service=_service(problem, positions) * bool(pace),
            after=_between_the_ends(problem, ends, positions),
            depart=depart,
            pace=pace,
            on_clock=on_clock,
            minimize=(options.minimize or minimize) if pace else "travel",
            late=options.late,
            rest=rest,
            optional=_optional(problem, ends, positions),
        )
        return agenda._checked(problem, options)

    def __len__(self) -> int:
        return len(self.positions)

    @property
    def timed(self) -> bool:
        """Whether the clock can make one order better than another."""
        return any(self.hours) or self.rest is not None

    @property
    def binds(self) -> bool:
        return self.timed or any(self.after)

    @property
    def begins(self) -> float:
        """The earliest that the vehicle leaves."""
        return max(self.depart, self.hours[0][0][0]) if self.hours[0] else self.depart

    @property
    def closed(self) -> bool:
        return self.positions[0] is not None and self.positions[0] == self.positions[-1]

    @cached_property
    def horizon(self) -> float:
        """The latest time that it mentions."""
        times = [time for windows in self.hours for window in windows for time in window]
        return max(time for time in [self.depart, *times, *(self.rest or ())[1:]] if time < math.inf)

    @cached_property
    def grace(self) -> float:
        # A closing may be a huge number that stands for never, so openings set the scale.
        openings = [abs(windows[0][0]) for windows in self.hours if windows and windows[0][0] > -math.inf]
        closings = sorted(abs(windows[-1][1]) for windows in self.hours if windows and windows[-1][1] < 1e9)
        return ROUNDING * max([abs(self.depart), *openings, *closings[: 1 + len(closings) // 2]])

    def closes(self, stop: int) -> float:
        return self.hours[stop][-1][1] if self.hours[stop] else math.inf

    def middle(self, stop: int) -> float:
        """Of its hours, within the day."""
        opens = self.hours[stop][0][0] if self.hours[stop] else -math.inf
        return (max(opens, self.depart) + min(self.closes(stop), self.horizon)) / 2

    def choosing(self, choice: Choice) -> Self:
        """`choice` is by the problem's positions."""
        rows = np.array([-1 if at is None else at for at in self.positions])
        rows[-1] = -1 if self.closed else rows[-1]
        columns = {
            name: np.append(getattr(choice, name), 0.0)[rows] for name in ("values", "prizes", "charges")
        }
        return replace(self, choice=replace(choice, **columns))

    def leaving_out_fewest(self) -> Self:
        zeros = np.zeros(len(self))
        return replace(self, choice=Choice(values=self.optional.astype(float), prizes=zeros, charges=zeros))

    @property
    def may_skip(self) -> Flags:
        return self.optional & (self.choice is not None)

    def in_order(self, stops: list[int]) -> Nodes:
        """An order as near to this one as precedence allows, with every stop that must be in it."""
        inner = [stop for stop in stops if 0 < stop < len(self) - 1]
        wanted = reached([*inner, *np.flatnonzero(~self.may_skip[:-1])[1:].tolist()], self.after.__getitem__)
        ranks = {stop: rank for rank, stop in enumerate(dict.fromkeys([*inner, *sorted(wanted)]))}
        missing, later = [len(earlier) for earlier in self.after], followers(self.after)
        ready, order = sorted((rank, stop) for stop, rank in ranks.items() if not missing[stop]), [0]
        while ready:
            order.append(heapq.heappop(ready)[1])
            for stop in later[order[-1]]:
                missing[stop] -= 1
                if not missing[stop] and stop in ranks:
                    heapq.heappush(ready, (ranks[stop], stop))
        return np.array([*order, len(self) - 1], dtype=np.int32)

    def order_of(self, positions: Nodes) -> Nodes:
        """From an earlier answer's positions."""
        visited = positions.tolist()
        if self.closed and self.positions[0] in visited:
            first = visited.index(self.positions[0])
            visited = visited[first:] + visited[:first]
        stops = {position: stop for stop, position in enumerate(self.positions)}
        return self.in_order([stops[position] for position in visited if position in stops])

    def positions_of(self, order: Nodes) -> Nodes:
        visited = dict.fromkeys(self.positions[stop] for stop in order.tolist())
        return np.array([position for position in visited if position is not None], dtype=np.int32)

    def _checked(self, problem: Problem, options: Hours) -> Self:
        if self.binds and len(problem.fixed_edges):
            raise InputError("fixed edges cannot be kept together with hours, a break or `after`")
        if self.timed and problem.matrix is not None and problem.matrix.min() < 0:
            raise InputError("with hours or a break, a cost is a time, so it cannot be below 0")
        opening = min(
            (windows[0][0] for windows in self.hours[1:] if windows and windows[0][0] > 0), default=0
        )
        unsaid = options.depart is None and not self.hours[0] and self.minimize != "duration"
        if unsaid and self.on_clock and opening >= DAY / 6:
            warnings.warn("the day begins at 00:00; give --depart, or hours for the start", stacklevel=4)
        if self.rest is not None and self.rest.closes < self.begins:
            begins = time_text(self.begins, self.on_clock)
            warnings.warn(
                f"the day begins at {begins}, after the time for its break, so it has none", stacklevel=4
            )
            return replace(self, rest=None)
        return self


def departure(problem: Problem, ends: Ends, options: Hours) -> float:
    """As given, or else when the start opens, or else 0."""
    if options.depart is not None or options.ignore_hours or not problem.hours or ends.start is None:
        return options.departure
    windows = problem.hours[ends.start]
    return windows[0][0] if windows and windows[0][0] > -math.inf else 0.0


def _pace(problem: Problem, speed: float | None) -> float:
    timed_already = problem.unit == "s" or not problem.has_costs
    if speed is None:
        # TSPLIB's distances are its times.
        stated = problem.matrix is not None or METRICS[problem.metric].rounded
        return float(timed_already or (stated and problem.unit is None))
    if timed_already or problem.unit not in (None, *METERS_IN):
        raise InputError("--speed makes times of distances, and these costs are not distances")
    if problem.unit is None:
        warnings.warn("the costs have no unit, so --speed takes them as metres", stacklevel=4)
    return METERS_IN[problem.unit or "m"] * 3.6 / speed


def _warn_of_no_times(options: Hours, hours: bool, rest: bool) -> None:
    given = {
        "the stops' hours": hours,
        "the break": rest,
        "--minimize": options.minimize not in (None, "travel"),
    }
    unused = [
        name for name, is_given in (given | {"--depart": options.depart is not None}).items() if is_given
    ]
    warnings.warn(
        f"distances give no times, so these are unused: {', '.join(unused)}; give --speed, "
        "or --map with an OpenStreetMap extract or `download`",
        stacklevel=4,
    )


def _service(problem: Problem, positions: list[int | None]) -> Floats:
    """The clock starts and stops at the ends, so their service does not count."""
    service = np.zeros(len(positions))
    if problem.service is not None:
        if not (good := (problem.service >= 0) & (problem.service <= LARGEST_NUMBER)).all():
            raise problem.error(int(good.argmin()), "its service time must be a finite number, 0 or more")
        service[1:-1] = problem.service[np.array(positions[1:-1], dtype=int)]
    return service


def _between_the_ends(problem: Problem, ends: Ends, positions: list[int | None]) -> After:
    if problem.after is None:
        return [()] * len(positions)
    if ends.start is not None and problem.after[ends.start]:
        earlier = problem.ids[problem.after[ends.start][0]]
        raise problem.error(ends.start, f"it is the start, so it cannot come after {earlier!r}")
    for position, earlier_ones in enumerate(problem.after):
        if ends.end in earlier_ones:
            raise problem.error(
                position, f"it cannot come after {problem.ids[ends.end or 0]!r}, which is the end"
            )
    stops = {position: stop for stop, position in enumerate(positions[1:-1], 1)}
    inner = [
        tuple(stops[first] for first in problem.after[at or 0] if first in stops) for at in positions[1:-1]
    ]
    return [(), *inner, ()]


def next_occurrence(windows: Windows, depart: float) -> Windows:
    """On a night's round, 01:00 is tomorrow's."""
    if not (windows and windows[-1][1] < depart - DAY / 2 and depart < DAY):
        return windows
    return tuple((opens + DAY, closes + DAY) for opens, closes in windows)


def closing_by(windows: Windows, closes: float) -> Windows:
    if closes == math.inf:
        return windows
    kept = tuple((opens, min(last, closes)) for opens, last in windows if opens <= closes)
    return kept or ((-math.inf, closes),)


def _optional(problem: Problem, ends: Ends, positions: list[int | None]) -> Flags:
    """What a required stop needs is required too."""
    marked = [] if problem.required is None else np.flatnonzero(problem.required).tolist()
    named = [end for end in (ends.start, ends.end) if end is not None]
    needed = reached([*marked, *named], lambda stop: problem.after[stop] if problem.after else ())
    return np.array([at is not None and at not in needed for at in positions])
