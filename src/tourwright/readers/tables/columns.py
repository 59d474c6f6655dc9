"""Finds what each column of a stop table is for, by its usual names."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from tourwright.model.cells import is_number
from tourwright.model.errors import InputError
from tourwright.model.hours import mentions_clock
from tourwright.model.ids import Texts
from tourwright.model.table import Table, cell_text
from tourwright.model.values import SECONDS_IN
from tourwright.model.words import WORDS, column_key, has_word
from tourwright.readers.options import ADDRESS_ROLES
from tourwright.readers.tables.degrees import split_pair

Roles = dict[str, int]  # From a role to its column.
Choices = Mapping[str, str | int | None]


Unread = dict[str, InputError]  # From a role to the fault that only a command which uses it must raise.
UNIT_KEYS = {column_key(word): seconds for word, seconds in SECONDS_IN.items()}
ROLE_WORDS = {role: re.compile("|".join(WORDS[role])) for role in ("lat", "lon")}  # A quick first sieve.
RULES = ("opens", "closes", "hours", "after")
YEAR = re.compile(r"[12][0-9]{3}")
OPTIONAL = ("prize", "penalty", "required", "service")
PLACINGS = (("lat", "lon"), ("x", "y"), ("point",), ("node",))


def is_stop_header(cells: Sequence[str], choices: Choices | None = None) -> bool:
    keys = [column_key(cell) for cell in cells]
    named = [column_key(name) for name in (choices or {}).values() if isinstance(name, str)]
    if (named := [name for name in named if name and not name.isdigit()]) and set(named) <= set(keys):
        return True
    found = [placing for placing in PLACINGS if all(_matches(role, keys) for role in placing)]
    if not found:
        return False
    # Years may head other columns, but a row with other numbers is data, such as "Long Beach" in "Lat Am".
    return all(len(found[0]) == 2 and YEAR.fullmatch(cell) for cell in cells if is_number(cell))


def find_roles(table: Table, choices: Choices, unread: Unread) -> Roles:
    """The roles that the user chose and that the header shows. At most one way to place a stop is kept."""
    roles = {
        role: chosen_column(table, role, name) for role, name in choices.items() if name not in (None, "")
    }
    roles = {role: at for role, at in roles.items() if role not in ADDRESS_ROLES}  # It may be the name too.
    chosen = set(roles)
    keys = ["" if at in roles.values() else column_key(title) for at, title in enumerate(table.header or ())]

    def matches(role: str) -> list[int]:
        if role in choices:
            return [roles[role]] if role in chosen else []
        found = _matches(role, keys)
        return [at for at in found if _holds_pairs(table, at)] if role == "point" else found

    placings = [placing for placing in PLACINGS[:3] if chosen & set(placing)] or PLACINGS[:3]
    placing = next((placing for placing in placings if all(map(matches, placing))), ())
    if not placing and (lone := chosen & {"lat", "lon", "x", "y"}):
        raise InputError(f"--columns names {lone.pop()} but not the other coordinate", file=table.file)
    others = ("id", "name", "node", *OPTIONAL, *RULES, *["z"] * ("x" in placing))
    roles = {role: found[0] for role in (*placing, *others) if (found := matches(role))}
    if "id" in roles and "id" not in chosen and len(table) > 2 and (table.texts(roles["id"]) == "0").all():
        del roles["id"]  # GIS programs add such a column.
    for role in roles.keys() - {"id", "name"}:
        if fault := _rivalry(table, role, matches(role)):
            if role not in OPTIONAL:
                raise fault
            unread[role] = fault
    if not {"opens", "closes"} & {*roles, *choices}:
        timed = (
            [
                keys.index(name)
                for name in WORDS[end]
                if name in keys and _holds_times(table, keys.index(name))
            ]
            for end in ("since", "until")
        )
        if any(ends := list(timed)):
            # One of the two may be blank throughout.
            named = ([keys.index(name) for name in WORDS[end] if name in keys] for end in ("since", "until"))
            if all(pair := [found or others for found, others in zip(ends, named, strict=True)]):
                roles["opens"], roles["closes"] = pair[0][0], pair[1][0]
    for role in ("id", "name"):
        if role not in roles and role not in choices:
            likely = (keys.index(name) for name in WORDS[f"likely_{role}"] if name in keys)
            usable = (at for at in likely if at not in roles.values() and _all_differ(table, at))
            if (at := next(usable, None)) is not None:
                roles[role] = at
    return roles


def caption_column(table: Table, taken: Sequence[int]) -> int | None:
    """With no column of names, the short text that best tells the stops apart is shown in their place."""
    best, most = None, min(len(table), 1000) * 0.6
    for at, cells in enumerate(table.columns[:50]):
        sample = {cell_text(cell) for cell in cells[:1000] if isinstance(cell, str)}
        words = [
            text for text in sample if 0 < len(text) <= 60 and sum(map(str.isalpha, text)) > len(text) / 2
        ]
        if at not in taken and len(words) > most:
            best, most = at, len(words)
    return best


def split_unit(key: str) -> tuple[str, int | None]:
    """A title's key without its unit of time, and the seconds in that."""
    name, _, unit = key.rpartition(" ")
    if name and (seconds := UNIT_KEYS.get(unit)):
        return re.sub(r" (in|en|em)$", "", name), seconds
    # As in "Minutes on site". "Hours" would be the opening hours, and "min" may be a minimum.
    unit, _, name = key.partition(" ")
    if len(unit) > 3 and UNIT_KEYS.get(unit) == 60:
        return f"time {name}" if name else "duration", 60
    return key, None


