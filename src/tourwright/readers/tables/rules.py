"""Reads a stop table's opening hours, and which stops come after which."""

import datetime
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from tourwright.model.cells import is_number, parse_number
from tourwright.model.errors import InputError
from tourwright.model.hours import (
    ALWAYS,
    DAY,
    Time,
    Windows,
    mentions_clock,
    parse_hours,
    parse_time,
    window_of,
    within,
)
from tourwright.model.ids import Texts
from tourwright.model.precedence import followers, reached
from tourwright.model.stop_rules import split_ids
from tourwright.model.table import Table, cell_text
from tourwright.model.values import LATEST_TIME, shown
from tourwright.readers.source import warn
from tourwright.readers.tables.columns import Roles
from tourwright.readers.tables.stop_rows import RowReader

DOTTED = (0, 10, 15, 20, 30, 40, 45)  # Likelier as minutes than as hundredths of an hour.
DATED = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d?:\d\d(:\d\d(\.\d+)?)?")


class ReadHours(NamedTuple):
    windows: list[Windows] | None = None  # Of each row.
    on_clock: bool = False  # Whether any was typed as a time of day.


def read_hours(reader: RowReader, *, of_matrix: bool) -> ReadHours:
    """Text that is no day's hours must not fail a command that has no use for hours, so its error waits."""
    table, roles, options = reader.table, reader.roles, reader.options
    found: list[str] = [role for role in ("opens", "closes", "hours") if role in roles]
    if not (cells := {role: _given(table.columns[roles[role]].tolist()) for role in found}):
        return ReadHours()
    faults: dict[str, dict[int, str]] = {role: {} for role in cells}
    ends = _times({role: cells[role] for role in cells if role != "hours"}, reader, of_matrix, faults)
    windows: list[Windows] = [()] * len(table)
    for row, cell in enumerate(cells.get("hours", ())):
        try:
            windows[row] = parse_hours(cell, on_clock=not of_matrix)
        except InputError as fault:
            faults["hours"][row] = fault.cause
    for role, wrong in faults.items():
        # Such as the hours worked.
        amounts = wrong and all(cell is None or is_number(cell) for cell in cells[role]) and role == "hours"
        if amounts and role not in (options.columns or ()):
            warn(
                table.file, f"{table.title(roles[role])!r} holds no times of day, so it is only carried along"
            )
            wrong.clear()
    unread = {row: cause for wrong in faults.values() for row, cause in wrong.items()}
    causes = unread if of_matrix or options.skip_bad_rows else {}
    for row in range(len(table) if ends else 0):
        try:
            limits = window_of(*(ends[role][row] if role in ends else None for role in ("opens", "closes")))
            windows[row] = within(windows[row], limits)
        except InputError as fault:
            causes.setdefault(row, fault.cause)
    reader.fail(np.isin(np.arange(len(table)), list(causes)), causes.__getitem__)
    if any(windows):
        reader.words["hours"] = " and ".join(repr(table.title(roles[role])) for role in cells)
    if unread and causes is not unread:
        reader.unread["hours"] = table.error(
            min(unread), f"{unread[min(unread)]}; --ignore-hours plans without any"
        )
    return ReadHours(windows, mentions_clock(list(cells.values())))


def with_named_ids(table: Table, roles: Roles) -> Roles:
    """With no column of ids, the one whose cells `after` names is that column."""
    if "after" not in roles or "id" in roles:
        return roles
    named = {
        id
        for cell in _given(table.columns[roles["after"]][:1000].tolist())
        if isinstance(cell, str)
        for id in re.split(r"\s*[;,]\s*", cell)
    }

    def found(column: int) -> tuple[int, bool]:
        texts = table.texts(column)
        usable = column != roles["after"] and not (texts == "").any() and not Texts(texts).repeats
        return len(named.intersection(texts.tolist())) * usable, column in roles.values()

    free = [
        at for at in range(min(len(table.columns), 50)) if at not in roles.values() or at == roles.get("name")
    ]
    best = max(free, key=found, default=None)
    return roles if best is None or best in roles.values() or not found(best)[0] else roles | {"id": best}


