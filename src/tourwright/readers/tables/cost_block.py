"""Finds the square of costs in a table that has more labels than one row and one column, or short rows."""

import itertools
from dataclasses import replace

import numpy as np

from tourwright.model.cells import parse_number
from tourwright.model.table import Table, cell_text
from tourwright.readers.tables.costs import BLANK, is_cost
from tourwright.readers.tables.rows import objects

MOST_LABEL_ROWS, MOST_LABEL_COLUMNS = 4, 8
SAMPLE = 12


def find_block(table: Table) -> tuple[Table, Table] | None:
    """The costs with one column of labels, and the label columns. The square shows by its empty diagonal."""
    table = _aligned(table)
    width = len(table.columns)
    for top, left in itertools.product(range(MOST_LABEL_ROWS + 1), range(MOST_LABEL_COLUMNS + 1)):
        # A triangle's last column is all blank, so it may be gone. Totals may follow either way.
        for size in sorted({len(table) - top, len(table) - top - 1}, reverse=True):
            if (
                3 <= size <= width - left + 1
                and width - left <= size + 2
                and _is_block(table, top, left, size)
            ):
                return _cut(table, top, left, size)
    return None


def _aligned(table: Table) -> Table:
    """An upper triangle may have lost its leading blanks."""
    width = len(table.columns)
    if len(table) < 3 or table.widths[0] != width or set(np.diff(table.widths).tolist()) != {-1}:
        return table
    labels = width - len(table)
    cells = np.column_stack(table.columns)
    for row in range(1, len(table) if labels >= 0 else 0):
        cells[row, labels:] = np.roll(cells[row, labels:], row)
    return replace(table, columns=tuple(cells.T))


def _is_block(table: Table, top: int, left: int, size: int) -> bool:
    def text(row: int, column: int) -> str:
        return (
            cell_text(table.columns[left + column][top + row]) if left + column < len(table.columns) else ""
        )

    def empty(cell: str) -> bool:
        return cell.lower() in BLANK or parse_number(cell) in (0, np.inf) or not cell.strip("0:")

    some = sorted({*range(min(size, SAMPLE)), size - 1})
    pairs = [(text(a, b), text(b, a)) for a, b in itertools.combinations(some, 2)]
    beyond = table.row(top + size)[:left] if top + size < len(table) else ["total"]
    sides = [table.texts(at)[top : top + size].tolist() for at in range(left * bool(top))]
    widths = table.widths[top : top + size] - left
    whole = (widths >= size - (np.arange(size) == size - 1)).all() or len(
        set(np.diff(widths).tolist()) - {0}
    ) == 1 == abs(widths[1] - widths[0])
    return (
        bool(whole and (widths + left <= len(table.columns)).all())
        and all(_are_labels(table.row(row), slice(left, left + size), sides) for row in range(top))
        and all(empty(text(at, at)) for at in range(size))
        and all(is_cost(cell) for pair in pairs for cell in pair)
        and sum(not all(map(empty, pair)) for pair in pairs) > 0.8 * len(pairs)
        and any(cell.lower().startswith(("total", "sum")) for cell in beyond)
    )


def _are_labels(row: list[str], block: slice, sides: list[list[str]]) -> bool:
    """As against the costs of a broken row."""
    if not (filled := list(filter(None, cells := row[block]))):
        return sum(map(bool, row)) == 1  # A title.
    counting = all(map(str.isdecimal, filled)) and set(np.diff(list(map(float, filled))).tolist()) == {1}
    return counting or cells in sides or not any(map(is_cost, filled))


def _cut(table: Table, top: int, left: int, size: int) -> tuple[Table, Table]:
    above = [list(table.header or ()), *map(table.row, range(top))]
    rows = table.take(np.arange(top, top + size))
    sides = [rows.texts(at).tolist() for at in range(left)]
    tops = [row[left : left + size] for row in above]
    distinct = [labels for labels in (*sides, *tops) if len(set(labels) - {""}) == size]
    distinct = distinct or [labels for labels in sides if not all(map(is_cost, labels))]
    labels = min(
        distinct, key=lambda labels: all(map(is_cost, labels)), default=[str(at + 1) for at in range(size)]
    )
    # Only labels that are on both sides can show columns in another order than the rows.
    titled = next((each for each in tops if len(each) == size and {*each} & {*labels} - {""}), labels)
    columns = (objects(labels), *rows.columns[left : left + size], objects([""] * size))[: size + 1]
    costs = replace(
        rows,
        header=(above[0][0] if above[0] and left else "", *titled),
        columns=columns,
        widths=np.full(size, size + 1),
    )
    titles = tuple(next((row[at] for row in reversed(above) if row and row[at]), "") for at in range(left))
    return costs, replace(rows, header=titles, columns=rows.columns[:left], widths=np.full(size, left))
