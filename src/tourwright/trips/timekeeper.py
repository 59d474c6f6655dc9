"""Keeps a trip under way to its hours, its precedence and its break."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tourwright.model.arrays import Floats, Nodes
from tourwright.model.budget import Budget
from tourwright.model.hours import Break, Windows
from tourwright.model.results.timetable import Timetable, Visit
from tourwright.roads.stops import Stop
from tourwright.schedule.agenda import Agenda, closing_by, next_occurrence
from tourwright.schedule.kernel import Times
from tourwright.schedule.pins import keeping_sides
from tourwright.schedule.search import DaySearch
from tourwright.schedule.timing import timetable
from tourwright.trips.logbook import Logbook

SECONDS_PER_STOP = 1e-3  # Of work, for one more plan.
MOST_SECONDS = 0.5
WARM_HEAT = 0.5


@dataclass(frozen=True)
class Terms:
    """What was asked of the day, besides what its stops say."""

    minimize: str = "finish"  # Once it has left, the shortest day is the one that ends first.
    rest: Break | None = None
    ignore_hours: bool = False
    pinned: tuple[str, ...] = ()  # No stop of the plan may cross one of these.


@dataclass
class Timekeeper:
    """Its times count from where the vehicle is, at the clock of the log."""

    stops: dict[str, Stop]
    end: str | None
    terms: Terms
    log: Logbook

    @property
    def active(self) -> bool:
        stops, heeded = self.stops.values(), not self.terms.ignore_hours
        ruled = self.terms.rest is not None or bool(self.terms.pinned)
        return ruled or any(stop.after or (stop.hours and heeded) for stop in stops)

    def hours(self, id: str) -> Windows:
        if self.terms.ignore_hours:
            return ()
        own = next_occurrence(self.stops[id].hours or (), self.log.depart)
        start = self.stops[self.log.start].hours
        if id != self.end:
            return own
        return closing_by(() if id == self.log.start else own, start[-1][1] if start else math.inf)

    def agenda(self, ahead: Sequence[str]) -> Agenda:
        """From here through these stops. Unless the last is the trip's end, a free end follows."""
        log, rest, free = self.log, self.terms.rest, not ahead or ahead[-1] != self.end
        between = {id: stop for stop, id in enumerate(ahead, 1) if id != self.end}
        earlier = [tuple(between[id] for id in self.stops[id].after or () if id in between) for id in between]
        start = None if self.terms.ignore_hours or self.end else self.stops[log.start].hours
        return Agenda(
            positions=[*range(len(ahead) + 1), *[None] * free],
            ids=[log.last_stop, *ahead, *[""] * free],
            hours=[
                (),
                *map(self.hours, ahead),
                *[closing_by((), start[-1][1] if start else math.inf)] * free,
            ],
            service=np.array([0.0, *(self.stops[id].service for id in between), 0.0]),
            after=[(), *earlier, ()],
            optional=np.zeros(len(between) + 2, bool),
            depart=log.clock,
            pace=1.0,
            on_clock=True,
            minimize=self.terms.minimize,
            rest=rest if rest and log.rest is None and log.clock <= rest.closes else None,
        )

    def order(
        self, ahead: Sequence[str], seconds: Floats, seed: int, planned: list[str], *, warm: bool
    ) -> Nodes:
        """As `quick_order`, on the matrix of that agenda. `planned` is the present order."""
        agenda = self.agenda(ahead)
        if self.terms.pinned:
            stops = {id: stop for stop, id in enumerate(ahead, 1) if id != self.end}
            # One that is not planned is free, so it must not be caught between two that are.
            order = agenda.in_order([stops[id] for id in planned if id in stops]).tolist()[1:-1]
            order = [stop for stop in order if agenda.ids[stop] in planned]
            agenda = keeping_sides(agenda, order, {stops[id] for id in self.terms.pinned if id in stops})
        search = DaySearch(agenda, Times.fixed(seconds.copy(), 1.0), Budget.of(seed=seed))
        search.record.offer(agenda.in_order(list(range(len(agenda)))))
        search.search(min(MOST_SECONDS, SECONDS_PER_STOP * len(agenda)), heat=WARM_HEAT if warm else 1.0)
        return search.record.order

    def times(self, ahead: Sequence[str], seconds: Sequence[float]) -> Timetable:
        """Of driving to these stops in turn. Its first visit is where the vehicle is."""
        agenda, legs = self.agenda(ahead), [*seconds, 0.0]
        order = np.arange(len(agenda), dtype=np.int32)
        return timetable(agenda, order, lambda origin, _, time: time + legs[origin])

    def stay(self, ahead: Sequence[str], seconds: Sequence[float], arrival: float) -> float:
        """Logs the wait and any break at the first of these, just reached. Returns the time spent there."""
        table = replace(self, log=replace(self.log, clock=arrival)).times(ahead, [0.0, *seconds])
        here, visit = table.visits[:2]
        self.log.starts[visit.id] = visit.start
        if table.rest and (table.rest.at == visit.id or here.leave > here.start):
            self.log.rest = table.rest._replace(at=visit.id)
        return visit.leave - arrival

    def leave(self, time: float) -> None:
        """The service at the last stop has ended. A break that was to be over by then is still to come."""
        log = self.log
        if log.rest and log.rest.at == log.last_stop and time < log.rest.end:
            log.rest = None
        log.leave(time)

    def rest_if_due(self, ahead: Sequence[str], seconds: Sequence[float]) -> bool:
        """Takes the break where the vehicle is, if it is not to wait for the next stop."""
        if self.terms.rest is None or self.log.rest is not None:
            return False
        table = self.times(ahead, seconds)
        if due := table.visits[0].leave > table.visits[0].start:
            self.log.rest = table.rest
            self.log.pause(table.visits[0].leave)
        return due

    def stays_ahead(self, ahead: Sequence[str], seconds: Sequence[float]) -> list[float]:
        """Logs the waits and the break that the plan has. Returns the time that it spends at each stop."""
        table = self.times(ahead, seconds)
        self.log.pause(table.visits[0].leave)
        self.log.starts |= {visit.id: visit.start for visit in table.visits[1:]}
        self.log.rest = self.log.rest or table.rest
        return [visit.leave - visit.arrival for visit in table.visits[1:]]

    def as_logged(self) -> Timetable:
        log = self.log
        leaves = [*(leg.arrival - leg.seconds for leg in log.legs), log.left]
        visits = [Visit(log.start, log.depart, min(leaves[0], log.starts.get("", log.depart)), leaves[0])]
        for leg, leave in zip(log.legs, leaves[1:], strict=True):
            id = leg.destination
            start, hours = min(max(leave, leg.arrival), log.starts.get(id, leg.arrival)), self.hours(id)
            late = start - hours[-1][1] if hours and start > hours[-1][1] + 1e-6 else 0.0
            visits.append(Visit(id, leg.arrival, start, leave, late))
        own = (
            {}
            if self.terms.ignore_hours
            else {id: stop.hours for id, stop in self.stops.items() if stop.hours}
        )
        return Timetable(
            visits=tuple(visits),
            hours={id: hours if id == log.start else self.hours(id) for id, hours in own.items()},
            closed=len(visits) > 1 and visits[-1].id == log.start,
            depart=log.depart,
            finish=log.left,
            minimize=self.terms.minimize,
            on_clock=True,
            rest=log.rest,
        )
