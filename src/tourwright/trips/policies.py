"""Ways to steer a vehicle through traffic that is revealed as time passes.

A policy is told of each change when it happens, and is never given the timeline.
"""

import math

from tourwright.model.arrays import Flags, Floats, Integers
from tourwright.published.its_tsp import best_route
from tourwright.roads.network.weights import Weights
from tourwright.trips.clique import Clique
from tourwright.trips.course import Course, Step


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

    def __init__(self, course: Course, near: Flags | None = None) -> None:
        super().__init__(course)
        self._clique = Clique(course.weights, near, course.rules.threshold)

    def steer(self, now: float, at_stop: bool) -> None:
        course = self.course
        if at_stop or (course.blocked and not any(step.stop in course.pending for step in course.steps)):
            self._clique.refresh([course.here, *course.goals.values()])
            steps = self._greedy(self._clique.weights)
            if len(steps) < len(course.goals) and self._clique.weights is not course.weights:
                steps = self._greedy(course.weights)  # The radius or an old closure cuts a stop off.
            if not course.prefers_its_own_to(steps):
                course.adopt(steps)
        course.mend(legs=1, closed=True)

    def _greedy(self, weights: Weights) -> list[Step]:
        course = self.course
        return Course(weights, course.here, course.pending, course.end, course.rules, course.seed).plan(
            best_route
        )


class Replan(Policy):
    """The engine on the present weights, at each stop and each change that matters."""

    def steer(self, now: float, at_stop: bool) -> None:
        self.course.revise(force=at_stop)
