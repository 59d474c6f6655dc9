"""Costs as a list: a row for each pair of stops, or the bare vector of SciPy's condensed form."""

from dataclasses import replace

import numpy as np

from tourwright.model.cells import decimal_mark, is_number
from tourwright.model.checks import condensed_size
from tourwright.model.errors import InputError
from tourwright.model.limits import MOST_MATRIX_STOPS
from tourwright.model.problem import Problem
from tourwright.model.table import Table
from tourwright.model.words import WORDS, column_key, mentions
from tourwright.readers.options import ReadOptions
from tourwright.readers.source import warn
from tourwright.readers.tables.columns import is_stop_header, listed
from tourwright.readers.tables.costs import is_cost, one_unit, read_costs, unit_in

SAMPLE = 200


def looks_like_pairs(table: Table) -> bool:
    """Numbers alone stay points, with a warning."""
    if len(table.columns) < 3 or not len(table):
        return False
    titled = _titled_ends(table)
    if table.header is not None and is_stop_header(table.header) and not titled:
        return False
    ends = titled or _repeating_ends(table)
    if ends is None or not _cost_columns(table, ends):
        return False
    if titled:
        return not is_stop_header(table.header or ()) or _repeating_ends(table, titled) is not None
    if table.header is None and all(map(is_number, table.row(0))):
        warn(table.file, "the rows look like pairs of stops with a cost; if they are, give --format pairs")
        return False
    return True


def read_pairs(table: Table, options: ReadOptions, name: str = "") -> Problem:
    ends = _titled_ends(table) or _repeating_ends(table) or (0, 1)
    if not len(table) or len(table.columns) < 3 or not (columns := _cost_columns(table, ends)):
        raise InputError("a list of pairs needs two columns of stops, and then one of costs", file=table.file)
    column = _chosen(table, columns, options.costs)
    tails, heads = (table.texts(at).tolist() for at in ends)
    if (
        broken := (table.widths > len(table.columns))
        | [not all(pair) for pair in zip(tails, heads, strict=True)]
    ).any():
        raise table.error(int(broken.argmax()), "the row is not two stops and their cost")
    ids = list(dict.fromkeys(id for pair in zip(tails, heads, strict=True) for id in pair))
    if len(ids) > MOST_MATRIX_STOPS or len(ids) ** 2 > 10**6 + 100 * len(table):
        cause = f"{len(ids):,} stops with {len(table):,} links are a network, not a table of costs"
        raise InputError(f"{cause}; head it from,to,seconds and give it to --map", file=table.file)
    numbers = {id: at for at, id in enumerate(ids)}
    rows, goals = (np.array([numbers[id] for id in each]) for each in (tails, heads))
    mark = options.decimal or decimal_mark(table, [column])
    costs, (titled, factor) = read_costs(table, column, mark), unit_in(table.title(column))
    unit = one_unit(table, [costs])
    values = np.where(np.isnan(costs.values), np.inf, costs.values) * (1 if unit else factor)
    matrix = np.full((len(ids), len(ids)), np.nan)
    matrix[rows, goals] = values
    if (differs := (matrix[rows, goals] != values) & (rows != goals)).any():
        raise table.error(int(differs.argmax()), "a later row gives this pair another cost")
    np.fill_diagonal(matrix, 0)
    one_way = np.isnan(matrix) & ~np.isnan(matrix.T)
    # A list that gives some pairs both ways knows of directions.
    undirected = not (~np.isnan(matrix + matrix.T) & ~np.eye(len(ids), dtype=bool)).any()
    if mirrored := one_way.any() and (undirected if options.mirror is None else options.mirror):
        matrix = np.where(one_way, matrix.T, matrix)
        if options.mirror is None:
            warn(
                table.file,
                "each pair is given once, so its cost holds both ways; --no-mirror forbids the way back",
            )
    if missing := int(np.isnan(matrix).sum()):
        advice = "if the rows are roads, head them from,to,seconds and give them to --map"
        warn(table.file, f"{missing:,} links are not in the list, so they are forbidden; {advice}")
    words = "pairs from {!r} and {!r}; costs from {!r}".format(*map(table.title, (*ends, column)))
    matrix[np.isnan(matrix)] = np.inf
    return Problem.from_matrix(
        matrix, ids=ids, name=name, unit=unit or titled, _read=words + ", mirrored" * bool(mirrored)
    )


