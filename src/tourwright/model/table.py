"""The user's own rows, which travel with a problem so that errors and outputs can refer to them."""

import datetime
import json
import math
import unicodedata
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from tourwright.model.arrays import Integers, Nodes
from tourwright.model.errors import InputError

TEXT = np.dtypes.StringDType()
# A column: text as typed, numbers, or the mixed objects of a worksheet or of JSON.
Cells = NDArray[Any]


@dataclass(frozen=True)
class BadRow:
    """A row that `skip_bad_rows` left out."""

    line: int
    cause: str
    text: str
    counted_in: str = "line"

    def __str__(self) -> str:
        return f"{self.counted_in} {self.line}: {self.cause}"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Table:
    header: tuple[str, ...] | None
    columns: tuple[Cells, ...]
    lines: Integers  # Where each row starts, from 1.
    widths: Integers  # The cells that each row came with. Those past the last column are not kept.
    file: str | None = None
    counted_in: str = "line"  # What `lines` count: JSON has features or items instead.
    delimiter: str | None = None
    decimal: str = "."
    sheets: tuple[str, ...] = ()  # Of its workbook, with its own first.
    frame: Any = None  # The DataFrame that the rows came from.

    def __len__(self) -> int:
        return len(self.lines)

    def texts(self, column: int) -> Cells:
        return as_texts(self.columns[column])

    def row(self, row: int) -> list[str]:
        return [cell_text(column[row]) for column in self.columns]

    def title(self, column: int) -> str:
        return (self.header and self.header[column]) or f"column {column + 1}"

    def take(self, rows: Nodes | Integers) -> Self:
        return replace(
            self,
            columns=tuple(column[rows] for column in self.columns),
            lines=self.lines[rows],
            widths=self.widths[rows],
            frame=None if self.frame is None else self.frame.iloc[rows],
        )

    def error(self, row: int, cause: str) -> InputError:
        if self.counted_in == "line":
            return InputError(cause, file=self.file, line=int(self.lines[row]))
        return InputError(f"{self.counted_in} {self.lines[row]}: {cause}", file=self.file)


def as_texts(cells: Cells) -> Cells:
    return cells if cells.dtype.kind == "T" else np.array(list(map(cell_text, cells.tolist())), dtype=TEXT)


def cell_text(value: object) -> str:
    """A value as a spreadsheet would show it: 7, not 7.0, and nothing for a missing one."""
    if isinstance(value, str):
        if value.isascii():
            return value.strip()
        # JSON can hold half of a surrogate pair, which no file can.
        return unicodedata.normalize("NFC", value.strip().encode(errors="replace").decode())
    if isinstance(value, float):
        return "" if math.isnan(value) else repr(float(value)).removesuffix(".0")
    if isinstance(value, dict | list):
        return cell_text(json.dumps(value, ensure_ascii=False, default=str, skipkeys=True))
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return "" if value is None else str(value)
