"""A day's timetable for a page: each stop's times, over a bar of its windows."""

import html

from tourwright.model.results.tour import Tour
from tourwright.writers import schedules
from tourwright.writers.timelines import COLOURS, bars, extent


def timeline_rows(tour: Tour) -> list[str]:
    """HTML for each visit, to stand under its name."""
    if (table := tour._timetable) is None:
        return []
    first, last = extent(table)

    def share(time: float) -> str:
        return f"{100 * time / (last - first):.2f}%"

    return [
        f'<small class="times{" late" * (visit.late > 0)}">{html.escape(row.words)}</small>'
        '<svg class="timeline" aria-hidden="true">'
        + "".join(
            f'<rect x="{share(start - first)}" width="{share(end - start)}" height="100%" '
            f'fill="{COLOURS[kind]}"/>'
            for kind, start, end in some
        )
        + "</svg>"
        for visit, row, some in zip(table.visits, schedules.rows(tour), bars(table), strict=True)
    ]


def timeline_section(tour: Tour) -> str:
    if not (rows := timeline_rows(tour)):
        return ""
    count = len(tour.positions)
    names = (f"{at % count + 1}. {html.escape(row.name)}" for at, row in enumerate(schedules.rows(tour)))
    items = "".join(f"<li>{name}{row}</li>" for name, row in zip(names, rows, strict=True))
    return f'<h2>The day</h2><ol id="day">{items}</ol>'