def is_condensed(table: Table) -> bool:
    count = len(table) * len(table.columns)
    flat = min(len(table), len(table.columns)) == 1 and condensed_size(count) > 3 - (len(table) > 1)
    return (
        flat
        and all(map(is_number, table.row(0) + table.row(-1)))
        and (len(table) > 1 or table.header is None)
    )


def read_condensed(table: Table, options: ReadOptions, name: str = "") -> Problem:
    mark = options.decimal or decimal_mark(table, range(len(table.columns)))
    columns = [read_costs(table, at, mark) for at in range(len(table.columns))]
    values = np.concatenate([column.values for column in columns])
    problem = Problem.from_matrix(np.where(np.isnan(values), np.inf, values), name=name)
    if options.format != "matrix":
        warn(
            table.file,
            f"the {len(values):,} numbers were read as the costs between "
            f"{len(problem):,} stops, in SciPy's condensed order",
        )
    return replace(problem, unit=one_unit(table, columns), _read="a condensed vector of costs")


def _titled_ends(table: Table) -> tuple[int, int] | None:
    titles = list(enumerate(table.header or ()))[:50]
    tails, heads = (
        [at for at, title in titles if column_key(title) in WORDS[end]]
        or [at for at, title in titles if mentions(title, end) and len(column_key(title).split()[0]) > 1]
        for end in ("tail", "head")
    )
    return next(((tail, head) for tail in tails for head in heads if tail != head), None)


def _repeating_ends(table: Table, known: tuple[int, int] | None = None) -> tuple[int, int] | None:
    """Two neighbouring columns that hold the same names, or every pair of the same numbers."""
    for ends in [known] if known else [(at, at + 1) for at in range(min(2, len(table.columns) - 2))]:
        first = {text for at in ends for text in table.texts(at)[:SAMPLE].tolist()}
        if any("." in text and is_number(text) for text in first):
            continue
        tails, heads = (table.texts(at).tolist() for at in ends)
        count = len({*tails, *heads})
        named = len(table.columns) == 3 and not any(map(is_number, first))
        if named and count > 2 and 2 * len({*tails} & {*heads}) > count:
            return ends
        pairs = (
            {frozenset(pair) for pair in zip(tails, heads, strict=True)}
            if count * count <= 3 * len(table)
            else set()
        )
        if count > 2 and sum(len(pair) == 2 for pair in pairs) == count * (count - 1) // 2:
            return ends
    return None


def _cost_columns(table: Table, ends: tuple[int, int]) -> list[int]:
    samples = {
        at: table.texts(at)[:SAMPLE].tolist()
        for at in range(0 if table.header else ends[1], min(len(table.columns), 50))
        if at not in ends
    }
    placing = [at for at in samples if any(mentions(table.title(at), kind) for kind in ("lat", "lon", "id"))]
    placing += [at for at in samples if at < min(ends) and not unit_in(table.title(at))[0]]  # A row's number.
    return [
        at
        for at, texts in samples.items()
        if any(texts) and 2 * sum(map(is_cost, texts)) > len(texts) and at not in placing
    ]


def _chosen(table: Table, columns: list[int], wanted: str | None) -> int:
    titles = [table.title(at) for at in columns]
    if wanted is None:
        if len(columns) > 1:
            warn(
                table.file,
                f"the costs are those of {titles[0]!r}; --costs chooses another, such as {titles[1]!r}",
            )
        return columns[0]
    kinds = ["duration" if unit == "s" else unit and "distance" for unit, _ in map(unit_in, titles)]
    for names in (titles, [str(at + 1) for at in columns], list(map(column_key, titles)), kinds):
        if wanted in names:
            return columns[names.index(wanted)]
    raise InputError(
        f"there are no costs {wanted!r}; the columns of costs are {listed(titles)}", file=table.file
    )
