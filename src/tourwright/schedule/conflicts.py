"""Why a stop is late: the fewest stops that cannot all be on time, even with no others to serve."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np

from tourwright.model.hours import hours_text, time_text
from tourwright.model.precedence import reached
from tourwright.model.results.timetable import Timetable
from tourwright.model.values import shown, span_text
from tourwright.schedule.agenda import Agenda
from tourwright.schedule.timing import Drive, timetable

MOST_EXPLAINED = 5
MOST_RIVALS = 7
MOST_IN_CONFLICT = 3


def conflicts(agenda: Agenda, drive: Drive, troubled: list[int]) -> list[str]:
    """For stops of the agenda that are late or left out."""
    agenda, found, blamed = replace(agenda, minimize="finish", choice=None), list[str](), set[int]()
    restless = replace(agenda, rest=None)
    last, alone = len(agenda) - 1, cache(partial(_best_alone, agenda, drive))

    def is_least(group: tuple[int, ...]) -> bool:
        """No stop is blamed for what goes wrong without it."""
        return not any(
            part and alone(part).lateness for part in itertools.combinations(group, len(group) - 1)
        )

    for stop in troubled[: 2 * MOST_EXPLAINED]:
        for group in () if stop in blamed or len(found) == MOST_EXPLAINED else _groups(agenda, stop):
            if not blamed.issuperset(group) and (best := alone(group)).lateness and is_least(group):
                without = _best_alone(restless, drive, group)
                found.append(_in_words(agenda, group, without if without.lateness else best, last))
                blamed.update(group)
                break
    return found


def _groups(agenda: Agenda, stop: int) -> Iterator[tuple[int, ...]]:
    last = len(agenda) - 1
    earlier = reached([stop], agenda.after.__getitem__)
    others = [
        other for other in range(1, last) if other != stop and (agenda.hours[other] or other in earlier)
    ]
    others.sort(key=lambda other: 0 if other in earlier else abs(agenda.closes(other) - agenda.closes(stop)))
    for count in range(MOST_IN_CONFLICT):
        for rivals in itertools.combinations(others[:MOST_RIVALS], count):
            if group := tuple(sorted({stop, *rivals} - {last})):
                yield group


def _best_alone(agenda: Agenda, drive: Drive, group: tuple[int, ...]) -> Timetable:
    earlier = {stop: reached([stop], agenda.after.__getitem__) for stop in group}
    orders = (
        np.array([0, *order, len(agenda) - 1], dtype=np.int32)
        for order in itertools.permutations(group)
        if not any(second in earlier[first] for first, second in itertools.combinations(order, 2))
    )
    return min((timetable(agenda, order, drive) for order in orders), key=lambda times: times.lateness)


def _in_words(agenda: Agenda, group: tuple[int, ...], best: Timetable, last: int) -> str:
    def named(stop: int) -> str:
        return shown(agenda.ids[stop]) + f" ({hours_text(agenda.hours[stop], clock)})" * bool(
            agenda.hours[stop]
        )

    clock, worst = agenda.on_clock, max(best.visits, key=lambda visit: visit.late)
    reasons = [
        f"{shown(agenda.ids[second])} must come after {shown(agenda.ids[first])}"
        for first, second in itertools.permutations(group, 2)
        if first in reached([second], agenda.after.__getitem__)
    ]
    reasons += ["the break must be taken"] * (best.rest is not None)
    if best.finish > agenda.closes(last):
        reasons.append(f"the day must end by {time_text(agenda.closes(last), clock)}")
    since = f", since {' and '.join(reasons)}" * bool(reasons)
    if len(group) == 1 and not reasons:
        return f"{named(group[0])} cannot be reached before {time_text(round(worst.arrival, 6), clock)}"
    stops = " and ".join(map(named, group))
    fault = "does not fit" if len(group) == 1 else f"cannot {'both' if len(group) == 2 else 'all'} be on time"
    back = "the return to " * (best.closed and worst is best.visits[-1])
    at_best = f"{back}{shown(worst.id)} is {span_text(worst.late, clock)} late"
    return f"{stops} {fault}{since}: with no other stop, {at_best}"
