"""From an agenda to its answer: searches under Ctrl-C, then says what is late or left out, and why."""

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget
from tourwright.model.errors import InfeasibleError, InputError
from tourwright.model.options import Search
from tourwright.model.precedence import followers, reached
from tourwright.model.progress import Progress, supervise
from tourwright.model.proof import judge
from tourwright.model.results.timetable import Timetable
from tourwright.model.values import shown, span_text
from tourwright.schedule.agenda import Agenda
from tourwright.schedule.conflicts import conflicts
from tourwright.schedule.kernel import Outcome, Times
from tourwright.schedule.record import Record
from tourwright.schedule.relaxing import repriced, shortest_regardless
from tourwright.schedule.search import DaySearch
from tourwright.schedule.timing import Drive, timetable

SECONDS_PER_ITERATION = 1e-3  # Counted as work, and not on the clock.
LONGEST_DEFAULT = 30.0
BEFORE_A_PROOF = 0.15  # Of the time limit, at most.
FINISHING_SECONDS_PER_STOP = 5e-5
MOST_NAMED = 5


@dataclass(frozen=True)
class Plan:
    order: Nodes
    outcome: Outcome
    optimal: bool = False
    bound: float | None = None  # On the loss.
    certain: bool = False  # That every order breaks some rule.
    interrupted: bool = False
    history: tuple[tuple[float, Outcome], ...] = ()
    given: bool = False  # By a person, so that no other was tried.


def check_method(search: Search) -> None:
    if search.method != "auto":
        raise InputError(
            f"{search.method} cannot keep to hours, a break or `after`; the method auto can, and proves its "
            "answer with --exact. --ignore-hours plans without the hours"
        )


def default_seconds(agenda: Agenda, budget: Budget) -> float:
    if budget.iterations is not None:
        return budget.iterations * SECONDS_PER_ITERATION
    if budget.time_limit is not None:
        return budget.remaining()
    return min(LONGEST_DEFAULT, 3e-3 * len(agenda) + 4e-5 * len(agenda) ** 2)


def find_plan(
    agenda: Agenda,
    times: Times,
    budget: Budget,
    search: Search,
    starts: Sequence[Nodes] = (),
    *,
    shown_as: Callable[[Outcome], tuple[float, float | None]] = lambda outcome: (outcome.travel, None),
    supervised: bool = True,
) -> Plan:
    """`search.target` is a loss. `shown_as` gives the cost and the prize for reports of progress."""
    check_method(search)
    if agenda.late == "skip" and agenda.timed and agenda.choice is None:
        again = partial(find_plan, times=times, shown_as=shown_as, supervised=supervised)
        return _skipping_if_late(agenda, times.drive, budget, search, starts, again)
    budget = budget.capped(budget.remaining() - FINISHING_SECONDS_PER_STOP * len(agenda))
    day = DaySearch(agenda, repriced(agenda, times, budget), budget)
    seen = [(budget.elapsed(), day.record.outcome, day.record.order)]

    def note(record: Record) -> None:
        if record.outcome.beats(seen[-1][1]):
            seen.append((budget.elapsed(), record.outcome, record.order))
        if (
            search.target is not None
            and record.outcome.keeps_the_rules
            and record.outcome.loss <= search.target
        ):
            budget.stop()

    def snapshot() -> Progress:
        _, outcome, order = seen[-1]
        if outcome.excess or outcome.shortfall:
            return Progress(budget.elapsed())
        cost, prize = shown_as(outcome)
        return Progress(budget.elapsed(), cost, None, prize, lambda: agenda.positions_of(order))

    def work() -> None:
        for order in (
            *(agenda.in_order(order.tolist()) for order in starts),
            *shortest_regardless(agenda, times, budget, default_seconds(agenda, budget)),
        ):
            day.record.offer(order)
        seconds = default_seconds(agenda, budget)
        if search.exact and budget.iterations is None:
            seconds = min(BEFORE_A_PROOF * budget.remaining(), default_seconds(agenda, Budget.of()))
        day.search(seconds)
        if search.exact and not day.prove() and not budget.exhausted():
            warnings.warn("no proof was found within the limits of size and memory", stacklevel=2)

    day.record.on_improvement = note
    if not supervised:
        work()
    interrupted = supervised and supervise(work, budget, snapshot, search.progress)
    record = day.record
    proven = record.bound > -math.inf and not record.hopeless
    optimal, bound = judge(
        record.outcome.loss,
        record.bound if proven else None,
        stake=abs(record.outcome.loss),
        grain=record.grain,
    )
    bound = bound if optimal or search.bound or search.exact else None
    history = tuple((seconds, outcome) for seconds, outcome, _ in seen if not outcome.excess)
    certain = record.hopeless or record.always_late
    return Plan(record.order, record.outcome, optimal, bound, certain, interrupted, history)