def _matches(role: str, keys: Sequence[str]) -> list[int]:
    names = WORDS[role]
    if role == "service":
        titles = list(map(split_unit, keys))
        keys = [name if unit or name in names else "" for name, unit in titles]
        names += WORDS["lasting"]
    for name in names:
        if name in keys:
            return [at for at, key in enumerate(keys) if key == name]
    if role not in ("lat", "lon"):
        return []
    # As in "Latitude (deg)" or "stop_lat". "Long name" is no longitude if a better word is there.
    other = WORDS["lon" if role == "lat" else "lat"]
    short = [(at, key) for at, key in enumerate(keys) if key.count(" ") < 4 and ROLE_WORDS[role].search(key)]
    for name in names:
        if found := [
            at for at, key in short if has_word(key, name) and not any(has_word(key, word) for word in other)
        ]:
            return found
    return []


def chosen_column(table: Table, role: str, name: str | int | None) -> int:
    titles = table.header or ()
    if name in titles:
        return titles.index(name)
    if re.fullmatch(r"[0-9]{1,9}", str(name)) and 1 <= int(str(name)) <= len(table.columns):
        return int(str(name)) - 1
    keys = [column_key(title) for title in titles]
    if column_key(str(name)) in keys:
        return keys.index(column_key(str(name)))
    there = f"the columns are {listed(titles)}" if titles else f"they are numbered 1 to {len(table.columns)}"
    raise InputError(f"there is no column {name!r} for {role}; {there}", file=table.file)


def listed(titles: Sequence[str]) -> str:
    return ", ".join(repr(title[:30]) for title in titles[:12]) + ", …" * (len(titles) > 12)


def _rivalry(table: Table, role: str, columns: list[int]) -> InputError | None:
    for rival in columns[1:]:
        if not np.array_equal(table.texts(columns[0]), table.texts(rival)):
            return InputError(
                f"both {table.title(columns[0])!r} and {table.title(rival)!r} could be {role}; "
                f"choose with --columns {role}={columns[0] + 1} or --columns {role}={rival + 1}",
                file=table.file,
            )
    return None


def _holds_pairs(table: Table, column: int) -> bool:
    return any(split_pair(cell)[0] for cell in table.columns[column][:20] if isinstance(cell, str))


def _holds_times(table: Table, column: int) -> bool:
    return mentions_clock(table.columns[column][:1000].tolist())


def _all_differ(table: Table, column: int) -> bool:
    texts = table.texts(column)
    return not (texts == "").any() and not Texts(texts).repeats
