"""What every table of costs shares: its cells, its unit, and its missing half."""

import datetime
import math
import re
from typing import NamedTuple

import numpy as np

from tourwright.model.arrays import Flags, Floats
from tourwright.model.cells import is_number, parse_number, parse_numbers
from tourwright.model.limits import LARGEST_NUMBER
from tourwright.model.table import Table, cell_text
from tourwright.model.values import LENGTH, LENGTH_UNITS, SECONDS_IN, parse_duration
from tourwright.model.words import column_key
from tourwright.readers.options import ReadOptions
from tourwright.readers.source import warn

BLANK = frozenset({"", "-", "--", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none", "x", "*"})
HOURS_AND_MINUTES = re.compile(r"(\d{1,4}):([0-5]\d)")


class Costs(NamedTuple):
    values: Floats  # NaN where blank.
    units: dict[str, int]  # From each unit that a cell names to the first such row. "h:mm" is one too.
    unknown: int  # Cells such as NA.


def is_cost(text: str) -> bool:
    return text.lower() in BLANK or is_number(text) or not math.isnan(_with_unit(text, ".")[0])


def read_costs(table: Table, column: int, mark: str, ignored: int = -1) -> Costs:
    """The cell in the row `ignored` may hold anything."""
    cells = table.columns[column]
    values, units, unknown = parse_numbers(cells, mark), dict[str, int](), 0
    for row in np.flatnonzero(~(values >= -LARGEST_NUMBER)).tolist():
        values[row] = math.nan
        text = "" if row == ignored else cell_text(cells[row])
        unknown += text.lower() in BLANK and bool(text.strip("-–—"))
        if text.lower() not in BLANK:
            lasting = isinstance(cells[row], datetime.timedelta)
            values[row], unit = (cells[row].total_seconds(), "s") if lasting else _with_unit(text, mark)
            if math.isnan(values[row]):
                cause = f"{text[:40]!r} in column {column + 1} is not a cost; a blank or inf forbids a link"
                raise table.error(row, cause)
            units.setdefault(unit, row)
    if units and (bare := parse_numbers(cells, mark) > 0).any() and np.isfinite(values[bare]).any():
        units.setdefault("", int((bare & np.isfinite(values)).argmax()))
    return Costs(values, units, unknown)


def one_unit(table: Table, columns: list[Costs]) -> str | None:
    units = {unit: row for column in columns for unit, row in column.units.items()}
    if units and any(
        not each.units and ((each.values > 0) & (each.values < np.inf)).any() for each in columns
    ):
        units.setdefault("", 0)
    if "h:mm" in units:
        warn(
            table.file,
            "cells such as 1:05 were read as hours and minutes; minutes and seconds are written 0:01:05",
        )
        units["s"] = units.pop("h:mm")
    if len(units) > 1:
        named = " and ".join(unit or "no unit" for unit in units)
        raise table.error(max(units.values()), f"the costs mix {named}; write them all alike")
    return next(iter(units), None)


def unit_in(title: str) -> tuple[str | None, int]:
    """The unit that a title names, and the factor to it. Times become seconds."""
    words = column_key(title).split()
    if lengths := [LENGTH_UNITS[word] for word in words if word in LENGTH_UNITS]:
        return (None, 1) if words[-1] == "m" and {"time", "duration"} & {*words} else (lengths[0], 1)
    # A lone letter may be a label.
    times = [SECONDS_IN[word] for word in words if word in SECONDS_IN and len(words) + len(word) > 2]
    return ("s", times[-1]) if times else (None, 1)


def completed(costs: Floats, file: str | None, options: ReadOptions) -> tuple[Floats, str]:
    """With its missing half filled in, and other blanks forbidden. Also words for what was done."""
    blank, words = np.isnan(costs), ""
    below = np.tri(len(costs), k=-1, dtype=bool)
    halves = [(half, half.T) for half in (below, below.T) if len(costs) > 2]

    def lacks(missing: Flags) -> bool:
        return any(missing[half].all() and missing[other].mean() < 0.5 for half, other in halves)

    if options.mirror or (options.mirror is None and lacks(blank)):
        missing = blank | (costs == 0) if lacks(blank | (costs == 0)) and not lacks(blank) else blank
        costs, words = np.where(missing, costs.T, costs), ", mirrored"
        if options.mirror is None:
            warn(
                file,
                "half of the table is blank, so the other half was mirrored; --no-mirror forbids those links",
            )
    elif options.mirror is None and lacks(blank | (costs == 0)):
        warn(
            file,
            "half of the table is 0, which makes those links free; "
            "if costs are the same both ways, give --mirror",
        )
    return np.where(np.isnan(costs), np.inf, costs), words


def _with_unit(text: str, mark: str) -> tuple[float, str]:
    if clock := HOURS_AND_MINUTES.fullmatch(text):
        return 3600 * int(clock[1]) + 60 * int(clock[2]), "h:mm"
    if length := LENGTH.fullmatch(text):
        return parse_number(length[1], mark), LENGTH_UNITS[length[2].lower()]
    return parse_duration(text), "s"
