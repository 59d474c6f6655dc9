"""Looks up the addresses of a table: on the map first, and then with a geocoder if there is one."""

import threading
from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from tourwright.addresses.address import EXACT, GRADES, NONE, Address, Match
from tourwright.api import map_cache
from tourwright.model.errors import InputError
from tourwright.model.problem import Problem
from tourwright.model.table import Table
from tourwright.readers.options import ReadOptions
from tourwright.readers.road_stops import load_stops
from tourwright.readers.source import warn
from tourwright.readers.tables.located import AddressTable
from tourwright.readers.tables.stops import read_stops
from tourwright.roads.stops import MOST_STOPS, Stop

if TYPE_CHECKING:
    from tourwright.addresses.gazetteer import Gazetteer

MOST_ADDRESSES = 100_000
BROKEN_ROW = "the row has more cells than the header; a comma in the address may lack its quotes"


class MapAddresses:
    """A map's gazetteer, which is read when first needed. Any number of threads may share it."""

    _lock = threading.Lock()  # Not each one's own, so that a map can be pickled.

    def __init__(self, map_name: str, read: Callable[[], map_cache.Arrays]) -> None:
        self.map_name, self._read = map_name, read
        self._gazetteer: Gazetteer | None = None

    def gazetteer(self) -> "Gazetteer":
        from tourwright.addresses.gazetteer import Gazetteer

        with self._lock:
            if self._gazetteer is None:
                self._gazetteer = Gazetteer(self._read())
            return self._gazetteer


class Lookup:
    """`on_map` is called only once there is an address, since a map takes time to open."""

    def __init__(self, on_map: Callable[[], MapAddresses] | None, geocoder: str | None = None) -> None:
        self._on_map, self.geocoder = on_map, None
        if geocoder is not None:
            from tourwright.remote.geocoders import Geocoder

            self.geocoder = Geocoder(geocoder, map_cache.default_folder())

    def matches(self, rows: AddressTable, most: int = MOST_ADDRESSES) -> list[Match | None]:
        """None for a row that has its own coordinates."""
        table = rows.table
        if len(rows.unplaced) > most:
            raise InputError(
                f"{len(rows.unplaced):,} addresses are past the limit of {most:,}", file=table.file
            )
        addresses = dict(zip(rows.unplaced, rows.addresses(), strict=True))
        whole = {
            row: address for row, address in addresses.items() if table.widths[row] <= len(table.columns)
        }
        found = self._find(list(dict.fromkeys(whole.values())))
        matches: list[Match | None] = [None] * len(table)
        for row, address in addresses.items():
            matches[row] = found[address] if row in whole else Match(address.line, NONE, None, [], BROKEN_ROW)
        return matches

    def reading(self, options: ReadOptions, skip: bool) -> ReadOptions:
        """These options, made to take addresses too. `skip` goes on without those that are not found."""

        def stops(table: Table, options: ReadOptions) -> Problem | None:
            if (rows := AddressTable.of(table, options)) is None or not rows.unplaced:
                return None
            rows.warn_of_guess()
            return _stops(rows, self.matches(rows, MOST_STOPS), skip)

        return replace(options, by_address=stops)

    def stops(self, source: Any, skip: bool) -> tuple[Problem, list[Stop]]:
        """From whatever `tw.route` takes."""
        problem, stops = load_stops(source, self.reading(ReadOptions(), skip))
        for row in () if isinstance(source, Problem) else problem.left_out:
            warn(None, f"left out {row}")
        return problem, stops

    def _find(self, addresses: list[Address]) -> dict[Address, Match]:
        from tourwright.addresses.matching import match, unusable

        found = {address: fault for address in addresses if (fault := unusable(address))}
        addresses = [address for address in addresses if address not in found]
        if addresses and self._on_map is not None:
            if len(gazetteer := (on_map := self._on_map()).gazetteer()):
                found |= {address: match(gazetteer, address) for address in addresses}
            elif self.geocoder is None:
                raise InputError(
                    f"{on_map.map_name} has no addresses or street names to look these up in; "
                    "an OpenStreetMap extract (.osm.pbf) has"
                )
        if self.geocoder is not None:
            unsettled = [
                address for address in addresses if address not in found or found[address].match != EXACT
            ]
            for address, other in self.geocoder.matches(unsettled).items():
                found[address] = _better(found.get(address), other)
        return found


def _better(own: Match | None, other: Match) -> Match:
    """The map's, unless the geocoder is surer. What is not chosen stays among the alternatives."""
    if own is None or other.match == EXACT:
        return other
    best, worse = sorted((own, other), key=lambda match: GRADES.index(match.match))
    seen = {candidate.label for candidate in (*filter(None, [best.best]), *best.alternatives)}
    more = [
        candidate
        for candidate in (*filter(None, [worse.best]), *worse.alternatives)
        if candidate.label not in seen
    ]
    why = f"{own.why}, and {other.why}" if best.match == NONE else best.why
    return best._replace(alternatives=[*best.alternatives, *more], why=why)


def _stops(rows: AddressTable, matches: list[Match | None], skip: bool) -> Problem:
    table, options = rows.filled(matches)
    faults = {}
    for row, match in enumerate(matches):
        if match is not None and match.best is None:
            faults[row] = match.in_words()
        elif match is not None and match.match != EXACT:
            warn(None, str(table.error(row, match.in_words())))
    if faults and not (skip or options.skip_bad_rows):
        row, cause = next(iter(faults.items()))
        others = f"it and {len(faults) - 1:,} more" if len(faults) > 1 else "it"
        advice = f"`tourwright locate` lists every doubt, and --skip-unreachable goes on without {others}"
        raise table.error(row, f"{cause}. {advice}")
    name = PurePath((table.file or "").removesuffix(".gz")).stem
    return read_stops(table, options, name, faults, skip_known=skip)
