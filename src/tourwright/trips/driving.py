"""A simulation's world: moves a vehicle along its policy's plan, at the pace that each road truly has."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from tourwright.model.budget import Budget
from tourwright.roads.network import paths
from tourwright.roads.traffic.timeline import Timeline
from tourwright.trips.course import Course
from tourwright.trips.logbook import Logbook
from tourwright.trips.policies import Policy

ROUNDING = 1e-7  # Seconds. A vehicle that ends a road just as it closes is through.


@dataclass(frozen=True)
class World:
    timeline: Timeline
    service: Mapping[str, float]

    def drive(self, policy: Policy, log: Logbook, budget: Budget) -> bool:
        """Logs the trip, and says whether it came to its end. It does not if closures strand the vehicle."""
        course = policy.course
        network, seen, at_stop = course.weights.network, log.depart, True
        while course.goals:
            if budget.exhausted():
                return False
            now = log.clock
            changes, seen = self.timeline.between(seen, now), now
            policy.observe(changes.segments, changes.seconds)
            if not _caught(course):
                policy.steer(now, at_stop)
                at_stop = False
            if course.ruled and course.ruled.rest_if_due(*course.legs_ahead()):
                continue
            until = min(self.timeline.next_change(now), policy.next_look(now))
            may_go = course.steps and (course.steps[0].stop in course.pending or not course.pending)
            if may_go and _advance(course, log, until):
                stop = course.steps[0].stop
                log.arrive(stop, course.stay(stop, self.service[stop], log.clock), network)
                course.serve(stop)
                at_stop = True
            elif until == math.inf:
                return False
            else:
                log.clock = max(log.clock, until)
        return True


def _advance(course: Course, log: Logbook, until: float) -> bool:
    """Drives the first leg while the pace holds, stopping short of a closed road. Says whether it arrived."""
    path, pace = course.steps[0].path, course.weights.seconds
    segments, enters, leaves, spans = paths.split(path)
    turns = course.weights.network.turn_times(pace, path)[spans] * (np.diff(spans, prepend=-1) > 0)
    times = log.clock + np.concatenate([[0], np.cumsum(turns + pace[segments] * (leaves - enters))])
    late = np.isinf(times[1:]) | (times[1:] > until + ROUNDING)
    if not late.any():
        log.drive(path, float(times[-1]) - log.clock)
        return True
    at = int(late.argmax())
    left = until - times[at] - turns[at]
    if turns[at] and math.isfinite(pace[segments[at]]) and left <= ROUNDING < until - times[at]:
        # A turn that is begun is finished.
        log.drive(course.advance(int(spans[at]), enters[at] + paths.HAIR), times[at] + turns[at] - log.clock)
        return False
    share = left / pace[segments[at]] if math.isfinite(pace[segments[at]]) and left > ROUNDING else 0.0
    log.drive(course.advance(int(spans[at]), min(enters[at] + share, leaves[at])), 0.0)
    return False


def _caught(course: Course) -> bool:
    """A vehicle part of the way along a road when it closes stands until it opens."""
    segment, fraction = (course.here.leave or ((0, 0.0),))[0]
    return not course.here.arrive and 0 < fraction < 1 and bool(np.isinf(course.weights.seconds[segment]))
