"""Square tables of costs, with or without labels. A blank or `inf` forbids a link, and 0 is a real cost."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.cells import decimal_mark, is_number, parse_number
from tourwright.model.errors import InputError
from tourwright.model.limits import MOST_MATRIX_STOPS
from tourwright.model.problem import Problem
from tourwright.model.table import Table, cell_text
from tourwright.model.words import column_key
from tourwright.readers.options import ReadOptions
from tourwright.readers.source import warn
from tourwright.readers.tables.columns import is_stop_header
from tourwright.readers.tables.costs import BLANK, completed, is_cost, one_unit, read_costs, unit_in


def looks_like_matrix(table: Table) -> bool:
    rows, width = len(table), len(table.columns)
    if not 0 < rows <= 2 * width + 2:
        return False
    top, side = _labels(table)
    size = width - (side is not None)
    if (
        top is not None
        and side is not None
        and len(set(top) & set(side)) > size / 2
        and (size > 1 or rows == 1)
    ):
        return True
    if size != rows - (top is not None and table.header is None) or is_stop_header(table.header or ()):
        return False
    diagonal = [table.columns[width - size + at][rows - size + at] for at in range(size)]
    if all(
        cell_text(cell).lower() in BLANK
        or parse_number(cell) in (0, np.inf)
        or not cell_text(cell).strip("0:")
        for cell in diagonal
    ):
        if size <= 3 and top is None and side is None:
            message = "read as a matrix, for its empty diagonal; if the rows are points, use --format stops"
            warn(table.file, message)
        return size > 1 or top is not None
    return size > 3 and all(map(is_cost, table.row(rows - 1)[width - size :]))


def read_matrix(table: Table, options: ReadOptions, name: str = "", carried: Table | None = None) -> Problem:
    """`carried` has more columns about each stop."""
    if not len(table):
        raise InputError("there are no stops", file=table.file)
    top, side = _labels(table)
    corner = table.header[0] if table.header else table.row(0)[0]
    if table.header is None and len(table) == len(table.columns) > 1:
        _warn_of_blank_corner(table, top is not None)
    if top is not None and table.header is None:
        table = table.take(np.arange(1, len(table)))
    columns = range(side is not None, len(table.columns))
    size = len(columns)
    if len(table) != size or not size:
        cause = f"a matrix must be square, but this has {len(table):,} rows of {size:,} costs"
        raise (
            table.error(min(size, len(table) - 1), cause)
            if len(table)
            else InputError(cause, file=table.file)
        )
    if size > MOST_MATRIX_STOPS:
        raise table.error(0, f"{size:,} stops are past a matrix's limit of {MOST_MATRIX_STOPS:,}")
    # The last row may stop short of its own diagonal, but any other short row has lost a cell.
    wanted = len(table.columns) - (np.arange(size) == size - 1)
    if (ragged := (table.widths < wanted) | (table.widths > len(table.columns))).any():
        row = int(ragged.argmax())
        raise table.error(row, f"the row has {table.widths[row]} cells, not {len(table.columns)}")
    mark = options.decimal or decimal_mark(table, columns)
    parts = [read_costs(table, at, mark, ignored=at - columns[0]) for at in columns]
    titled, factor = unit_in(corner if side and top else "")
    unit = one_unit(table, parts)
    costs = np.column_stack([part.values for part in parts]) * (1 if unit else factor)
    labels = side or top
    if labels is not None:
        _check_labels(table, labels)
    if top is not None and side is not None and top != side:
        costs, labels = _matched(table, costs, top, side)
    costs, words = completed(costs, table.file, options)
    if (unknown := sum(part.unknown for part in parts)) and not words:
        warn(
            table.file,
            f"{unknown:,} of the costs are missing, as NA or the like, so those links are forbidden",
        )
    several = carried is not None and len(carried.columns) > 1
    rows = replace(
        carried if carried and several else replace(table, header=(), columns=()), frame=None, decimal=mark
    )
    return Problem.from_matrix(
        costs, ids=labels or (), name=name, table=rows, unit=unit or titled, _read=f"a table of costs{words}"
    )


def _matched(table: Table, costs: Floats, top: list[str], side: list[str]) -> tuple[Floats, list[str]]:
    """The columns in the order of the rows, and the better labels."""
    for fold in (str, str.casefold, lambda label: re.sub(r"^x(?=\d)", "", column_key(label))):
        places = {fold(label): at for at, label in enumerate(top)}
        stray = [row for row, label in enumerate(side) if fold(label) not in places]
        if not stray and len(set(map(fold, side))) == len(side):
            return costs[:, [places[fold(label)] for label in side]], side
    moved = any(places.get(fold(label), row) != row for row, label in enumerate(side))
    if moved or (np.nan_to_num(costs.diagonal(), posinf=0) != 0).any():
        row = stray[0] if stray else 0
        raise table.error(row, f"the row {side[row][:40]!r} has no column of the same name")
    numbered = [all(re.fullmatch(r"\D{0,7}\d+", label) for label in labels) for labels in (top, side)]
    if not any(numbered):
        warn(
            table.file,
            "the rows and the columns have different labels, so they were taken to be in one order",
        )
    return costs, top if numbered == [False, True] and len(set(top) - {""}) == len(top) else side


def _labels(table: Table) -> tuple[list[str] | None, list[str] | None]:
    """The labels along the top and down the side. Labels that are numbers show by being in both places."""
    first_row, first_column = table.row(0), table.texts(0).tolist()
    rows, width = len(table), len(table.columns)
    if table.header is not None:
        header = list(table.header)
        if header[:-1] == first_column and not header[-1]:
            return header[:-1], first_column
        return (header[1:], first_column) if width == rows + 1 or _are_words(first_column) else (header, None)
    top, side = first_row[1:], first_column[1:]
    mirrored = top == side and len(set(top)) == width - 1 > 0
    # A symmetric matrix mirrors its first row too, but its corner is like the rest of its diagonal.
    if mirrored and first_row[0] != table.row(1)[1] and not is_number(first_row[0]):
        return top, side
    if rows == width and (_are_words(top) or (mirrored and not first_row[0] and _counts(top, 3))):
        return top, side
    if rows == width + 1 and _counts(first_row, 4):
        return first_row, None
    if _are_words(first_column) or (width == rows + 1 and _counts(first_column, 4)):
        return None, first_column
    return None, None


def _are_words(texts: Sequence[str]) -> bool:
    return 2 * sum(map(is_cost, texts)) < len(texts)


def _counts(texts: Sequence[str], least: int) -> bool:
    """Whether these are whole numbers that count up, and too many for chance."""
    if len(texts) < least or not all(text.isdecimal() and len(text) < 19 for text in texts):
        return False
    return all(int(text) == int(texts[0]) + place for place, text in enumerate(texts))


def _check_labels(table: Table, labels: list[str]) -> None:
    first: dict[str, int] = {}
    for row, label in enumerate(labels):
        if not label:
            raise table.error(row, "this stop has no label")
        if first.setdefault(label, row) != row:
            raise table.error(row, f"the label {label[:40]!r} is used twice")


def _warn_of_blank_corner(table: Table, labelled: bool) -> None:
    """With a blank diagonal, numbers that label the rows and columns look just like symmetric costs."""
    corner, *top = table.row(0)
    if (
        not corner
        and not table.row(1)[1]
        and top == table.texts(0)[1:].tolist()
        and all(map(str.isdecimal, top))
    ):
        taken, remedy = ("labels", "0") if labelled else ("costs", "a word")
        warn(
            table.file,
            f"the first row and column were read as {taken}; if they are not, put {remedy} in the corner",
        )
