"""Takes the addresses from a table's rows, and puts what was found back into them."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from tourwright.addresses.address import EXACT, GRADES, NONE, Address, Match
from tourwright.model.table import Table
from tourwright.model.words import column_key, mentions
from tourwright.readers.options import ADDRESS_ROLES, PLACE_ROLES, ReadOptions
from tourwright.readers.source import warn
from tourwright.readers.tables.addresses import address_roles
from tourwright.readers.tables.angles import read_angles
from tourwright.readers.tables.by_values import under_unknown_titles
from tourwright.readers.tables.columns import Roles, find_roles
from tourwright.readers.tables.rows import objects
from tourwright.readers.tables.stop_rows import NOT_GIVEN

FORMATTED = re.compile(r"[.,]0$|(?<=\d)[.,'](?=\d{3}$)")  # What a spreadsheet adds to a whole number.
FINDINGS: dict[str, Callable[[Match], str]] = {
    "matched": lambda match: match.best.label if match.best else "",
    "doubt": lambda match: match.why,
    "alternatives": lambda match: "; ".join(
        f"{label} ({lat}, {lon})" for label, lat, lon, _ in match.alternatives
    ),
}


@dataclass(frozen=True)
class AddressTable:
    table: Table
    options: ReadOptions
    roles: Roles  # Of the address.
    placing: Roles  # Of the coordinates that it has already.
    unplaced: list[int]  # The rows without any.

    @classmethod
    def of(cls, table: Table, options: ReadOptions, *, insist: bool = False) -> Self | None:
        """None without addresses. So too with plane points or nodes, unless the addresses are asked for."""
        choices = options.columns or {}
        if not len(table) or not (roles := address_roles(table, choices)):
            return None
        asked = insist or any(choices.get(role) for role in ADDRESS_ROLES)
        if not (asked or roles.keys() & {"address", "street"}):
            return None  # Towns alone head tables of costs too.
        known = find_roles(table, choices, {})
        placing = {role: at for role, at in known.items() if role in (*PLACE_ROLES, "node")}
        placing = placing or under_unknown_titles(table, known | roles)
        if "lat" in placing or "point" in placing:
            placing = {role: at for role, at in placing.items() if role in ("lat", "lon", "point")}
        elif placing and not asked:
            return None
        else:
            placing = {}
        blank = np.ones(len(table), dtype=bool)
        for at in placing.values():
            blank &= np.isin(np.strings.lower(table.texts(at)), NOT_GIVEN)
        return cls(table, options, roles, placing, np.flatnonzero(blank).tolist())

    def addresses(self) -> list[Address]:
        """Of the unplaced rows."""
        blank = [""] * len(self.unplaced)
        columns = {role: self.table.texts(at)[self.unplaced].tolist() for role, at in self.roles.items()}
        addresses = []
        for cells in zip(*(columns.get(role, blank) for role in ADDRESS_ROLES), strict=True):
            whole, street, number, postcode, town, country = (_in_one_line(cell) for cell in cells)
            number, postcode = (FORMATTED.sub("", text) for text in (number, postcode))
            # The number goes before any comma, unless the street has it already.
            first, comma, rest = (street or whole).partition(",")
            if first and number and number not in (first.split()[0], first.split()[-1]):
                first = f"{first} {number}"
            locality = ", ".join(filter(None, (f"{postcode} {town}".strip(), country)))
            addresses.append(Address(first + comma + rest, locality))
        return addresses

    def in_words(self) -> str:
        roles = (role for role in ADDRESS_ROLES if role in self.roles)
        return ", ".join(f"{role} from {self.table.title(self.roles[role])!r}" for role in roles)

    def warn_of_guess(self) -> None:
        chosen = (self.options.columns or {}).keys() & self.roles.keys()
        if self.table.header is None and len(self.table.columns) > 1 and not chosen:
            columns = ",".join(f"{role}={at + 1}" for role, at in self.roles.items())
            warn(self.table.file, f"there is no header, so it was read as --columns {columns}")

    def decimal_mark(self) -> str:
        """A comma only where the table shows that its spreadsheet expects one."""
        texts = (
            text
            for at in range(len(self.table.columns))[:200]
            for text in self.table.texts(at)[:100].tolist()
        )
        shown = self.table.delimiter == ";" and any(re.fullmatch(r"-?\d+,\d+", text) for text in texts)
        return self.options.decimal or ("," if shown else ".")

    def filled(self, matches: Sequence[Match | None]) -> tuple[Table, ReadOptions]:
        """With `lat`, `lon` and `match`, and the options that read it."""
        table, chosen = self.table, dict(self.options.columns or {})
        if table.header is None:
            names = {
                at: role for role, at in (find_roles(table, chosen, {}) | self.roles | self.placing).items()
            }
            table = replace(
                table, header=tuple(names.get(at, table.title(at)) for at in range(len(table.columns)))
            )
        own = read_angles(table, self.placing, self.options)[:2] if "point" in self.placing else None
        for axis, role in enumerate(("lat", "lon")):
            cells: list[Any] = [""] * len(table)
            if (at := self.placing.get(role)) is not None:
                cells = table.columns[at].tolist()
            elif own is not None:
                cells = ["" if math.isnan(angle) else angle for angle in own[axis].tolist()]
            lettered = at is not None and any(mentions(table.title(at), side) for side in ("south", "west"))
            for row, match in enumerate(matches):
                if match is not None:
                    cells[row] = "" if match.best is None else _angle(match.best[1:3][axis], role, lettered)
            table = with_column(table, role, cells, at)
            chosen[role] = len(table.columns) if at is None else at + 1
        at = match_column(table)
        earlier = [""] * len(table) if at is None else table.texts(at).tolist()
        grades = [
            match.match if match else EXACT if grade in ("", NONE) else grade
            for match, grade in zip(matches, earlier, strict=True)
        ]
        chosen = {role: name for role, name in chosen.items() if role not in ("x", "y", "z", "point")}
        chosen |= {role: at + 1 for role, at in self.roles.items()}
        chosen |= {} if self.placing else {"node": None}
        options = replace(self.options, columns=chosen, crs=None, by_address=None)
        return with_column(table, "match", grades, at), options


def with_findings(given: Table, filled: Table, matches: Sequence[Match | None]) -> tuple[Table, Roles]:
    """Adds what was matched, the doubt and the alternatives, for people to read. Says where `match` is."""
    earlier = match_column(given)
    at = len(filled.columns) - 1 if earlier is None else earlier
    was_placed = [False] * len(given) if earlier is None else (given.texts(earlier) != NONE).tolist()
    for place, (title, text) in enumerate(FINDINGS.items(), at + 1):
        ours = place < len(given.columns) and _is_titled(given, place, title)
        kept = given.texts(place).tolist() if ours else [""] * len(given)
        rows = zip(matches, kept, was_placed, strict=True)
        cells = [text(match) if match else cell * placed for match, cell, placed in rows]
        filled = with_column(filled, title, cells, place if ours else None)
    return filled, {"match": at}


def match_column(table: Table) -> int | None:
    """That of an earlier lookup. The user's own column of that name is left alone."""
    titled = (at for at in range(len(table.columns)) if _is_titled(table, at, "match"))
    return next((at for at in titled if set(table.texts(at).tolist()) <= {"", *GRADES}), None)


