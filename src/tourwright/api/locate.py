"""`tw.locate`: coordinates for a table of addresses."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from tourwright.addresses.address import Candidate as Candidate
from tourwright.addresses.address import Match as Match
from tourwright.addresses.locations import Locations
from tourwright.api.lookup import BROKEN_ROW, Lookup
from tourwright.api.road_map import RoadMap, as_road_map, is_word
from tourwright.model.declaring import documented
from tourwright.model.errors import InputError
from tourwright.model.options import Geocoding
from tourwright.readers.address_sources import address_table
from tourwright.readers.options import ReadOptions
from tourwright.readers.tables.addresses import GIVE_A_MAP
from tourwright.readers.tables.located import AddressTable, with_findings


@documented(Geocoding)
def locate(
    stops: Any,
    map: Any = None,
    *,
    columns: Mapping[str, str | int | None] | None = None,
    geocoder: str | None = None,
) -> Locations:
    """The same rows, with `lat`, `lon` and `match` for each address. Rows that have coordinates keep them.

    Args:
        stops: The path of a CSV file or a workbook, a DataFrame, a list of records, or a list of addresses.
        map: A `RoadMap`, a file's path, or "example".
        columns: From a role to a column's name or 1-based number, as in `{"street": "Rua", "town": 3}`.
            The roles are address, street, number, postcode, town and country.

    Raises:
        InputError: There are no addresses, or nothing to look them up in. An address that is not found
            is no error: its `match` is "none".
    """
    return locate_with(stops, map, ReadOptions(columns=columns), geocoder)


def locate_with(stops: Any, map: Any, options: ReadOptions, geocoder: str | None) -> Locations:
    if (map is None and geocoder is None) or is_word(map, "download"):
        raise InputError(f"the addresses need a map: {GIVE_A_MAP}")
    rows = address_table(stops, options)
    table = rows.table
    if (broken := table.widths > len(table.columns)).any() and not options.skip_bad_rows:
        raise table.error(
            int(broken.argmax()), f"{BROKEN_ROW}; --skip-bad-rows goes on without its last cells"
        )
    road_map = None if map is None else as_road_map(map)
    lookup = Lookup(None if road_map is None else lambda: road_map._addresses, geocoder)
    matches = lookup.matches(rows)
    filled, reading = rows.filled(matches)
    table, own = with_findings(table, filled, matches)
    credits = [road_map.network.credit if road_map else "", lookup.geocoder.credit if lookup.geocoder else ""]
    return Locations(
        matches=matches,
        _table=replace(table, decimal=rows.decimal_mark()),
        _columns={role: int((reading.columns or {})[role] or 0) - 1 for role in ("lat", "lon")} | own,
        _read=rows.in_words(),
        _credits=tuple(filter(None, credits)),
        _files=(
            stops if isinstance(stops, str | os.PathLike) else None,
            road_map._file if road_map else None,
        ),
    )


class Locator:
    """For the server. Any number of threads may share one. It reads the map's addresses when first asked."""

    def __init__(self, road_map: RoadMap, geocoder: str | None = None) -> None:
        self._map, self._lookup = road_map, Lookup(lambda: road_map._addresses, geocoder)

    @property
    def credit(self) -> str:
        return self._lookup.geocoder.credit if self._lookup.geocoder else ""

    def search(self, text: str, most: int = 8) -> list[Candidate]:
        """Addresses, streets and named places for text that may be unfinished, best first.

        The geocoder is not asked: the public Nominatim forbids a request for each keystroke.
        """
        from tourwright.addresses.matching import search

        return search(self._map._addresses.gazetteer(), text, most)

    def matches(self, rows: AddressTable) -> list[Match | None]:
        return self._lookup.matches(rows)
