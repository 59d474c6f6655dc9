"""What is settled before a trip with rules leaves: when, in what order, and without which stops."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from tourwright.model.budget import Budget
from tourwright.model.hours import Break
from tourwright.model.options import Hours, Rules
from tourwright.roads.network.weights import Weights
from tourwright.roads.planning.arrangement import Arrangement
from tourwright.roads.planning.drawing import OnMap
from tourwright.roads.planning.fixed_times import plan_now
from tourwright.roads.planning.request import Request
from tourwright.roads.planning.round import Round
from tourwright.schedule.agenda import departure, next_occurrence
from tourwright.trips.course import Course, Step
from tourwright.trips.logbook import Logbook
from tourwright.trips.timekeeper import Terms, Timekeeper


@dataclass(frozen=True)
class Outset:
    trip: Round
    depart: float
    leave: float  # Later, if the start opens later.
    terms: Terms
    steps: list[Step] = field(default_factory=list)  # Empty for a day without rules or a given order.
    skipped: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(
        cls, trip: Round, weights: Weights, hours: Hours, budget: Budget, arranged: Arrangement | None = None
    ) -> Self:
        arranged = arranged or Arrangement()
        problem, depart = trip.problem, departure(trip.problem, trip.ends, hours)
        rest = hours.break_ or problem._break
        rest = rest and Break(rest.length, *next_occurrence((rest[1:],), depart)[0])
        terms = Terms(
            "travel" if hours.minimize == "travel" else "finish",
            rest,
            hours.ignore_hours,
            tuple(arranged.pinned),
        )
        timed = (problem.hours or "hours" in problem._unread) and not hours.ignore_hours
        if not (rest or problem.after or timed or hours.speed or any(arranged)):
            return cls(trip, depart, depart, terms)
        route = plan_now(weights, trip, arranged.whole().asked(trip, Request(budget, depart, hours=hours)))
        assert route._timetable is not None
        skipped = route._timetable.skipped
        left_out = {at: skipped[stop.id] for at, stop in enumerate(trip.stops) if stop.id in skipped}
        assert isinstance(route._drawing, OnMap)
        steps = [
            Step(leg.destination, path) for leg, path in zip(route.legs, route._drawing.paths, strict=True)
        ]
        trip = replace(trip, skipped=trip.skipped | left_out)
        return cls(trip, route.depart, route.schedule[0].start, terms, steps, skipped)

    def begin(self, weights: Weights, rules: Rules, seed: int) -> tuple[Course, Timekeeper]:
        trip = self.trip
        course = Course.of(trip, weights, rules, seed)
        log = Logbook.begin(trip.stops[trip.ends.start or 0].id, self.depart)
        if self.leave > self.depart:
            log.pause(self.leave)
            log.starts[""] = self.leave
        stops = {trip.stops[position].id: trip.stops[position] for position in trip.kept}
        course.keeper = Timekeeper(stops, course.end and course.end[0], self.terms, log)
        course.adopt(self.steps.copy())
        return course, course.keeper
