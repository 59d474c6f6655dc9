"""The part of a trip that lies ahead, and how it is planned again."""

import itertools
import math
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple, Self

import numpy as np

from tourwright.model.arrays import Floats, Integers, Nodes
from tourwright.model.budget import Budget
from tourwright.model.options import Rules
from tourwright.model.results.timetable import Timetable
from tourwright.roads.network import paths, places
from tourwright.roads.network.paths import Path
from tourwright.roads.network.places import Place
from tourwright.roads.network.weights import Weights
from tourwright.roads.planning.headings import Headings
from tourwright.roads.planning.ordering import quick_order
from tourwright.roads.planning.round import Round
from tourwright.trips.replanning import LEAST_GAIN, Watch, allow_detour, worth_switching
from tourwright.trips.timekeeper import Timekeeper

NOTABLY_LATER = 30.0  # Seconds. A plan that is late already is looked at again after this much more.


class Step(NamedTuple):
    stop: str
    path: Path


class Revision(NamedTuple):
    """What planning again came to."""

    changed: bool
    reason: str
    seconds_saved: float | None = 0.0  # None if the old plan could not be kept to.
    extra_meters: float = 0.0


class Course:
    """A vehicle at `here` must serve the `pending` stops and then reach `end`, unless that is None.

    `steps` is the plan. A stop that it leaves out is blocked by closures.
    """

    def __init__(
        self,
        weights: Weights,
        here: Place,
        pending: dict[str, Place],
        end: tuple[str, Place] | None,
        rules: Rules,
        seed: int,
    ) -> None:
        self.weights, self.here, self.pending, self.end = weights, here, pending, end
        self.rules, self.seed = rules, seed
        self.steps: list[Step] = []
        self.loose: set[str] = set()  # The stops whose leg no longer starts where the one before it ends.
        self.unsure = True  # Whether the plan needs a look whatever the weights have done.
        self.keeper: Timekeeper | None = None
        self._watch = Watch(weights, rules.threshold)
        self._lateness = 0.0  # Of the plan, at the last look.

    @classmethod
    def of(cls, trip: Round, weights: Weights, rules: Rules, seed: int) -> Self:
        """At the start of a round, with no plan yet."""
        first, *between, last = (
            None if at is None else (trip.stops[at].id, trip.places[at]) for at in trip.sequence
        )
        assert first is not None
        return cls(weights, first[1], dict(filter(None, between)), last, rules, seed)

    @property
    def goals(self) -> dict[str, Place]:
        return self.pending | dict([self.end] if self.end else [])

    @property
    def blocked(self) -> list[str]:
        planned = {step.stop for step in self.steps}
        return [stop for stop in self.goals if stop not in planned]

    @property
    def ruled(self) -> Timekeeper | None:
        """The keeper, if the day has any rules to keep."""
        return self.keeper if self.keeper is not None and self.keeper.active else None

    def legs_ahead(self, steps: Sequence[Step] | None = None) -> tuple[list[str], list[float]]:
        """The stops and the seconds to each. A leg that has closed counts at its usual pace."""
        steps, network = self.steps if steps is None else steps, self.weights.network
        seconds = network.durations(self.weights.seconds, [step.path for step in steps])
        return [step.stop for step in steps], [
            time if time < math.inf else network.duration(network.seconds, step.path)
            for time, step in zip(seconds, steps, strict=True)
        ]

    def times(self, steps: Sequence[Step] | None = None) -> Timetable | None:
        """Of the plan, if the day has rules."""
        return self.ruled.times(*self.legs_ahead(steps)) if self.ruled else None

    def stay(self, stop: str, service: float, arrival: float) -> float:
        """The time to be spent at a stop that has just been reached."""
        if (keeper := self.ruled) is None:
            return service
        ahead, seconds = self.legs_ahead([step for step in self.steps if step.stop != stop])
        return keeper.stay([stop, *ahead], seconds, arrival)

    def advance(self, span: int, point: float) -> Path:
        """Moves along the first leg, and returns the part driven."""
        driven, rest = paths.cut(self.steps[0].path, span, point)
        if len(driven):
            self.here = places.moving(self.weights.network, *paths.end_of(driven))
            self.steps[0] = self.steps[0]._replace(path=rest)
        return driven

    def jump(self, place: Place) -> None:
        self.here, self.unsure = place, True
        self.loose.update(step.stop for step in self.steps[:1])

    def serve(self, stop: str) -> None:
        place = self.goals[stop]
        if self.steps and self.steps[0].stop == stop:
            self.here, self.steps = self._stances(self.steps[:1])[1], self.steps[1:]
            self.loose.discard(stop)
        else:
            self.unplan(stop)
            self.jump(place)
        if self.pending.pop(stop, None) is None:
            self.end = None

    def unplan(self, stop: str) -> None:
        self.loose.update(after.stop for step, after in itertools.pairwise(self.steps) if step.stop == stop)
        self.loose.discard(stop)
        self.steps, self.unsure = [step for step in self.steps if step.stop != stop], True

    def take_in(self, stops: dict[str, Place], order: Sequence[str]) -> None:
        """Plans for these stops again, at their places in an earlier `order`. Newer stops keep theirs."""
        self.pending |= stops
        ahead = [step.stop for step in self.steps]
        for at in reversed([at for at, stop in enumerate(order) if stop in stops]):
            later = [ahead.index(stop) for stop in order[at + 1 :] if stop in ahead]
            ahead.insert(
                min(later, default=len(ahead) - (self.end is not None and self.end[0] in ahead)), order[at]
            )
        self.steps, self.loose = [Step(stop, paths.no_path()) for stop in ahead], set(ahead)
        self.mend()

    @property
    def falling_behind(self) -> bool:
        """Time alone can spoil a plan."""
        times = self.times()
        return times is not None and times.lateness > (self._lateness and self._lateness + NOTABLY_LATER)

    def reroute(self, stops: Collection[str]) -> Revision:
        """Keeps the order and the stances, and looks only at the legs to these stops."""
        network, seconds = self.weights.network, self.weights.seconds
        legs = [at for at, step in enumerate(self.steps) if step.stop in stops]
        old = dict(zip(legs, network.durations(seconds, [self.steps[at].path for at in legs]), strict=True))
        paths_found = self.weights.paths([(self._stance_at(at), self._stance_at(at + 1)) for at in legs])
        if len(found := [path for path in paths_found if path is not None]) < len(legs) or self.loose:
            return self.revise(force=True)
        steps, saved, extra = self.steps.copy(), 0.0, 0.0
        before = network.totals(network.meters, [steps[at].path for at in legs])
        meters = np.subtract(network.totals(network.meters, found), before)
        for at, path, time, more in zip(
            legs, found, network.durations(seconds, found), meters.tolist(), strict=True
        ):
            if old[at] == math.inf or (
                old[at] - time >= LEAST_GAIN and allow_detour(self.rules, old[at] - time, more)
            ):
                steps[at], saved, extra = steps[at]._replace(path=path), saved + old[at] - time, extra + more
        if saved < max(LEAST_GAIN, self.rules.min_gain):
            return Revision(False, "no faster streets were found")
        self.adopt(steps)
        if saved == math.inf:
            return Revision(True, "a road on the plan is closed", None, _finite(extra))
        return Revision(True, "faster streets", saved, _finite(extra))

    def revise(self, *, force: bool = False) -> Revision:
        """Looks for a faster plan if there may be one, and switches to it if the rules allow."""
        self.unsure |= self.falling_behind
        if not (force or self.unsure) and self._watch.up_to_date:
            return Revision(False, "nothing has changed")
        with self.weights.lock:
            if not (force or self.unsure or self._watch.matters(paths.pieces(joined(self.steps))[0])):
                return Revision(False, "no change matters to this plan")
            loose = bool(self.loose)
            revision = self._choose()
            self._watch.restart()
            self.unsure, self._lateness = False, times.lateness if (times := self.times()) else 0.0
            if not revision.changed and loose:
                return Revision(True, "new streets for the same order", None)
            return revision

    def plan(self, order: Callable[[Floats], Nodes] | None = None) -> list[Step]:
        """The fastest plan found, starting from the present one. `order` replaces the engine."""
        goals = self.goals
        stops = [step.stop for step in self.steps if step.stop in self.pending]
        warm = len(stops) >= len(self.pending) - 1
        stops = list(dict.fromkeys([*stops, *goals]))
        sites = [self._origin(), *(goals[stop] for stop in stops)]
        headings = Headings.on(self.weights, sites, (0, len(stops) if self.end else 0))
        reachable = np.isfinite(headings.least[0])
        ends_there = self.end is not None and reachable[-1]
        kept = np.flatnonzero(reachable & np.isfinite(headings.least[:, -1]) if ends_there else reachable)

        def ordered(seconds: Floats, rows: Integers, warm: bool) -> Integers:
            seconds = np.pad(seconds[np.ix_(rows, rows)], (0, int(not ends_there)))
            if order is not None:
                found = order(seconds)
            elif (keeper := self.ruled) is not None:
                planned = [step.stop for step in self.steps]
                found = keeper.order(
                    [stops[at - 1] for at in rows[1:]], seconds, self.seed, planned, warm=warm
                )
            else:
                share = 0.5 if warm and not headings.settled else 1.0
                found = quick_order(seconds, Budget.of(seed=self.seed), warm=warm, share=share)
            return rows[found[found < len(rows)]]

        # A day's search is dear, so under way it looks only at the present stances.
        rows = kept if warm and self.ruled and not headings.settled else ordered(headings.least, kept, warm)
        if headings.settled or order is not None:
            chosen = headings.of_each(rows.tolist())
        else:
            if warm and not self.ruled:
                rows = min(kept, rows, key=lambda rows: headings.along(rows.tolist())[1])
            chosen = headings.of_each(rows.tolist())
            rows = ordered(headings.between(chosen, chosen), rows, True)
            chosen = chosen if self.ruled else headings.of_each(rows.tolist())
        # Closures can leave two stops that are each reachable, but not one after the other.
        visits, fastest, unserved = [0], [], set(self.pending)
        for at in rows[1:].tolist():
            seconds = float(headings.between([chosen[visits[-1]]], [chosen[at]])[0, 0])
            after = self.keeper.stops[stops[at - 1]].after if self.keeper else None
            if seconds < math.inf and not unserved.intersection(after or ()):
                visits.append(at)
                fastest.append(seconds)
                unserved.discard(stops[at - 1])
        stances = [headings.stances[stance] for stance in chosen[visits]]
        return self._streets([stops[at - 1] for at in visits[1:]], stances, fastest)

    def mend(self, *, legs: int | None = None, closed: bool = False) -> None:
        """Keeps the order, but finds other streets for loose legs and, if asked, for `closed` ones."""
        steps, goals = self.steps.copy(), self.goals
        origin, *stances = self._stances(steps[:legs])
        for at, stance in enumerate(stances):
            stop = steps[at].stop
            if stop in self.loose or (closed and self._seconds(steps[at : at + 1]) == math.inf):
                # The next leg sets out from the old stance, unless it is yet to be found.
                firm = at + 1 < len(steps) and steps[at + 1].stop not in self.loose and len(steps[at].path)
                path = self.weights.paths([(origin, stance)])[0] if firm else None
                if (
                    path is None
                    and (path := self.weights.paths([(origin, goals[stop])])[0]) is not None
                    and self.weights.network.has_turns
                ):
                    self.loose.update(step.stop for step in steps[at + 1 : at + 2])
                if path is not None:
                    steps[at] = Step(stop, path)
                    self.loose.discard(stop)
            origin = self._stance(origin, steps[at])
        self.steps = steps

    def adopt(self, steps: list[Step]) -> None:
        self.steps, self.loose = steps, set()

    def prefers_its_own_to(self, steps: list[Step]) -> bool:
        """Whether `min_gain` or `max_detour` rules this plan out, while the present one is sound."""
        if not (self.rules.min_gain or self.rules.max_detour is not None):
            return False
        sound = not self.loose and len(self.steps) >= len(steps) and self._seconds(self.steps) < math.inf
        return sound and not worth_switching(
            self.rules, self._saving(steps), self._meters(steps) - self._meters(self.steps)
        )

    def _choose(self) -> Revision:
        if self.loose:
            self.mend()
        old_seconds, old_meters = self._seconds(self.steps), self._meters(self.steps)
        steps, reason = self.plan(), "a faster plan"
        closed = bool(self.loose) or old_seconds == math.inf
        if closed or {step.stop for step in steps} != {step.stop for step in self.steps}:
            self.adopt(steps)
            reason = "a road on the plan is closed" if closed else "the stops to serve changed"
            return Revision(True, reason, None, _finite(self._meters(steps) - old_meters))
        saved, extra = self._saving(steps), self._meters(steps) - old_meters
        if (
            (old := self.times())
            and (new := self.times(steps))
            and abs(old.lateness - new.lateness) > LEAST_GAIN
        ):
            if new.lateness > old.lateness:
                return Revision(False, "no plan that is less late was found")
            self.adopt(steps)
            return Revision(True, "the old plan was later for its windows", None, _finite(extra))
        if saved < LEAST_GAIN:
            return Revision(False, "no faster plan was found")
        if saved < self.rules.min_gain:
            return Revision(False, "a faster plan saves too little")
        if not allow_detour(self.rules, saved, extra):
            steps, reason = self._modest(), "faster streets"
            saved, extra = self._saving(steps), self._meters(steps) - old_meters
            if not worth_switching(self.rules, saved, extra):
                return Revision(False, "a faster plan is too far round")
        self.adopt(steps)
        return Revision(True, reason, saved, _finite(extra))

    def _saving(self, steps: list[Step]) -> float:
        old, new = self.times(), self.times(steps)
        return old.spend - new.spend if old and new else self._seconds(self.steps) - self._seconds(steps)

    def _modest(self) -> list[Step]:
        """The present order, with new streets for those legs whose detour is within the limit."""
        fastest = self._streets(
            [step.stop for step in self.steps], self._stances(self.steps), [0.0] * len(self.steps)
        )
        return [
            new
            if allow_detour(
                self.rules,
                self._seconds([old]) - self._seconds([new]),
                self._meters([new]) - self._meters([old]),
            )
            else old
            for old, new in zip(self.steps, fastest, strict=True)
        ]

    def _streets(self, stops: list[str], stances: list[Place], fastest: list[float]) -> list[Step]:
        """The fastest path of each leg. One of the present plan stays if it is as fast as `fastest` says."""
        legs = list(itertools.pairwise(stances))
        best = dict(zip(legs, fastest, strict=True))
        now = self.weights.network.durations(self.weights.seconds, [step.path for step in self.steps])
        found: dict[tuple[Place, Place], Path | None] = {
            leg: step.path
            for leg, step, seconds in zip(
                itertools.pairwise(self._stances(self.steps)), self.steps, now, strict=True
            )
            if leg in best and step.stop not in self.loose and seconds <= best[leg] + LEAST_GAIN
        }
        missing = [leg for leg in legs if leg not in found]
        found |= zip(missing, self.weights.paths(missing), strict=True)
        return [
            Step(stop, path)
            for stop, leg in zip(stops, legs, strict=True)
            if (path := found[leg]) is not None
        ]

    def _stances(self, steps: Sequence[Step]) -> list[Place]:
        """Where the vehicle is, and then how each step leaves it."""
        return list(itertools.accumulate(steps, self._stance, initial=self._origin()))

    def _stance_at(self, steps: int) -> Place:
        """After so many steps. Only one that does not move depends on those before."""
        if steps and len(self.steps[steps - 1].path):
            return self._stance(self.here, self.steps[steps - 1])
        return self._stances(self.steps[:steps])[-1]

    def _stance(self, before: Place, step: Step) -> Place:
        if step.stop not in self.pending and self.end is not None:
            return self.end[1]
        network, place = self.weights.network, self.pending[step.stop]
        stays = len(step.path) == 0 and step.stop not in self.loose and before.heading in place.arrive
        return places.stance_after(network, place, step.path) or (before if stays else place)

    def _origin(self) -> Place:
        return places.turning(self.weights.network, self.here, self.weights.seconds)

    def _seconds(self, steps: Sequence[Step]) -> float:
        return math.fsum(self.weights.network.durations(self.weights.seconds, [step.path for step in steps]))

    def _meters(self, steps: Sequence[Step]) -> float:
        return self.weights.network.total(self.weights.network.meters, joined(steps))


def joined(steps: Sequence[Step]) -> Path:
    return np.concatenate([paths.no_path(), *(step.path for step in steps)])


def _finite(meters: float) -> float:
    return 0.0 if math.isnan(meters) else meters
