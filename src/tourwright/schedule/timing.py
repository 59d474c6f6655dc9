"""The best times for a given order: where to rest, and when to leave. This, not the search, is reported."""

import itertools
import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from tourwright.model.arrays import Nodes
from tourwright.model.hours import ANY_TIME, Window
from tourwright.model.results.timetable import Rest, Timetable, Visit
from tourwright.schedule.agenda import Agenda

Drive = Callable[[int, int, float], float]  # From two stops of an agenda and a departure, to the arrival.

DEPARTURES_TRIED = 12  # At each of a few scales, where times depend on the departure.
SCALES = 4


class Way(NamedTuple):
    """One way to have come so far, leaving as early as possible."""

    time: float
    late: float
    busy: float  # Time spent other than in waiting.
    slack: float  # How much later the day could have begun, with no more lateness.
    rest: Rest | None
    visit: Visit
    earlier: "Way | None"


def timetable(agenda: Agenda, order: Nodes, drive: Drive, rough: Drive | None = None) -> Timetable:
    """Its finish is infinite if some leg cannot be driven.

    Where legs depend on the time, `rough` is `drive` or a quicker estimate of it, for trying many departures.
    """
    stops, depart = order.tolist(), agenda.depart
    if agenda.minimize == "duration":
        depart = _best_departure(agenda, stops, drive)
        if rough is not None:
            tried = (agenda.begins, depart, _scanned_departure(agenda, stops, rough))
            depart = min(_rank(agenda, stops, drive, time) for time in tried)[2]
    way: Way | None = min(_ways(agenda, stops, drive, depart), key=lambda way: (way.late, way.time))
    assert way is not None
    visits, finish, rest = [], way.time, way.rest
    while way is not None:
        visits.append(way.visit)
        way = way.earlier
    real = [
        visit
        for visit, stop in zip(reversed(visits), stops, strict=True)
        if agenda.positions[stop] is not None
    ]
    if agenda.positions[-1] is None and visits[0].late:
        real[-1] = real[-1]._replace(late=real[-1].late + visits[0].late)
    return Timetable(
        visits=tuple(real[:1] if agenda.closed and len(real) == 2 and not real[1].late else real),
        hours={
            agenda.ids[stop]: agenda.hours[stop]
            for stop in stops[::-1]
            if agenda.hours[stop] and agenda.ids[stop]
        },
        closed=agenda.closed,
        depart=depart,
        finish=finish,
        minimize=agenda.minimize,
        on_clock=agenda.on_clock,
        rest=rest,
    )


def _best_departure(agenda: Agenda, stops: list[int], drive: Drive) -> float:
    def delay(way: Way) -> float:
        return max(0.0, min(way.slack, way.time - agenda.begins - way.busy))

    ways = list(_ways(agenda, stops, drive, agenda.begins, any_window=True))
    least = min(way.late for way in ways) + agenda.grace
    best = min(
        (way for way in ways if way.late <= least), key=lambda way: (way.time - delay(way), delay(way))
    )
    return agenda.begins + (delay(best) if best.time < math.inf else 0.0)


def _rank(agenda: Agenda, stops: list[int], drive: Drive, depart: float) -> tuple[float, float, float]:
    way = min(_ways(agenda, stops, drive, depart), key=lambda way: (way.late, way.time))
    return round(way.late, 6), round(way.time - depart, 6), depart


def _scanned_departure(agenda: Agenda, stops: list[int], drive: Drive) -> float:
    rank = partial(_rank, agenda, stops, drive)
    latest = min(agenda.closes(0), max(agenda.horizon, agenda.begins), *map(agenda.closes, stops[1:]))
    low, high = agenda.begins, max(agenda.begins, latest)
    best = min(rank(low), rank(_best_departure(agenda, stops, drive)))
    for _ in range(SCALES if high > low else 0):
        best = min(best, *map(rank, np.linspace(low, high, DEPARTURES_TRIED).tolist()))
        step = (high - low) / (DEPARTURES_TRIED - 1)
        low, high = max(low, best[2] - step), min(high, best[2] + step)
    return best[2]


def _ways(
    agenda: Agenda, stops: list[int], drive: Drive, depart: float, any_window: bool = False
) -> Iterator[Way]:
    """The ways to end the day that no other beats."""
    begins, rest, grace = max(depart, agenda.begins), agenda.rest, agenda.grace

    def stay(way: Way, window: Window, length: float) -> tuple[float, Way]:
        start = max(way.time, window[0])
        late = start - window[1] if start > window[1] + grace else 0.0
        slack = min(way.slack, max(window[1], start) - begins - way.busy) if start < math.inf else 0.0
        return start, Way(start + length, way.late + late, way.busy + length, slack, *way[4:])

    def rested(way: Way, at: str) -> Iterator[Way]:
        if rest is not None and way.rest is None and way.time <= rest.closes + grace:
            start, way = stay(way, rest[1:], rest.length)
            yield way._replace(rest=Rest(at, start, way.time))

    def onward(way: Way, origin: int, stop: int) -> Iterator[Way]:
        id, here, windows = agenda.ids[stop], agenda.ids[origin], agenda.hours[stop] or (ANY_TIME,)
        for leaving in (way, *rested(way, here or id)):
            if leaving is not way:
                leaving = leaving._replace(visit=way.visit._replace(leave=leaving.time))
            arrival = drive(origin, stop, leaving.time) if leaving.time < math.inf else math.inf
            busy = leaving.busy + arrival - leaving.time if arrival < math.inf else math.inf
            arrived = Way(arrival, leaving.late, busy, *leaving[3:])
            # A free end is no place to rest: the stop before it is.
            for ready in (arrived, *(rested(arrived, id) if id else ())):
                open_still = [window for window in windows if ready.time <= window[1] + grace] or [
                    windows[-1]
                ]
                for window in open_still if any_window else open_still[:1]:
                    start, done = stay(ready, window, float(agenda.service[stop]))
                    late = start - window[1] if done.late > ready.late else 0.0
                    yield Way(*done[:5], Visit(id, arrival, start, done.time, late), leaving)

    slack = max(0.0, agenda.closes(0) - begins)
    ways = [Way(begins, 0.0, 0.0, slack, None, Visit(agenda.ids[0], depart, begins, begins), None)]
    for origin, stop in itertools.pairwise(stops):
        found = [new for way in ways for new in onward(way, origin, stop)]
        ways = found if len(found) == 1 else _unbeaten(found, agenda, any_window)
    for way in ways:
        if rest is None or way.rest is not None or way.time == math.inf:
            yield way
        elif way.time <= rest.opens + grace:
            yield way._replace(slack=min(way.slack, rest.opens - begins - way.busy))


def _unbeaten(ways: list[Way], agenda: Agenda, by_duration: bool) -> list[Way]:
    def beats(one: Way, other: Way) -> bool:
        shorter = not by_duration or (one.busy <= other.busy and one.slack >= other.slack)
        return (one.rest is None) == (other.rest is None) and one.late <= other.late and shorter

    kept: list[Way] = []
    for way in sorted(ways, key=lambda way: (way.time, way.late, -way.slack)):
        missed = agenda.rest and way.rest is None and agenda.rest.closes + agenda.grace < way.time < math.inf
        if not missed and not any(beats(one, way) for one in kept):
            kept.append(way)
    return kept
