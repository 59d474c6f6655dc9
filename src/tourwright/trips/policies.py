"""Ways to steer a vehicle through traffic that is revealed as time passes.

A policy is told of each change when it happens, and is never given the timeline.
"""

import math

from tourwright.model.arrays import Floats, Integers
from tourwright.published.its_tsp import best_route
from tourwright.trips.course import Course


class Policy:
    """Keeps `course.steps` as its plan. The vehicle drives the first step."""

    def __init__(self, course: Course) -> None:
        self.course = course

    def observe(self, segments: Integers, seconds: Floats) -> None:
        self.course.weights.set(segments, seconds)

    def steer(self, now: float, at_stop: bool) -> None:
        """Called on leaving a stop, after each change, and at `next_look`."""
        raise NotImplementedError

    def next_look(self, now: float) -> float:
        return math.inf


class Static(Policy):
    """Plans once. Only a closure makes it leave its streets, and then it heads for the same stop."""

    def steer(self, now: float, at_stop: bool) -> None:
        course = self.course
        # Stops that were cut off when it planned are planned when nothing else is left.
        if course.blocked and not any(step.stop in course.pending for step in course.steps):
            course.adopt(course.plan())
        course.mend(legs=1, closed=True)


class ItsTsp(Policy):
    """The paper's greedy, run again at each stop. Between stops, it goes round closures as `Static` does."""

    def steer(self, now: float, at_stop: bool) -> None:
        course = self.course
        if at_stop or (course.blocked and not any(step.stop in course.pending for step in course.steps)):
            course.adopt([])
            course.adopt(course.plan(best_route))
        course.mend(legs=1, closed=True)


class Replan(Policy):
    """The engine on the present weights, at each stop and each change that matters."""

    def steer(self, now: float, at_stop: bool) -> None:
        self.course.revise(force=at_stop)
