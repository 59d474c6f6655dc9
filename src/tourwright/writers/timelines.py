"""The bars of a timeline: each stop's windows, its wait, its service and the break."""

from typing import NamedTuple

from tourwright.model.hours import ANY_TIME
from tourwright.model.results.timetable import Timetable

COLOURS = {
    "open": "#cfe6d4",
    "waiting": "#f0b429",
    "service": "#1f6fb2",
    "late": "#d9480f",
    "break": "#7b5ea7",
}
MARGIN = 0.04  # Of the day's length, shown before and after it.


class Bar(NamedTuple):
    kind: str  # A key of `COLOURS`.
    start: float
    end: float


def extent(table: Timetable) -> tuple[float, float]:
    margin = MARGIN * (table.finish - table.depart) or 1.0
    return table.depart - margin, table.finish + margin


def bars(table: Timetable) -> list[list[Bar]]:
    """For each visit, from the back to the front. None is too short to see."""
    first, last = extent(table)
    rows = []
    for visit in table.visits:
        windows = table.hours.get(visit.id, [ANY_TIME])
        row = [
            Bar("open", max(opens, first), min(closes, last))
            for opens, closes in windows
            if opens < last and closes > first
        ]
        if table.wait(visit) > 0:
            row.append(Bar("waiting", visit.arrival, visit.start))
        row.append(Bar("late" if visit.late else "service", visit.start, visit.leave))
        rows.append([bar._replace(end=max(bar.end, bar.start + (last - first) / 200)) for bar in row])
    if (rest := table.rest) is not None:
        rows[max(at for at, visit in enumerate(table.visits) if visit.arrival <= rest.start)].append(
            Bar("break", *rest[1:])
        )
    return rows
