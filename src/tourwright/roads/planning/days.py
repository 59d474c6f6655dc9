"""A round with hours, precedence or a break, on any kind of times."""

import itertools
from dataclasses import replace

import numpy as np

from tourwright.model.arrays import Nodes
from tourwright.model.progress import Progress
from tourwright.model.results.timetable import Timetable
from tourwright.roads.planning.request import Request, assemble, search_budget
from tourwright.roads.planning.round import Round
from tourwright.roads.planning.route import Leg, Route
from tourwright.schedule.agenda import Agenda
from tourwright.schedule.kernel import Outcome, Times
from tourwright.schedule.pins import plan_round_pins
from tourwright.schedule.planning import Plan, find_plan


def plan_day(agenda: Agenda, times: Times, trip: Round, request: Request) -> Plan:
    """The order of a round with rules."""
    search, kept = request.search, np.array(trip.kept, dtype=np.int32)

    def report(state: Progress) -> bool | None:
        assert search.progress is not None
        return search.progress(replace(state, _find_order=state._find_order and (lambda: kept[state.order])))

    def shown_as(outcome: Outcome) -> tuple[float, None]:
        return outcome.spend, None

    watched = replace(search, progress=search.progress and report)
    budget, starts = search_budget(trip, request), first_orders(agenda, trip, request)
    if not request.pinned:
        return find_plan(agenda, times, budget, watched, starts, shown_as=shown_as)
    pinned = {stop for stop, at in enumerate(agenda.positions[1:-1], 1) if kept[at] in request.pinned}
    return plan_round_pins(
        agenda,
        times,
        budget,
        starts[0],
        pinned,
        lambda agenda, part, orders: find_plan(agenda, times, part, search, orders),
    )


def first_orders(agenda: Agenda, trip: Round, request: Request) -> list[Nodes]:
    kept = np.array(trip.kept)
    rows = (np.searchsorted(kept, order[np.isin(order, kept)]).astype(np.int32) for order in request.starts)
    return list(map(agenda.order_of, rows))


def assemble_day(agenda: Agenda, plan: Plan, table: Timetable, trip: Round, request: Request) -> Route:
    kept, cost = trip.kept, table.finish - table.depart
    legs = tuple(
        Leg(origin.id, goal.id, goal.arrival - origin.leave, None, goal.arrival)
        for origin, goal in itertools.pairwise(table.visits)
    )
    # The loss of `finish` counts from the start's opening, which may be after the departure.
    bound = (
        None if plan.bound is None or agenda.minimize == "travel" else plan.bound + cost - plan.outcome.loss
    )
    return replace(
        assemble(trip, [], [], request),
        order=[kept[at] for at in agenda.positions_of(plan.order).tolist()],
        legs=legs,
        depart=table.depart,
        cost=cost,
        optimal=plan.optimal,
        lower_bound=bound,
        interrupted=plan.interrupted,
        skipped=trip.reasons | dict(table.skipped),
        _timetable=table,
    )