def _skipping_if_late(
    agenda: Agenda,
    drive: Drive,
    budget: Budget,
    search: Search,
    starts: Sequence[Nodes],
    find: Callable[..., Plan],
) -> Plan:
    """Tries for every stop first, since that search is the stronger."""
    whole = replace(agenda, late="refuse")
    first = find(whole, budget=budget.share(1 / 2), search=search, starts=starts)
    if not first.outcome.late:
        done = first.interrupted or first.optimal or budget.time_limit is None
        return first if done else find(whole, budget=budget, search=search, starts=[first.order])
    fewer = agenda.leaving_out_fewest()
    starts = [first.order, _on_time_part(fewer, first.order, drive)]
    plan = find(
        fewer,
        budget=budget.part(0) if first.interrupted else budget,
        search=replace(search, target=None),
        starts=starts,
    )
    # The proof is of how few are left out, and not of the spend.
    return replace(plan, optimal=False, bound=None, interrupted=first.interrupted or plan.interrupted)


def _on_time_part(agenda: Agenda, order: Nodes, drive: Drive) -> Nodes:
    late = timetable(agenda, order, drive).late
    dropped = [stop for stop, id in enumerate(agenda.ids) if id in late and agenda.optional[stop]]
    gone = reached(dropped, followers(agenda.after).__getitem__)
    return agenda.in_order([stop for stop in order.tolist() if stop not in gone])


def explained(
    agenda: Agenda, plan: Plan, drive: Drive, *, rough: Drive | None = None, chosen: bool = False
) -> Timetable:
    """Refuses or warns of a plan that breaks a rule. Stops that were not `chosen` are not missed.

    `rough` is as for `timetable`.
    """
    table = timetable(agenda, plan.order, drive, rough)
    if table.finish == math.inf:
        found = "no order exists" if plan.certain else "no order was found"
        raise InfeasibleError(f"{found} that keeps to the allowed links", proven=plan.certain)
    left_out = [] if chosen else np.setdiff1d(np.arange(len(agenda)), plan.order).tolist()
    if not (table.late or left_out):
        return table
    stops = {id: stop for stop, id in enumerate(agenda.ids)}
    worst_first = sorted(table.late, key=lambda id: -table.late[id])
    why = conflicts(agenda, rough or drive, [*left_out, *(stops[id] for id in worst_first)])
    skipped = {agenda.ids[stop]: _why_left_out(agenda, stop, left_out) for stop in left_out}
    table, because = replace(table, conflicts=why, skipped=skipped), "".join(f". {cause}" for cause in why)
    found = "no order keeps" if plan.certain else "no order was found, though one may exist, that keeps"
    found = "this order does not keep" if plan.given else found
    if table.late and agenda.late == "refuse":
        raise InfeasibleError(
            f"{found} every window: in the best found, {late_in_words(table)}{because}", proven=plan.certain
        )
    if table.late:
        warnings.warn(f"{found} every window: {late_in_words(table)}{because}", stacklevel=3)
    else:
        names = ", ".join(map(shown, list(skipped)[:MOST_NAMED])) + ", …" * (len(skipped) > MOST_NAMED)
        warnings.warn(f"left out, so that the others are on time: {names}{because}", stacklevel=3)
    return table


def late_in_words(table: Timetable) -> str:
    late = sorted(table.late.items(), key=lambda entry: -entry[1])
    back = table.visits[0].id if table.closed else None
    named = [
        f"{'the return to ' * (id == back)}{shown(id)} is {span_text(amount, table.on_clock)} late"
        for id, amount in late[:MOST_NAMED]
    ]
    return ", ".join(named) + f", and {len(late) - MOST_NAMED:,} more are late" * (len(late) > MOST_NAMED)


def _why_left_out(agenda: Agenda, stop: int, left_out: list[int]) -> str:
    id, missing = shown(agenda.ids[stop]), [first for first in agenda.after[stop] if first in left_out]
    if missing:
        return f"stop {id} comes after {shown(agenda.ids[missing[0]])}, which is left out"
    return f"stop {id} does not fit in the hours"
