"""Turns a table with one stop a row into a problem. Every format of stops ends up here."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from tourwright.model.arrays import Floats, Integers
from tourwright.model.cells import decimal_mark
from tourwright.model.errors import InputError
from tourwright.model.ids import RowNumbers, Texts, made_distinct
from tourwright.model.problem import Problem
from tourwright.model.table import TEXT, Table
from tourwright.model.words import column_key
from tourwright.readers.options import ReadOptions
from tourwright.readers.tables.addresses import GIVE_A_MAP, address_roles
from tourwright.readers.tables.by_values import guess_roles, without_column_numbers
from tourwright.readers.tables.columns import Roles, Unread, caption_column, find_roles, listed
from tourwright.readers.tables.doubts import warn_of_degrees, warn_of_unused
from tourwright.readers.tables.outliers import warn_of_outliers
from tourwright.readers.tables.rules import read_after, read_hours, with_named_ids
from tourwright.readers.tables.stop_rows import AXIS_NAMES, RowReader

PLACING = {"lat", "x", "point", "node"}
FIELDS = {"prize": "prizes", "penalty": "penalties", "service": "service", "required": "required"}


def read_stops(
    table: Table,
    options: ReadOptions,
    name: str = "",
    known_faults: Mapping[int, str] | None = None,
    matrix: Floats | None = None,
    skip_known: bool = False,
) -> Problem:
    """`known_faults` are the causes, by row, that the format's own reader has found.

    `skip_known` goes on without those rows, as `skip_bad_rows` does without any.
    With a `matrix` of their costs, the stops need no coordinates.
    """
    if not len(table):
        raise InputError("there are no stops", file=table.file)
    if (
        options.by_address
        and matrix is None
        and not known_faults
        and (found := options.by_address(table, options))
    ):
        return found
    table = without_column_numbers(table)
    unread: Unread = {}
    roles = find_roles(table, options.columns or {}, unread)
    if matrix is None and (table.header is None or not roles.keys() & PLACING):
        roles = _placed(table, guess_roles(table, roles), options)
    roles = with_named_ids(table, roles) if "id" not in (options.columns or ()) else roles
    table = replace(table, decimal=options.decimal or _mark(table, roles, unread))
    reader = RowReader(table, roles, known_faults or {}, options)
    reader.unread |= unread
    points = reader.points()
    values = {
        field: column
        for role, field in FIELDS.items()
        if role in roles and (column := reader.optional(role)) is not None
    }
    reader.check_short_rows()
    reader.check_ids()
    hours, on_clock = read_hours(reader, of_matrix=matrix is not None)
    after = (
        read_after(reader, _distinct_ids(_labels(table, roles), np.arange(len(table))))
        if "after" in roles
        else None
    )
    rows, left_out = reader.good_rows(options.skip_bad_rows or (skip_known and not reader.found_more))
    if left_out:
        table, points = table.take(rows), None if points is None else points[rows]
        values = {field: column[rows] for field, column in values.items()}
        matrix = None if matrix is None else matrix[np.ix_(rows, rows)]
        hours, after = (column and [column[row] for row in rows] for column in (hours, after))  # type: ignore[assignment]
    on_earth = "degrees" in reader.words
    if points is not None and on_earth:
        warn_of_outliers(table, points)
    elif points is not None and matrix is None and table.header and "x" not in (options.columns or ()):
        warn_of_degrees(table, roles, points)
    warn_of_unused(table, roles, options)
    caption = roles["name"] if "name" in roles else caption_column(table, list(roles.values()))
    names = None if caption is None else Texts(table.texts(caption))
    nodes = Texts(table.texts(roles["node"])) if "node" in roles else None
    labels = _labels(table, roles)
    return Problem(
        points=points,
        matrix=matrix,
        unit="s" if on_clock and matrix is not None else None,
        hours=hours,
        after=after,
        _unread=reader.unread,
        _read=_in_words(reader),
        metric="great-circle" if on_earth else "euclidean",
        ids=_distinct_ids(labels, rows) if labels or left_out else RowNumbers(len(table)),
        names=names,
        nodes=nodes,
        name=name,
        table=table if table.header else replace(table, header=_titles(table, roles)),
        left_out=left_out,
        **values,  # type: ignore[arg-type]
    )


def _placed(table: Table, roles: Roles, options: ReadOptions) -> Roles:
    if table.header is None or roles.keys() & PLACING:
        return roles
    if {"title", "url"} <= set(map(column_key, table.header)):
        raise InputError(
            "this is a list from Google Takeout, which holds only links and no positions; export "
            '"Maps (your places)" for its Saved Places.json, or add lat and lon columns',
            file=table.file,
        )
    if address_roles(table, options.columns).keys() & {"address", "street"}:
        raise InputError(
            f"no coordinates were found, only addresses; {GIVE_A_MAP}",
            file=table.file,
        )
    raise InputError(
        f"no coordinates were found among the columns {listed(table.header)}; call them lat and lon, "
        "or x and y, or name them with --columns lat=NAME,lon=NAME. "
        "If these are addresses, give --map, and --columns address=NAME for a title that is not known",
        file=table.file,
    )


def _in_words(reader: RowReader) -> str:
    table, roles = reader.table, reader.roles
    plain = {
        role: repr(table.title(roles[role])) for role in ("id", "name", "node", "after") if role in roles
    }
    words = {role: text for role, text in (reader.words | plain).items() if role not in reader.unread}
    return "; ".join(
        f"{role} from {text}" for role, text in words.items() if role not in reader.options.unused
    )


def _mark(table: Table, roles: Roles, unread: Unread) -> str:
    """A comma in an angle is always a decimal mark, so angles can settle the rest but are never unclear."""
    angles = [at for role, at in roles.items() if role in AXIS_NAMES]
    typed = [cell for at in angles for cell in table.columns[at][:100] if isinstance(cell, str)]
    if any("," in cell for cell in typed):
        return ","
    numeric = {
        role: at for role, at in roles.items() if role in ("x", "y", "z", "prize", "penalty", "service")
    }
    try:
        return decimal_mark(table, list(numeric.values()))
    except InputError:
        if any("." in cell for cell in typed):
            return "."
    mark = decimal_mark(table, [at for role, at in numeric.items() if role not in FIELDS])
    for role in numeric.keys() & FIELDS:
        try:
            decimal_mark(table, [numeric[role]])
        except InputError as fault:
            unread[role] = fault
    return mark


def _titles(table: Table, roles: Roles) -> tuple[str, ...]:
    named = {at: role for role, at in roles.items()}
    return tuple(named.get(at) or table.title(at) for at in range(len(table.columns)))


def _labels(table: Table, roles: Roles) -> list[Texts]:
    return [Texts(table.texts(roles[role])) for role in ("id", "name", "node") if role in roles]


def _distinct_ids(labels: list[Texts], rows: Integers) -> Texts:
    """Each stop's first label that is not blank, or else its row number."""
    blank = labels[0].array == "" if labels else np.ones(len(rows), dtype=bool)
    if not blank.any():
        ids = labels[0]
    else:
        texts = (rows + 1).astype(TEXT)
        for label in reversed(labels):
            texts = np.where(label.array == "", texts, label.array)
        ids = Texts(texts)
    if not ids.repeats:
        return ids
    # Only repeats, and labels that already look numbered, can clash.
    clashing = np.strings.endswith(ids.array, ")")
    clashing[[*ids.repeats, *ids.repeats.values()]] = True
    # Typed labels go first, so that a stand-in never takes one of them.
    turn = np.concatenate([np.flatnonzero(clashing & ~blank), np.flatnonzero(clashing & blank)])
    texts = ids.array.copy()
    texts[turn] = made_distinct(texts[turn].tolist())
    return Texts(texts)
