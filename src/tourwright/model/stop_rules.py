"""Checks of a problem's hours and precedence."""

import re
from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np

from tourwright.model.errors import InputError
from tourwright.model.hours import Windows, parse_hours
from tourwright.model.precedence import After, find_cycle
from tourwright.model.table import Table
from tourwright.model.values import identifier, is_given, shown

MOST_PAIRS = 2_000_000


class Stops(Protocol):
    """The part of a problem that these checks read."""

    @property
    def ids(self) -> Sequence[str]: ...
    @property
    def hours(self) -> Sequence[Any] | None: ...
    @property
    def after(self) -> Sequence[Any] | None: ...
    @property
    def matrix(self) -> object: ...
    @property
    def table(self) -> Table | None: ...
    def position(self, stop: Any, role: str) -> int: ...
    def error(self, position: int, cause: str) -> InputError: ...


def checked_hours(stops: Stops) -> list[Windows] | None:
    """None if no stop has any."""
    checked = []
    for position, hours in enumerate(() if stops.hours is None else stops.hours):
        try:
            checked.append(parse_hours(hours, on_clock=stops.matrix is None))
        except InputError as fault:
            raise stops.error(position, fault.cause) from None
    return checked if any(checked) else None


def checked_after(stops: Stops) -> After | None:
    """None if no stop names any."""
    after = () if stops.after is None else stops.after
    positions, checked, count = {id: position for position, id in enumerate(stops.ids)}, [], 0
    for position, given in enumerate(after):
        earlier = given.tolist() if isinstance(given, np.ndarray) else given
        if not isinstance(earlier, list | tuple | set):
            earlier = (
                split_ids(earlier, positions) if isinstance(earlier, str) else [earlier] * is_given(earlier)
            )
        if (count := count + len(earlier)) > MOST_PAIRS:
            raise InputError(f"the stops name more than the limit of {MOST_PAIRS:,} earlier ones in all")
        try:
            found = [
                stop
                if type(stop) is int and 0 <= stop < len(after)
                else positions[stop]
                if isinstance(stop, str) and stop in positions
                else stops.position(stop, "the earlier stop")
                for stop in earlier
            ]
        except InputError as fault:
            raise stops.error(position, fault.cause) from None
        checked.append(tuple(sorted(set(found))))
    if cycle := find_cycle(checked):
        raise stops.error(cycle[0], _cycle_in_words(stops, cycle))
    return checked if count else None


def split_ids(cell: Any, known: Any = ()) -> list[str]:
    """The ids in a cell of the column `after`. A comma parts them too, unless it is in a `known` id."""
    if isinstance(cell, np.ndarray | list | tuple):
        return [identifier(id, "an earlier stop's id") for id in cell]
    if not is_given(cell):
        return []
    text = identifier(cell, "an earlier stop's id")
    parts = [text] if text in known else [part.strip() for part in re.split(r"[;\n]", text)]
    pieces = ([piece.strip() for piece in part.split(",")] for part in parts)
    return [
        id
        for part, ids in zip(parts, pieces, strict=True)
        for id in (ids if part not in known and all(id in known for id in ids) else [part])
        if id
    ]


def _cycle_in_words(stops: Stops, cycle: list[int]) -> str:
    if len(cycle) == 1:
        return "it is to come after itself"
    table = stops.table
    named = [
        shown(stops.ids[stop]) + (f" ({table.counted_in} {table.lines[stop]})" if table else "")
        for stop in [*cycle[:10], cycle[0]]
    ]
    named[10:10] = ["…"] * (len(cycle) > 10)
    return f"`after` goes round in a cycle, so no order keeps to it: {' before '.join(named)}"