def _is_titled(table: Table, column: int, title: str) -> bool:
    """Ours are numbered where the user has a column of the same name."""
    return column_key(table.title(column)).rstrip(" 0123456789") == title


def with_column(table: Table, title: str, cells: Sequence[Any], at: int | None = None) -> Table:
    """In place of the column `at`, or else after the last."""
    assert table.header is not None
    if at is not None:
        return replace(table, columns=(*table.columns[:at], objects(cells), *table.columns[at + 1 :]))
    taken = set(map(column_key, table.header))
    titles = (title, *(f"{title}_{number}" for number in range(2, len(taken) + 3)))
    title = next(free for free in titles if column_key(free) not in taken)
    frame = table.frame if table.frame is None else table.frame.assign(**{title: list(cells)})
    return replace(
        table,
        header=(*table.header, title),
        columns=(*table.columns, objects(cells)),
        widths=table.widths + 1,
        frame=frame,
    )


def _angle(degrees: float, role: str, lettered: bool) -> float | str:
    """Under a title such as "Longitude W", only a letter is beyond doubt."""
    return f"{abs(degrees)} {('NS' if role == 'lat' else 'EW')[degrees < 0]}" if lettered else degrees


def _in_one_line(cell: str) -> str:
    lines = (" ".join(line.split()) for line in cell.splitlines())
    return "" if cell.lower() in NOT_GIVEN else ", ".join(filter(None, lines))
