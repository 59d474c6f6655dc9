"""Works out the columns of a table with no header, from what they hold."""

from collections.abc import Callable

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.cells import is_number
from tourwright.model.errors import InputError
from tourwright.model.table import Table
from tourwright.readers.source import warn
from tourwright.readers.tables.columns import Roles
from tourwright.readers.tables.degrees import axis_of, is_angle, parse_angles, split_pair

SAMPLE_ROWS = 200


def without_column_numbers(table: Table) -> Table:
    """pandas heads unnamed columns 0, 1, and so on, after a blank for its index. That row is no stop."""
    if table.header is not None or len(table) < 3 or len(table.columns) > 5:
        return table
    first = list(table.row(0))
    indexed = first[0] == ""
    numbered = range(indexed, len(first))
    if len(numbered) < 2 or first[indexed:] != [str(at) for at in range(len(numbered))]:
        return table
    # (0, 1) is a fair point too, unless no other stop has a whole number for a coordinate.
    cells = [text for at in numbered for text in table.texts(at)[1:SAMPLE_ROWS].tolist()]
    if not indexed and any(text.lstrip("-").isdecimal() for text in cells):
        return table
    warn(table.file, "this row was taken for the columns' numbers, not for a stop", int(table.lines[0]))
    return table.take(np.arange(1, len(table)))


def guess_roles(table: Table, known: Roles) -> Roles:
    """Adds to the `known` roles a way to place the stops, and their names."""
    free = [at for at in range(len(table.columns)) if at not in known.values()]
    samples = {at: [text for text in table.texts(at)[:SAMPLE_ROWS].tolist() if text] for at in free[:50]}

    def mostly(test: Callable[[str], bool]) -> list[int]:
        return [at for at, texts in samples.items() if 2 * sum(map(test, texts)) >= max(1, len(texts))]

    numeric = mostly(lambda text: is_number(text) or is_angle(text))
    pairs = [at for at in mostly(lambda text: split_pair(text)[0] != "") if at not in numeric]
    words = [at for at in samples if at not in numeric and at not in pairs and samples[at]]
    placed = bool(known.keys() & {"lat", "x", "point", "node"})
    roles: Roles = {}
    if numeric[:1] == [0] and (placed or len(numeric) > 2 or pairs) and _holds_ids(table, numeric):
        roles["id"] = numeric.pop(0)
    if words:
        roles["name"] = words[0]
    if not placed:
        lats, lons = mostly(lambda text: axis_of(text) == "lat"), mostly(lambda text: axis_of(text) == "lon")
        if lats and lons:
            roles |= {"lat": lats[0], "lon": lons[0]}
        elif pairs and len(numeric) < 2:
            roles["point"] = pairs[0]
        else:
            roles |= _coordinates(table, numeric)
    return roles | known


def _holds_ids(table: Table, numeric: list[int]) -> bool:
    """Whole numbers that count up, have leading zeros, or stand beside fractions or a name."""
    texts = table.texts(0)[:SAMPLE_ROWS].tolist()
    if not all(text.isdecimal() and len(text) < 19 for text in texts if text):
        return False
    numbers = [int(text) for text in texts if text]
    counting = numbers == list(range(numbers[0], numbers[0] + len(numbers))) and len(numbers) > 1
    padded = any(len(text) > 1 and text[0] == "0" for text in texts)
    beside = all((_values(table, at) % 1 > 0).any() for at in numeric[1:3]) or numeric[1:2] != [1]
    return counting or padded or beside


def _coordinates(table: Table, numeric: list[int]) -> Roles:
    if len(numeric) < 2:
        cause = "there is no header, and no two columns of numbers"
        raise table.error(0, f"{cause}; if the cells are split wrongly, name the delimiter with --delimiter")
    first, second = numeric[:2]
    as_degrees, as_plane = f"lat={first + 1},lon={second + 1}", f"x={first + 1},y={second + 1}"
    unclear = InputError(
        f"there is no header, and the numbers could mean several things; say which, as in "
        f"--columns {as_degrees} or --columns {as_plane} (a matrix must be square)",
        file=table.file,
    )
    if len(numeric) > 3:
        raise unclear
    columns = [_values(table, at) for at in numeric]
    kind = _kind(columns[0], columns[1])
    if kind == "unclear" or (kind == "plane" and len(numeric) == 3 and not (columns[2] % 1 > 0).any()):
        raise unclear
    if kind == "degrees":
        lat, lon = (first, second) if np.abs(columns[0]).max() <= 90 else (second, first)
        roles = {"lat": lat, "lon": lon}
    else:
        roles = dict(zip("xyz", numeric, strict=False))
    read_as = ",".join(f"{role}={at + 1}" for role, at in roles.items())
    warn(table.file, f"there is no header, so it was read as --columns {read_as}")
    return roles


def _kind(first: Floats, second: Floats) -> str:
    """Degrees stay within their range and have decimals; made-up plane points start near the origin."""
    reach = sorted(np.abs(axis).max(initial=0) for axis in (first, second))
    if reach[0] > 90 or reach[1] > 180 or reach[1] <= 1:
        return "plane"
    values = np.concatenate([first, second])
    if (np.abs(values * 4 - np.round(values * 4)) < 1e-9).all():
        return "plane"
    near_origin = all(
        axis.min() <= np.ptp(axis) / 2 and axis.max() >= -np.ptp(axis) / 2 for axis in (first, second)
    )
    if near_origin and values.min() >= 0:
        return "plane"
    fine = (np.abs(values * 10 - np.round(values * 10)) > 1e-9).mean() > 0.5
    return "degrees" if fine and (reach[1] > 90 or not near_origin) else "unclear"


def _values(table: Table, column: int) -> Floats:
    values = parse_angles(table.columns[column][:100_000], "lon")
    return values[np.isfinite(values)] if np.isfinite(values).any() else np.full(1, 1e9)