def read_after(reader: RowReader, ids: Sequence[str]) -> list[list[str]]:
    """The ids that each row names. A row fails with any that it names, since a delivery needs its pickup."""
    table, rows = reader.table, {id: row for row, id in enumerate(ids)}
    after, causes = [], {}
    for row, cell in enumerate(table.columns[reader.roles["after"]].tolist()):
        try:
            after.append(split_ids(None if cell in ("-", "") and cell not in rows else cell, rows))
        except InputError as fault:
            after.append([])
            causes[row] = fault.cause
    known = [tuple(rows[id] for id in earlier if id in rows) for earlier in after]
    behind = list(reached(np.flatnonzero(reader.bad).tolist(), followers(known).__getitem__))
    every = np.arange(len(table))
    reader.fail(np.isin(every, list(causes)), causes.__getitem__)
    reader.fail(
        np.isin(every, behind), lambda _: "it comes after a stop whose row cannot be used", news=False
    )
    return after


def _given(cells: list[Any]) -> list[Any]:
    return [None if cell_text(cell).casefold() in ALWAYS else cell for cell in cells]


def _times(
    cells: dict[str, list[Any]], reader: RowReader, of_matrix: bool, faults: dict[str, dict[int, str]]
) -> dict[str, list[Time | None]]:
    """Dates count from the first one's midnight. Plain numbers are all read in one way."""
    table = reader.table
    cells = {role: [_plain(cell, table.decimal) for cell in column] for role, column in cells.items()}
    every = [cell for column in cells.values() for cell in column if cell is not None]
    first = min(
        (cell for cell in every if isinstance(cell, datetime.datetime)), default=datetime.datetime.min
    )
    midnight = datetime.datetime.combine(first.date(), datetime.time())
    numbers = [time.value for cell in every if (time := parse_time(cell)) and not time.on_clock]
    on_earth = bool(reader.roles.keys() & {"lat", "point"}) or len(numbers) < len(every)
    small = bool(numbers) and not of_matrix and on_earth and 0 <= min(numbers) <= max(numbers) <= 24
    of_a_day = small and max(numbers) < 2 and any(number % 1 for number in numbers)
    military = (
        bool(numbers)
        and not of_matrix
        and all(number <= 2400 and number % 100 in (0, 15, 30, 45) for number in numbers)
    )
    if small:
        reading = "shares of a day, as Excel stores times" if of_a_day else "hours of the day"
        warn(table.file, f"plain numbers among the hours were read as {reading}; a time is written as 09:30")
    elif military and on_earth:
        warn(
            table.file,
            "plain numbers among the hours were read as seconds; a time is written as 09:30",
        )

    # A spreadsheet keeps 17.30 as the number 17.3.
    dotted = small and not of_a_day and all(round(number % 1 * 100, 6) in DOTTED for number in numbers)

    def time_of(cell: Any) -> Time | None:
        cell = f"{float(cell):.2f}" if dotted and re.fullmatch(r"\d+\.\d", str(cell)) else cell
        time = parse_time(
            cell - midnight if isinstance(cell, datetime.datetime) else cell,
            small_are_hours=small and not of_a_day,
        )
        return Time(round(time.value * DAY), True) if time and of_a_day and not time.on_clock else time

    times = {
        role: [None if cell is None else time_of(cell) for cell in column] for role, column in cells.items()
    }
    for role, column in cells.items():
        title = table.title(reader.roles[role])
        for row, cell in enumerate(column):
            if cell is not None and times[role][row] is None:
                faults[role][row] = f"{shown(cell_text(cell))} under {title!r} is not a time such as 09:30"
    return times


def _plain(cell: Any, decimal: str) -> Any:
    if isinstance(cell, str) and DATED.fullmatch(cell.strip()):
        try:
            return datetime.datetime.fromisoformat(re.sub(r"[T ](?=\d:)", " 0", cell.strip()))
        except ValueError:
            return cell
    if isinstance(cell, datetime.datetime):
        return cell.replace(tzinfo=None)
    if isinstance(cell, str) and re.fullmatch(r"\d+,\d+", cell.strip()):
        return parse_number(cell, decimal)
    return None if isinstance(cell, int | float) and abs(cell) > LATEST_TIME else cell
