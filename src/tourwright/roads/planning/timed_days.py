"""A round with rules, where driving times depend on when each leg is driven."""

import itertools
import math
import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget
from tourwright.model.options import Search
from tourwright.model.results.timetable import Timetable
from tourwright.roads.network.paths import Path, no_path
from tourwright.roads.planning.arrival_functions import ArrivalFunctions
from tourwright.roads.planning.days import assemble_day, first_orders, plan_day
from tourwright.roads.planning.request import Request
from tourwright.roads.planning.round import Round
from tourwright.roads.planning.route import Route
from tourwright.roads.planning.samples import Samples
from tourwright.roads.traffic.timed_roads import TimedRound
from tourwright.schedule.agenda import Agenda
from tourwright.schedule.kernel import Times
from tourwright.schedule.planning import Plan, check_method, explained, find_plan
from tourwright.schedule.timing import Drive, timetable

ROUNDS = 4


def plan_day_on_matrix(agenda: Agenda, functions: ArrivalFunctions, trip: Round, request: Request) -> Route:
    sequence = trip.sequence

    def drive(origin: int, destination: int, time: float) -> float:
        tail, head = sequence[origin], sequence[destination]
        return time if tail is None or head is None else functions.arrival(tail, head, time)

    times = Times.varying(functions._table(trip), functions._least(trip), drive)
    plan = plan_day(agenda, times, trip, request)
    return assemble_day(agenda, plan, explained(agenda, plan, drive, rough=drive), trip, request)


def plan_day_in_traffic(agenda: Agenda, timed: TimedRound, trip: Round, request: Request) -> Route:
    check_method(request.search)
    if request.search.exact or request.search.bound:
        warnings.warn("a day with rules has no proof or bound where the traffic changes", stacklevel=4)
    day = DrivenDay(agenda, timed)
    plan = day.search(
        request.budget, replace(request.search, exact=False), first_orders(agenda, trip, request)
    )
    table = explained(agenda, plan, day.drive, rough=day.rough)
    found = assemble_day(agenda, plan, table, trip, request)
    return found._along(timed.roads.network, trip.places, day.streets(plan.order, table))


class DrivenDay:
    """Searches on sampled times, drives each order found, and samples again where it really drives."""

    def __init__(self, agenda: Agenda, timed: TimedRound) -> None:
        self._agenda, self._timed = agenda, timed
        self._leg = cache(self._find_leg)
        self.rough: Drive = self.drive  # On the samples, once there are any.

    def drive(self, origin: int, destination: int, time: float) -> float:
        return self._leg(origin, destination, time)[0]

    def streets(self, order: Nodes, table: Timetable) -> list[Path]:
        stops = [stop for stop in order.tolist() if self._agenda.positions[stop] is not None]
        legs = zip(itertools.pairwise(stops), table.visits[:-1], strict=False)
        return [self._leg(*leg, visit.leave)[1] for leg, visit in legs]

    def search(self, budget: Budget, search: Search, starts: Sequence[Nodes]) -> Plan:
        agenda, samples = self._agenda, Samples(self._timed, budget)
        driven: dict[bytes, tuple[tuple[float, ...], Plan]] = {}
        times = Times.fixed(samples.at_first.copy(), 1.0)
        for turn in range(ROUNDS):
            self.rough = times.drive
            part = budget.share(1 / (ROUNDS + 1 - turn))
            best = [plan.order for _, plan in sorted(driven.values(), key=lambda entry: entry[0])[:1]]
            # A stop that is late on the samples may be on time on the roads, so none is refused yet.
            lenient = replace(agenda, late="allow") if agenda.late == "refuse" else agenda
            plan = find_plan(lenient, times, part, search, [*best, *starts])
            if turn == 0 and self._timed.roads.network.has_turns:
                self._timed = self._timed.facing(plan.order)
                self._leg, samples = cache(self._find_leg), Samples(self._timed, budget)
            repeated = plan.order.tobytes() in driven
            for order in (*(starts if turn == 0 else ()), plan.order):
                table = timetable(agenda, order, self.drive, self.rough)
                rank = (table.finish == math.inf, table.lateness, -len(order), table.spend, table.finish)
                driven[order.tobytes()] = rank, Plan(order, plan.outcome)
            if plan.interrupted or budget.exhausted() or (repeated and turn > 1):
                break
            if turn == 0:
                flexible = agenda.minimize == "duration" or len(plan.order) < len(agenda)
                samples.add_grid(max(table.finish, agenda.horizon * flexible), budget)
            stops = [stop for stop in plan.order.tolist() if agenda.positions[stop] is not None]
            samples.add(zip(stops, (visit.leave for visit in table.visits), strict=False), budget, 0.2)
            sampled = samples.table()
            times = Times.varying(sampled, samples.least(), sampled.arrival)
        return replace(min(driven.values(), key=lambda entry: entry[0])[1], interrupted=plan.interrupted)

    def _find_leg(self, origin: int, destination: int, time: float) -> tuple[float, Path]:
        start, goal = self._timed.places[origin], self._timed.places[destination]
        return self._timed.roads.leg(start, goal, time) if start and goal else (time, no_path())
