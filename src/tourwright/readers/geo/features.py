"""Collects the features of a GeoJSON, GPX or KML file into a table of stops."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from tourwright.model.errors import InputError
from tourwright.model.problem import Problem
from tourwright.model.words import column_key
from tourwright.readers.options import ReadOptions
from tourwright.readers.source import warn
from tourwright.readers.tables.rows import table_of_records
from tourwright.readers.tables.stops import read_stops


class Places:
    def __init__(self, file: str | None, counted_in: str = "line") -> None:
        self.file, self.counted_in = file, counted_in
        self.records: list[dict[str, Any]] = []
        self.positions: list[tuple[Any, Any]] = []
        self.lines: list[int] = []
        self.faults: dict[int, str] = {}

    def add(self, line: int, fields: Mapping[str, Any], east: Any, north: Any) -> None:
        self.records.append(dict(fields))
        self.positions.append((east, north))
        self.lines.append(line)

    def add_fault(self, line: int, fields: Mapping[str, Any], cause: str) -> None:
        self.faults[len(self.records)] = cause
        self.add(line, fields, None, None)

    def warn_of_lines(self, count: int) -> None:
        if count:
            message = (
                f"the points are the stops, so {count:,} line{'s were' if count > 1 else ' was'} not used"
            )
            warn(self.file, message)

    def problem(self, options: ReadOptions, name: str, *, projected: bool = False) -> Problem:
        """`options.crs` converts projected positions."""
        projected |= options.crs is not None
        if not self.records:
            raise InputError("there are no points in it, so there are no stops", file=self.file)
        taken = {column_key(str(key)) for key in set().union(*self.records)}
        roles = ("x", "y") if projected else ("lon", "lat")
        # The geometry places the stop, whatever its other fields are called.
        east, north = (f"geometry {role}" if role in taken else role for role in roles)
        for record, position in zip(self.records, self.positions, strict=True):
            record[north], record[east] = position[1], position[0]
        table = table_of_records(self.records, self.file, lines=self.lines, counted_in=self.counted_in)
        chosen = dict(options.columns or {})
        if not chosen.keys() & {"lat", "lon", "x", "y", "point"}:
            chosen |= {roles[0]: east, roles[1]: north, "z": None}
        return read_stops(table, replace(options, columns=chosen), name, self.faults)
