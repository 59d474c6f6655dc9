"""What `tw.locate` returns."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from tourwright.addresses.address import GRADES, Match
from tourwright.model.cells import parse_number
from tourwright.model.results.base import JSON_VERSION, Result
from tourwright.model.table import Table, cell_text


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Locations(Result):
    """A table with its addresses looked up.

    `matches` has one item a row: None if the row came with coordinates, and otherwise its `match`, the `best`
    place (with `label`, `lat` and `lon`, or None), the `alternatives`, and `why` it is not exact.
    """

    _kind = "locations"
    matches: list[Match | None]
    _table: Table
    _columns: dict[str, int]  # Where lat, lon and match are.
    _read: str = ""  # The columns used, in words.
    _credits: tuple[str, ...] = ()
    _files: tuple[str | os.PathLike[str] | None, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        rows = [self._row(row, match) for row, match in enumerate(self.matches)]
        counts = {grade: sum(row["match"] == grade for row in rows) for grade in GRADES}
        return {"rows": rows, "counts": counts, "credits": list(self._credits), "version": JSON_VERSION}

    def to_frame(self) -> Any:
        """A pandas frame of the table that `save` writes."""
        return self._output("frame")

    def __repr__(self) -> str:
        return f"<Locations: {self.summary().splitlines()[0]}>"

    def _row(self, row: int, match: Match | None) -> dict[str, Any]:
        table = self._table
        cells = {role: cell_text(table.columns[at][row]) for role, at in self._columns.items()}
        angles = {axis: parse_number(cells[axis].replace(",", ".")) for axis in ("lat", "lon")}
        return {
            "line": int(table.lines[row]),
            "address": match and match.query,
            **{axis: angle if abs(angle) <= 360 else None for axis, angle in angles.items()},
            "match": cells["match"],
            "matched": match and match.best and match.best.label,
            "doubt": (match and match.why) or None,
            "alternatives": [other._asdict() for other in match.alternatives] if match else [],
        }

    def _inputs(self) -> Iterable[str | os.PathLike[str] | None]:
        return self._files
