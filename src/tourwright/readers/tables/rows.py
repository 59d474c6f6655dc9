"""Builds a table from rows of cells, wherever they come from: finds the header, and drops blank rows."""

import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from tourwright.model.cells import is_number
from tourwright.model.errors import InputError
from tourwright.model.limits import MOST_COLUMNS, MOST_DOCUMENT_CELLS
from tourwright.model.table import Cells, Table, cell_text
from tourwright.model.values import CLOCK
from tourwright.readers.source import warn
from tourwright.readers.tables.degrees import axis_of, split_pair

HeaderTest = Callable[[list[str]], bool]
RowsTest = Callable[[list[list[str]]], bool]
MOST_ABSENT_CELLS = 5_000_000  # Of a table, that its file does not spell out.
HEAD_ROWS = 60  # The header is looked for among this many.


def used_width(cells: Sequence[object]) -> int:
    return next((at for at in range(len(cells), 0, -1) if cell_text(cells[at - 1])), 0)


def is_comment(cells: Sequence[str]) -> bool:
    """#12 is an id."""
    numbered = re.fullmatch(r"#[\w-]*\d[\w-]*", cells[0]) and any(cells[1:])
    return cells[0].startswith("#") and not numbered and not any(map(_is_value, cells[1:]))


def find_header(
    head: Sequence[tuple[int, list[str]]],
    is_header: HeaderTest,
    file: str | None,
    is_data: RowsTest | None = None,
) -> tuple[list[str] | None, int]:
    """Given a table's first filled rows with their lines: its header if any, and its first row of data.

    `is_data` knows rows of words that have no header.
    """
    rows = [row for _, row in head]
    filled = [sum(map(bool, row)) for row in rows]
    known = [at for at, row in enumerate(rows) if is_header(row)]
    if not known and is_data and is_data(rows):
        return None, 0
    # A title may use a column's word too, but it has fewer cells.
    header, first = (max(known, key=filled.__getitem__), 0) if known else _by_shape(rows, filled)
    first = first if header is None else header + 1
    for line, row in head[: first if header is None else header]:
        # With no header below it, a title cannot be told from a broken first row.
        if not row[0].startswith("#") and (header is None or sum(map(_is_value, row)) >= 2):
            warn(file, f"{' '.join(row).strip()[:40]!r} was taken for a title", line)
    return None if header is None else rows[header], first


def _by_shape(rows: list[list[str]], filled: list[int]) -> tuple[int | None, int]:
    """A title is a lone cell of words, and a header is the widest row of words above the first value."""
    if not rows:
        return None, 0
    usual = max(Counter(filled).items(), key=lambda item: item[::-1])[0]

    def is_title(at: int) -> bool:
        lone = filled[at] == 1 and not _is_value(rows[at][0]) and (usual > 2 or rows[at][0] != "")
        return filled[at] < usual and (lone or rows[at][0].startswith("#"))

    first = next(at for at in range(len(rows)) if not is_title(at))
    values = next((at for at in range(first, len(rows)) if any(map(_is_value, rows[at]))), first + 1)
    return max(range(first, values), key=lambda at: (filled[at], at), default=None), first


def table_of_rows(
    rows: Iterable[Sequence[Any]], is_header: HeaderTest, file: str | None, is_data: RowsTest | None = None
) -> Table:
    """From a worksheet's rows, which are all of one width."""
    numbered = [(line, row) for line, row in enumerate(rows, 1) if used_width(row)]
    head = [(line, list(map(cell_text, row))) for line, row in numbered[:HEAD_ROWS]]
    header, first = find_header(head, is_header, file, is_data)
    body = numbered[first:]
    columns = [objects(cells) for cells in zip(*(row for _, row in body), strict=True)]
    titles = header or [""] * len(columns)
    kept = [at for at, cells in enumerate(columns) if titles[at] or any(map(cell_text, cells))]
    return Table(
        header=None if header is None else tuple(titles[at] for at in kept),
        columns=tuple(columns[at] for at in kept),
        lines=np.array([line for line, _ in body], dtype=np.int64),
        widths=np.full(len(body), len(kept)),
        file=file,
    )


def table_of_records(
    records: Sequence[Mapping[Any, Any]],
    file: str | None = None,
    *,
    lines: Sequence[int] | None = None,
    counted_in: str = "item",
) -> Table:
    keys = list(dict.fromkeys(itertools.chain.from_iterable(records)))
    if len(keys) * len(records) > MOST_ABSENT_CELLS + 20 * sum(map(len, records)):
        raise InputError(f"the records have {len(keys):,} different fields, but few in common", file=file)
    if len(keys) > MOST_COLUMNS or len(keys) * len(records) > MOST_DOCUMENT_CELLS:
        raise InputError(
            f"{len(records):,} rows of {len(keys):,} fields are past the limits of {MOST_COLUMNS:,} columns "
            f"and {MOST_DOCUMENT_CELLS:,} cells",
            file=file,
        )
    return Table(
        header=tuple(map(cell_text, keys)),
        columns=tuple(objects([record.get(key) for record in records]) for key in keys),
        lines=np.arange(1, len(records) + 1) if lines is None else np.array(lines, dtype=np.int64),
        widths=np.full(len(records), len(keys)),
        file=file,
        counted_in=counted_in,
    )


def objects(values: Sequence[Any]) -> Cells:
    return np.fromiter(values, dtype=object, count=len(values))


def _is_value(cell: str) -> bool:
    return len(cell) < 80 and (
        is_number(cell)
        or bool(CLOCK.fullmatch(cell))
        or axis_of(cell) is not None
        or split_pair(cell)[0] != ""
    )
