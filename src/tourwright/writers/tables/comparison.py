"""A comparison as a table for the terminal, and as CSV."""

import dataclasses
from statistics import fmean

from tourwright.model.results.comparison import OK, Comparison, Row
from tourwright.writers.tables.csv_text import format_csv

MOST_NOTES = 20


def format_table(comparison: Comparison) -> str:
    lines = [["problem", "method", "stops", "runs", "best", "mean", "gap", "time", ""]]
    for row in comparison.rows:
        count = f"{row.runs}" if row.status == OK else f"{row.runs}/{len(comparison.seeds)}"
        figures = [
            _value(row.best),
            _value(row.mean),
            _percent(row.mean_gap_percent),
            _time(row.mean_seconds),
        ]
        lines.append([row.problem, row.method, f"{row.stops:,}", count, *figures, _mark(row)])
    parts = [_aligned(lines), _means(comparison), _notes(comparison)]
    return "\n\n".join(part for part in parts if part)


def _means(comparison: Comparison) -> str:
    """Only over the problems that every method answered, so that refusing a hard one is no advantage."""
    answered = {(row.problem, row.method): row for row in comparison.rows if row.runs}
    methods = [method for method in comparison.methods if any(method == key[1] for key in answered)]
    common = [name for name in comparison.problems if all((name, method) in answered for method in methods)]
    if len(common) < 2 or not methods:
        return ""
    lines = [[f"mean of {len(common)} problems", "method", "gap", "time", ""]]
    for method in methods:
        rows = [answered[name, method] for name in common]
        gaps = [row.mean_gap_percent for row in rows if row.mean_gap_percent is not None]
        gap = fmean(gaps) if len(gaps) == len(rows) else None
        lines.append(["", method, _percent(gap), _time(fmean(row.mean_seconds or 0 for row in rows)), ""])
    return _aligned(lines)


def _notes(comparison: Comparison) -> str:
    notes = [f"{row.method} on {row.problem}: {row.message}" for row in comparison.rows if row.message]
    if len(notes) > MOST_NOTES:
        notes[MOST_NOTES:] = [f"and {len(notes) - MOST_NOTES:,} more, which CSV and JSON list"]
    if comparison.measure == "hypervolume":
        notes.append("Best and mean are hypervolumes; the gap is to that of all the runs' fronts together.")
    return "\n".join(notes)


def _aligned(lines: list[list[str]]) -> str:
    """Two columns of names, then figures, then a mark."""
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    pads = [str.ljust, str.ljust, *[str.rjust] * (len(widths) - 3), str.ljust]
    rows = ([pad(cell, width) for pad, cell, width in zip(pads, line, widths, strict=True)] for line in lines)
    return "\n".join("  ".join(row).rstrip() for row in rows)


def _mark(row: Row) -> str:
    return "" if row.status == OK else row.status


def _value(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:,.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:,.6g}"


def _percent(gap: float | None) -> str:
    return "-" if gap is None else f"{gap:z,.2f}%"


def _time(seconds: float | None) -> str:
    return "-" if seconds is None else f"{seconds:,.3f} s"


def format_rows(comparison: Comparison) -> str:
    header = [field.name for field in dataclasses.fields(Row)]
    return format_csv(header, [dataclasses.astuple(row) for row in comparison.rows])
