"""An uploaded table as the page shows it: its first rows, and what each column is taken for."""

import contextlib
from typing import Any

from tourwright.model.errors import InputError
from tourwright.model.table import Table
from tourwright.model.words import mentions
from tourwright.readers.files import table_of
from tourwright.readers.tables.addresses import address_roles
from tourwright.readers.tables.by_values import guess_roles
from tourwright.readers.tables.columns import Choices, Roles, chosen_column, find_roles
from tourwright.readers.tables.rules import with_named_ids
from tourwright.readers.tables.stops import PLACING
from tourwright.server import limits
from tourwright.server.problems import PAPERS, opened
from tourwright.server.requests.plans import Upload

SHOWN_ROWS, SHOWN_CHARACTERS = 6, 80


def sheet_of(upload: Upload) -> dict[str, Any] | None:
    """None for a file that is no table."""
    if (table := table_of(*opened(upload))) is None:
        return None
    columns = range(min(len(table.columns), limits.MOST_DETAILS))
    roles = roles_of(table, upload.columns or {})
    return {
        "sheets": list(table.sheets),
        "titles": [table.title(at) for at in columns],
        "roles": {role: at + 1 for role, at in roles.items()},
        "rows": [
            [cell[:SHOWN_CHARACTERS] for cell in table.row(row)[: len(columns)]]
            for row in range(len(table))[:SHOWN_ROWS]
        ],
        "count": len(table),
    }


def roles_of(table: Table, choices: Choices) -> Roles:
    """As far as they can be told: it is for the reader to refuse."""
    roles = {
        role: chosen_column(table, role, name) for role, name in choices.items() if name not in (None, "")
    }
    own = {role: name for role, name in choices.items() if role not in PAPERS}
    with contextlib.suppress(InputError):
        roles = (addresses := address_roles(table, own)) | roles
        roles = (found := find_roles(table, own, {})) | roles
        if not addresses and (table.header is None or not found.keys() & PLACING):
            roles = guess_roles(table, found) | roles
        if "id" not in choices:
            roles = with_named_ids(table, roles)
    for role in (role for role in PAPERS if role not in choices):
        free = (at for at in range(len(table.columns)) if at not in roles.values())
        if (at := next((at for at in free if mentions(table.title(at), role)), None)) is not None:
            roles[role] = at
    return roles
