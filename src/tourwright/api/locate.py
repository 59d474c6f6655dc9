"""Looks addresses up on a map."""

import threading
from dataclasses import dataclass
from pathlib import Path

from tourwright.addresses import indexing, matching
from tourwright.addresses.address import NONE, Address
from tourwright.addresses.address import Candidate as Candidate
from tourwright.addresses.address import Match as Match
from tourwright.addresses.features import street_features
from tourwright.addresses.gazetteer import Gazetteer
from tourwright.api import map_cache
from tourwright.api.road_map import RoadMap
from tourwright.model.errors import InputError
from tourwright.model.table import Table
from tourwright.readers.options import ReadOptions
from tourwright.readers.tables.located import AddressTable

MOST_ADDRESSES = 100_000


@dataclass(frozen=True)
class Located:
    table: Table  # With `lat`, `lon` and `match`.
    matches: list[Match | None]  # None for a row that has its own coordinates.
    options: ReadOptions  # With which `read_stops` reads the table.


class Locator:
    """Any number of threads may share one. It reads the map's addresses when first asked."""

    def __init__(self, road_map: RoadMap, geocoder: str | None = None) -> None:
        self._map = road_map
        self._lock = threading.Lock()
        self._gazetteer: Gazetteer | None = None

    def search(self, text: str, most: int = 8) -> list[Candidate]:
        """Addresses, streets and named places for text that may be unfinished, best first."""
        return matching.search(self._index(), text, most)

    def table(self, table: Table, options: ReadOptions) -> Located | None:
        """None if the table has no addresses, or no row lacks coordinates."""
        rows = AddressTable.of(table, options)
        return self.rows(rows) if rows and rows.unplaced else None

    def rows(self, rows: AddressTable) -> Located:
        table = rows.table
        if len(rows.unplaced) > MOST_ADDRESSES:
            cause = f"{len(rows.unplaced):,} addresses are past the limit of {MOST_ADDRESSES:,}"
            raise InputError(cause, file=table.file)
        addresses = dict(zip(rows.unplaced, rows.addresses(), strict=True))
        broken = {row for row in addresses if table.widths[row] > len(table.columns)}
        found = self._matches([address for row, address in addresses.items() if row not in broken])
        matches: list[Match | None] = [None] * len(table)
        for row, address in addresses.items():
            why = "the row has more cells than the header; a comma in the address may lack its quotes"
            matches[row] = Match(address.line, NONE, None, [], why) if row in broken else found[address]
        filled, options = rows.filled(matches)
        return Located(filled, matches, options)

    def _matches(self, addresses: list[Address]) -> dict[Address, Match]:
        if addresses and not len(self._index()):
            raise InputError(
                f"{self._map.name} has no addresses or street names, so there is nothing to look up in"
            )
        return {address: matching.match(self._index(), address) for address in dict.fromkeys(addresses)}

    def _index(self) -> Gazetteer:
        with self._lock:
            if self._gazetteer is None:
                self._gazetteer = Gazetteer(self._arrays())
            return self._gazetteer

    def _arrays(self) -> map_cache.Arrays:
        def read(file: Path) -> map_cache.Arrays:
            from tourwright.readers.maps.addresses import read_addresses

            return indexing.index(read_addresses(str(file)) or street_features(network))

        network = self._map.network
        arrays = self._map._beside_the_roads(f"addresses{indexing.VERSION}", read)
        return arrays or indexing.index(street_features(network))
