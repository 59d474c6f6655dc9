"""The policy that plans on a forecast, corrected by what it has seen."""

import math
from collections.abc import Mapping

import numpy as np

from tourwright.model.arrays import Flags, Floats, Integers
from tourwright.model.budget import Budget
from tourwright.model.options import Search
from tourwright.roads.network import paths, places
from tourwright.roads.planning import timed_search
from tourwright.roads.planning.timed_days import DrivenDay
from tourwright.roads.planning.timed_search import BestDrive
from tourwright.roads.traffic.timed_roads import TimedNetwork, TimedRound
from tourwright.roads.traffic.timeline import Timeline
from tourwright.schedule.timing import timetable
from tourwright.trips.course import Course, Step, joined
from tourwright.trips.policies import Policy

HOLD = 1800.0  # Seconds for which a surprise is expected to last, from each time that it is seen.
STALE = 600.0  # At a stop, a plan this old is made again if any surprise still lasts.
NOISE = 0.01  # Files round their seconds, which is no surprise.


class Forecast(Policy):
    """While the roads do as the plan expects, planning again would give the same plan, so it is skipped."""

    def __init__(
        self, course: Course, base: Floats, forecast: Timeline, service: Mapping[str, float]
    ) -> None:
        super().__init__(course)
        self._base, self._forecast, self._service = base, forecast, service
        self._belief: Timeline | None = None  # What the plan was made on.
        self._planned_at = -math.inf

    def next_look(self, now: float) -> float:
        # A change that was expected but does not come is a surprise too.
        return min(timeline.next_change(now) for timeline in (self._forecast, self._belief or self._forecast))

    def steer(self, now: float, at_stop: bool) -> None:
        seen, course = self.course.weights.seconds, self.course
        if self._belief is not None:
            believed = self._belief.at(self._base, now)
            unforeseen = np.flatnonzero(_differ(seen, believed))
            faster = (seen[unforeseen] < believed[unforeseen]).any()
            in_the_way = np.isin(unforeseen, paths.pieces(joined(course.steps))[0]).any()
            stale = at_stop and now - self._planned_at > STALE
            if not (
                faster or in_the_way or (stale and _differ(seen, self._forecast.at(self._base, now)).any())
            ):
                return
        self._plan(now)

    def _plan(self, now: float) -> None:
        course, network = self.course, self.course.weights.network
        self._belief, self._planned_at = self._corrected(now), now
        stops = list(
            dict.fromkeys(
                [*(step.stop for step in course.steps if step.stop in course.pending), *course.pending]
            )
        )
        here = places.turning(network, course.here, course.weights.seconds)
        trip = TimedRound(
            TimedNetwork(network, self._base, self._belief, now),
            [here, *(course.pending[stop] for stop in stops), course.end and course.end[1]],
            np.array([0, *(self._service[stop] for stop in stops), 0], dtype=np.float64),
            now,
        )
        present = [np.arange(len(trip), dtype=np.int32)] if course.steps else []
        ids, budget = [*stops, *(course.end or ())[:1]], Budget.of(seed=course.seed)
        if (keeper := course.ruled) is None:
            timed_search.search(best := BestDrive(trip), budget, present)
            order, finish, streets = best.order, best.finish, best.paths
        else:
            day = DrivenDay(agenda := keeper.agenda(ids), trip)
            order = day.search(budget, Search(), [agenda.in_order(first.tolist()) for first in present]).order
            table = timetable(agenda, order, day.drive)
            finish, streets = table.finish, day.streets(order, table)
        if finish == math.inf:
            # Some stop seems cut off for good. Serve the others, and look again at the next change.
            course.adopt(course.plan())
            self._belief = None
        else:
            visited = [ids[at - 1] for at in order[1:] if at <= len(ids)]
            course.adopt([Step(*step) for step in zip(visited, streets, strict=False)])

    def _corrected(self, now: float) -> Timeline:
        """A road that is slower or faster than forecast stays so, in proportion, for `HOLD` seconds.

        Nothing says when an unexpected closure ends, so it lasts until the road is seen open.
        """
        forecast, seen = self._forecast, self.course.weights.seconds
        expected, until = forecast.at(self._base, now), now + HOLD
        surprised = _differ(seen, expected)
        closed = surprised & np.isinf(seen)
        ratio = np.ones(len(seen))
        np.divide(
            seen, expected, out=ratio, where=surprised & ~closed & (expected > 0) & np.isfinite(expected)
        )
        future = forecast.between(now)
        kept = ~closed[future.segments]
        times, segments, seconds = future.times[kept], future.segments[kept], future.seconds[kept]
        with np.errstate(invalid="ignore"):
            seconds = np.where((times < until) & np.isfinite(seconds), seconds * ratio[segments], seconds)
        unusual, fading = np.flatnonzero(seen != self._base), np.flatnonzero(surprised & ~closed)
        rows: list[tuple[Floats, Integers, Floats]] = [
            (np.full(len(unusual), now), unusual, seen[unusual]),
            (times, segments, seconds),
            (np.full(len(fading), until), fading, forecast.at(self._base, until)[fading]),
        ]
        return Timeline.joining(rows)


def _differ(seen: Floats, expected: Floats) -> Flags:
    return (seen > expected * (1 + NOISE) + NOISE) | (expected > seen * (1 + NOISE) + NOISE)
