"""The choices that settle what a file leaves open."""

import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

from tourwright.model.declaring import Options, one_of, option
from tourwright.model.errors import InputError

if TYPE_CHECKING:
    from tourwright.model.problem import Problem
    from tourwright.model.table import Table

FORMATS = ("stops", "matrix", "pairs", "geojson", "json", "gpx", "kml", "tsplib", "plain", "pctsp")
PLACE_ROLES = ("lat", "lon", "x", "y", "z", "point")
ROLES: tuple[str, ...] = (*PLACE_ROLES, "id", "name", "node", "prize", "penalty", "required", "service")
ADDRESS_ROLES = ("address", "street", "number", "postcode", "town", "country")
ROLES += ("opens", "closes", "hours", "after", *ADDRESS_ROLES)


def _parse_columns(values: list[str]) -> dict[str, str]:
    columns = {}
    # A column's own name may hold a comma.
    for pair in (pair for value in values for pair in re.split(r",(?=\s*\w+\s*=)", value)):
        role, equals, column = pair.partition("=")
        if not equals:
            raise InputError(f"--columns takes role=column, as in lat=2,lon=3, not {pair!r}")
        columns[role.strip().lower()] = column.strip()
    return columns


class ReadOptions(Options):
    TITLE = "Input"
    columns: Mapping[str, str | int | None] | None = option(
        None,
        f"Columns by name or number, as in lat=Breite,lon=3. Roles: {', '.join(ROLES)}.",
        "ROLE=COLUMN",
        kind=list[str],
        parse=_parse_columns,
    )
    skip_bad_rows: bool = option(False, "Go on without rows that cannot be used, and list them.")
    format: str | None = option(None, f"One of {', '.join(FORMATS)}.", "NAME")
    sheet: str | int | None = option(None, "A worksheet's or a layer's name or 1-based number.", "NAME")
    encoding: str | None = option(None, "Such as cp1250.", "NAME")
    delimiter: str | None = option(None, "The character between cells, or tab or space.", "CHAR")
    decimal: str | None = option(None, "The decimal mark: . or ,", "CHAR")
    visible_rows: bool = option(False, "Leave out the rows that a workbook hides.")
    hash_rows: str | None = option(
        None,
        "Whether rows that start with # are stops or comments.",
        "WHAT",
        **one_of("hash rows", "stops", "comments"),
    )
    service_unit: str | None = option(
        None,
        "Of bare service times: s (the default), min or h.",
        "UNIT",
        **one_of("the service unit", "s", "min", "h"),
    )
    lon_first: bool | None = option(
        None, "The order of two angles in one cell.", kind=bool, flags=("--lon-first/--lat-first",)
    )
    east: str | None = option(
        None, "The letter for east: O (Ost), or E, which makes O west.", "LETTER", **one_of("east", "E", "O")
    )
    crs: str | int | None = option(
        None, "The coordinate system of x and y, such as EPSG:25832. They become degrees.", "NAME"
    )
    mirror: bool | None = option(
        None, "Whether half a table of costs holds both ways.", kind=bool, flags=("--mirror/--no-mirror",)
    )
    costs: str | None = option(
        None, "Of several tables of costs: distance, duration, or a column of a list of pairs.", "NAME"
    )
    unused: tuple[
        str, ...
    ] = ()  # The roles that the command has no use for, so that no row is skipped for them.
    # Where there is a map: the stops of a table that needs its addresses looked up, and None for any other.
    by_address: "Callable[[Table, ReadOptions], Problem | None] | None" = None

    def __post_init__(self) -> None:
        if self.format not in (None, *FORMATS):
            raise InputError(f"the format must be one of {', '.join(FORMATS)}, not {self.format!r}")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be . or , and not {self.decimal!r}")
        if not isinstance(self.columns, Mapping | None):
            raise InputError('columns must map roles to columns, as in {"lat": "Breite", "lon": 3}')
        for role in self.columns or ():
            if role not in ROLES:
                raise InputError(f"{role!r} is not a column's role; choose from {', '.join(ROLES)}")
