"""What edge lists and traffic tables share: a road a row, named by its two nodes."""

from collections.abc import Sequence

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.cells import decimal_mark, parse_numbers
from tourwright.model.errors import InputError
from tourwright.model.table import Table
from tourwright.model.words import column_key

NAMES = {
    "from": ("from", "from node", "from id", "source", "u"),
    "to": ("to", "to node", "to id", "target", "v"),
    "seconds": ("seconds", "travel time"),
    "meters": ("meters", "metres", "length"),
    "speed": ("speed", "km h", "kmh", "speed km h", "speed kmh", "speed kph"),
    "time": ("time",),
}
ROLES = {name: role for role, names in NAMES.items() for name in names}


def is_road_header(cells: Sequence[str]) -> bool:
    return {"from", "to"} <= {ROLES.get(column_key(cell)) for cell in cells}


class RoadTable:
    def __init__(self, table: Table, roles: Sequence[str | None] = ()) -> None:
        """`roles` are those of the columns of a table without a header."""
        roles = roles or [ROLES.get(column_key(title)) for title in table.header or ()]
        self.table = table
        self.columns = {role: at for at, role in enumerate(roles) if role is not None}
        for role in self.columns:
            if roles.count(role) > 1:
                raise InputError(f"has more than one column for `{role}`", file=table.file)
        if (long := table.widths > len(table.columns)).any():
            row = int(long.argmax())
            raise table.error(row, f"the row has {table.widths[row]} cells, not {len(table.columns)}")
        numeric = [at for role, at in self.columns.items() if role not in ("from", "to")]
        try:
            self.mark = decimal_mark(table, numeric)
        except InputError as fault:
            cause = fault.cause.partition(";")[0] + "; write the number with a point, or with no mark"
            raise InputError(cause, file=fault.file, line=fault.line) from None

    def nodes(self, role: str) -> list[str]:
        texts = self.table.texts(self.columns[role])
        if (blank := texts == "").any():
            raise self.table.error(int(blank.argmax()), f"the `{role}` node is missing")
        return list(texts.tolist())

    def amounts(self, role: str, most: float) -> Floats:
        """NaN where a cell is blank, or the table has no such column."""
        if role not in self.columns:
            return np.full(len(self.table), np.nan)
        texts = self.table.texts(self.columns[role])
        filled = texts != ""
        amounts = np.full(len(texts), np.nan)
        amounts[filled] = parse_numbers(texts[filled], self.mark)
        if (wrong := filled & ~((amounts >= 0) & (amounts <= most))).any():
            row = int(wrong.argmax())
            span = "0 or more" if most == np.inf else f"from 0 to {most:,.0f}"
            raise self.table.error(row, f"`{role}` must be a number, {span}, not {texts[row][:40]!r}")
        return amounts
