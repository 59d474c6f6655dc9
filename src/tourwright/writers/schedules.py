"""A timetable in words and in columns, for every output alike."""

from typing import Any, NamedTuple

from tourwright.model.hours import hours_text, time_text
from tourwright.model.results.timetable import Timetable, Visit
from tourwright.model.results.tour import Tour
from tourwright.model.values import clock_text, json_number, span_text
from tourwright.writers.wording import shortened

MOST_ROWS_SHOWN = 70


class Row(NamedTuple):
    """One visit as people read it."""

    name: str
    arrive: str
    wait: str
    leave: str
    hours: str
    note: str

    @property
    def words(self) -> str:
        parts = {"arrive": self.arrive, "wait": self.wait, "leave": self.leave, "hours": self.hours}
        return ", ".join(
            filter(None, [*(text and f"{name} {text}" for name, text in parts.items()), self.note])
        )


def moment(table: Timetable, time: float) -> str:
    return on_the_clock(time, table.finish - table.depart) if table.on_clock and time >= 0 else f"{time:.10g}"


def on_the_clock(time: float, day: float) -> str:
    """To the minute, unless the whole day is short."""
    return clock_text(time) if day < 3600 else clock_text(time + 0.499)[:-3]


def length(table: Timetable, time: float) -> str:
    if table.on_clock and 600 <= time < 3570:
        return f"{round(time / 60)} min"
    return span_text(round(time, 6), table.on_clock).removesuffix(" 00 s")


def rows(tour: Tour) -> list[Row]:
    """One for each visit, with the return of a loop."""
    table = tour._timetable
    assert table is not None
    found = []
    for at, visit in enumerate(table.visits):
        back, wait = at == len(tour.positions), table.wait(visit)
        notes = [f"late by {length(table, visit.late)}"] * (visit.late > 0)
        if table.rest is not None and _rests_at(table, at):
            notes.append(f"break {moment(table, table.rest.start)}-{moment(table, table.rest.end)}")
        found.append(
            Row(
                tour.problem.label(tour.order[at % len(tour.order)]),
                moment(table, visit.arrival) * (at > 0 or wait > 0),
                length(table, wait) * (wait > _least(table)),
                moment(table, visit.leave) * (not back),
                hours_text(table.hours.get(visit.id, ()), table.on_clock),
                ", ".join(notes),
            )
        )
    return found


def facts(tour: Tour) -> dict[str, str]:
    """From a label to its text. Nothing if the answer has no timetable."""
    if (table := tour._timetable) is None:
        return {}
    late = ", ".join(
        f"{shortened(id)} by {length(table, time)}" for id, time in list(table.late.items())[:10]
    )
    waiting = sum(map(table.wait, table.visits))
    day = f"{moment(table, table.depart)} to {moment(table, table.finish)}"
    found = {
        "day": day + f", with {length(table, waiting)} of waiting" * (waiting > _least(table)),
        "late": late + f", and {len(table.late) - 10:,} more" * (len(table.late) > 10),
        "why": ". ".join(table.conflicts),
    }
    return {label: text for label, text in found.items() if text}


def listing(tour: Tour) -> list[str]:
    """The lines of a table for the terminal."""
    cells = [Row("", "arrive", "wait", "leave", "hours", "")]
    digits = len(str(count := len(tour.positions)))
    cells += [
        row._replace(name=f"{at % count + 1:{digits}}  {shortened(row.name, 32)}")
        for at, row in enumerate(rows(tour))
    ]
    if many := len(cells) > MOST_ROWS_SHOWN:
        hidden, cells[11:-5] = len(cells) - 16, []
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
    if many:
        lines.insert(11, f"  … {hidden:,} more; -o FILE.csv lists them all")
    return lines


def columns(table: Timetable) -> dict[str, list[Any]]:
    """With one value for each stop of the order."""

    def cell(time: float) -> Any:
        return clock_text(time) if table.on_clock and time >= 0 else json_number(time)

    def rest(at: int) -> str:
        times = table.rest[1:] if table.rest and _rests_at(table, at) else ()
        return "-".join(time_text(round(time, 6), table.on_clock) for time in times)

    visits: tuple[Visit, ...] = table.stops
    return {
        "arrival": [cell(visit.arrival) for visit in visits],
        "wait": [cell(table.wait(visit)) for visit in visits],
        "service_start": [cell(visit.start) for visit in visits],
        "departure": [cell(visit.leave) for visit in visits],
        "late_by": [cell(visit.late) if visit.late else None for visit in visits],
        **({"break": list(map(rest, range(len(visits))))} if table.rest else {}),
    }


def _least(table: Timetable) -> float:
    """Of a wait that is worth a word."""
    return 1.0 if table.on_clock else 1e-6


def _rests_at(table: Timetable, at: int) -> bool:
    """A break on the road counts for the stop before it."""
    assert table.rest is not None
    on_return = table.closed and table.rest.start >= table.visits[-1].arrival
    return (
        at == len(table.visits) - 1
        if on_return
        else at < len(table.stops) and table.visits[at].id == table.rest.at
    )
