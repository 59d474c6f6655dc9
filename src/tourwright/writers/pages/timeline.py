"""A day's timetable for a page: each stop's times, over a bar of its windows."""

import html

from tourwright.model.results.tour import Tour
from tourwright.writers import schedules
from tourwright.writers.timelines import COLOURS, bars, extent

MOST_ROWS = 2000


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
    names = (html.escape(row.name) for row in schedules.rows(tour))
    items = "".join(f"<li>{name}{row}</li>" for name, row in zip(names, rows[:MOST_ROWS], strict=False))
    more = f"<li>{len(rows) - MOST_ROWS:,} more are in the CSV</li>" * (len(rows) > MOST_ROWS)
    return f'<h2>The day</h2><ol id="day">{items}{more}</ol>'
