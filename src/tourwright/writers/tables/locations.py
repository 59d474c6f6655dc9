"""A table with its addresses looked up: written back, or in a few lines."""

from collections import Counter
from pathlib import PurePath
from typing import Any

from tourwright.addresses.address import EXACT, GRADES
from tourwright.addresses.locations import Locations
from tourwright.model.cells import parse_number
from tourwright.model.table import cell_text
from tourwright.writers.tables.csv_text import format_csv
from tourwright.writers.tables.itinerary import Columns, free_title, import_pandas
from tourwright.writers.tables.workbook import format_workbook
from tourwright.writers.wording import MOST_STOPS_SHOWN, shortened


def format_locations_csv(locations: Locations) -> str:
    """With the user's own delimiter and titles."""
    table = locations._table
    delimiter = ";" if table.delimiter == ";" else ","
    rows = zip(*(cells.tolist() for cells in table.columns), strict=True)
    return format_csv(table.header or (), rows, delimiter=delimiter, decimal=table.decimal)


def format_locations_workbook(locations: Locations) -> bytes:
    return format_workbook({"Stops": _columns(locations)})


def locations_frame(locations: Locations) -> Any:
    frame = locations._table.frame
    return import_pandas().DataFrame(_columns(locations), index=None if frame is None else frame.index)


def describe_locations(locations: Locations) -> str:
    """Every row of a short table, and the doubtful ones of a long one."""
    table, matches = locations._table, locations.matches
    counts = Counter(match.match for match in matches if match)
    parts = [f"{counts[grade]:,} {grade}" for grade in GRADES if counts[grade]]
    parts += [f"{matches.count(None):,} kept their coordinates"] * (None in matches)
    name = f"{shortened(PurePath(table.file).name, 60)}: " if table.file else ""
    lines = [
        f"{name}{len(table):,} row{'s' * (len(table) != 1)}: {', '.join(parts)}",
        f"  read {locations._read}",
    ]
    lines += [f"  {credit}" for credit in locations._credits]
    short = len(table) <= MOST_STOPS_SHOWN
    shown = [(row, match) for row, match in enumerate(matches) if match and (short or match.match != EXACT)]
    lines += [""] * bool(shown)
    for row, match in shown[:MOST_STOPS_SHOWN]:
        place = f" → {match.best.label} ({match.best.lat:.5f}, {match.best.lon:.5f})" if match.best else ""
        start = f"{table.counted_in} {table.lines[row]:<{len(str(table.lines[-1]))}}  "
        lines.append(f"{start}{match.match:<6}  {shortened(match.query, 80)}{place}")
        others = "; ".join(other.label for other in match.alternatives[:3])
        notes = filter(None, (match.why, others and f"alternatives: {others}"))
        lines += [" " * (len(start) + 8) + note for note in notes]
    if len(shown) > MOST_STOPS_SHOWN:
        lines.append(
            f"… and {len(shown) - MOST_STOPS_SHOWN:,} more that are not exact; -o FILE.csv has them all"
        )
    return "\n".join(lines)


def _columns(locations: Locations) -> Columns:
    """Coordinates are numbers. The rest stay as they came, so that a postcode keeps its zero."""
    table = locations._table
    columns: Columns = {}
    for at, column in enumerate(table.columns):
        cells = column.tolist()
        if at in (locations._columns["lat"], locations._columns["lon"]):
            numbers = [parse_number(cell_text(cell).replace(",", ".")) for cell in cells]
            cells = [
                number if number == number else cell or None
                for cell, number in zip(cells, numbers, strict=True)
            ]
        columns[free_title(table.title(at), columns)] = cells
    return columns
