"""Finds the columns of a table that hold addresses."""

from collections.abc import Sequence

from tourwright.model.cells import is_number
from tourwright.model.table import Table
from tourwright.model.words import WORDS, column_key
from tourwright.readers.options import ADDRESS_ROLES, PLACE_ROLES
from tourwright.readers.tables.address_lists import guessed_roles
from tourwright.readers.tables.columns import Choices, Roles, chosen_column

GIVE_A_MAP = (
    "give --map, an OpenStreetMap extract (.osm.pbf) to look them up in; `download` needs coordinates"
)
LEADING = {*WORDS["address"], *WORDS["street"]}


def is_address_header(cells: Sequence[str]) -> bool:
    """A row with a number is data, such as "Rue, 50.27, 1.67" in a list of towns."""
    return any(column_key(cell) in LEADING for cell in cells[:200]) and not any(map(is_number, cells))


def address_roles(table: Table, choices: Choices | None = None) -> Roles:
    """Those that the user chose and that the header shows. Empty unless they could place a stop."""
    choices = choices or {}
    taken = {
        role: chosen_column(table, role, name) for role, name in choices.items() if name not in (None, "")
    }
    roles = {role: taken[role] for role in ADDRESS_ROLES if role in taken}
    # The column that names a stop may be its address too.
    busy = {at for role, at in taken.items() if role not in ("id", "name")}
    keys = ["" if at in busy else column_key(title) for at, title in enumerate(table.header or ())]
    if table.header is None and not choices.keys() & {*ADDRESS_ROLES, *PLACE_ROLES, "node"}:
        return guessed_roles(table, busy)
    rivals = {"address": "street", "street": "address"}
    for role in ADDRESS_ROLES:
        word = next((word for word in WORDS[role] if word in keys), None)
        if word and role not in choices and rivals.get(role) not in taken:
            roles[role] = keys.index(word)
    street = roles.get("street", roles.get("address"))
    if street is None:
        return roles if "town" in roles else {}
    if "number" not in roles and "number" not in choices:
        # A bare "No." is the house's only beside the street, and not where it counts the rows.
        for at in (street - 1, street + 1):
            if 0 <= at < len(keys) and keys[at] in WORDS["likely_number"]:
                after_street = at > street and "street" in roles
                if after_street or not (_counts_rows(table, at) or _has_numbers(table, street)):
                    roles["number"] = at
    return roles


def _counts_rows(table: Table, column: int) -> bool:
    return len(table) > 1 and table.texts(column)[:3].tolist() == ["1", "2", "3"][: len(table)]


def _has_numbers(table: Table, column: int) -> bool:
    texts = table.texts(column)[:100].tolist()
    return 2 * sum(any(map(str.isdecimal, text)) for text in texts) > len(texts)
