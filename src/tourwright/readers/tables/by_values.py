"""Works out the columns of a table with no header, or an unknown one, from what they hold."""

import re
from collections.abc import Callable

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.cells import is_number
from tourwright.model.errors import InputError
from tourwright.model.table import Table
from tourwright.model.words import mentions
from tourwright.readers.source import warn
from tourwright.readers.tables.addresses import GIVE_A_MAP
from tourwright.readers.tables.columns import Roles
from tourwright.readers.tables.degrees import axis_of, is_angle, parse_angles, split_pair

Samples = dict[int, list[str]]  # Some filled cells of each column.
SAMPLE_ROWS = 200
NO_COORDINATES = ("postal", "load", "lasting", "prize")
PROJECTED = 10_000  # Coordinates in metres are larger than most prices and weights.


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
    if table.header is not None:
        found = under_unknown_titles(table, known)
        return (found and _announced(table, found, "no title names the coordinates")) | known
    samples = _samples(table, known)
    numeric, pairs = _numbers_and_pairs(samples)
    words = [at for at in samples if at not in numeric and at not in pairs and samples[at]]
    placed = bool(known.keys() & {"lat", "x", "point", "node"})
    roles: Roles = {}
    if numeric[:1] == [0] and (placed or len(numeric) > 2 or pairs) and _holds_ids(table, numeric):
        roles["id"] = numeric.pop(0)
    if words:
        roles["name"] = words[0]
    if not placed:
        lats = _mostly(samples, lambda text: axis_of(text) == "lat")
        lons = _mostly(samples, lambda text: axis_of(text) == "lon")
        if lats and lons:
            roles |= {"lat": lats[0], "lon": lons[0]}
        elif pairs and len(numeric) < 2:
            roles["point"] = pairs[0]
        else:
            roles |= _coordinates(table, numeric, len(words))
    return roles | known


def _samples(table: Table, known: Roles) -> Samples:
    free = [at for at in range(len(table.columns)) if at not in known.values()]
    return {at: [text for text in table.texts(at)[:SAMPLE_ROWS].tolist() if text] for at in free[:50]}


def _mostly(samples: Samples, test: Callable[[str], bool]) -> list[int]:
    return [at for at, texts in samples.items() if 2 * sum(map(test, texts)) >= max(1, len(texts))]


def _numbers_and_pairs(samples: Samples) -> tuple[list[int], list[int]]:
    numeric = _mostly(samples, lambda text: is_number(text) or is_angle(text))
    return numeric, [
        at for at in _mostly(samples, lambda text: split_pair(text)[0] != "") if at not in numeric
    ]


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


def _coordinates(table: Table, numeric: list[int], words: int) -> Roles:
    if len(numeric) < 2:
        cause = "there is no header, and no two columns of numbers"
        raise table.error(
            0,
            f"{cause}; if the cells are split wrongly, "
            f"name the delimiter with --delimiter. If these are addresses, {GIVE_A_MAP}",
        )
    # Beside coordinates with decimals, whole numbers are postcodes, house numbers or amounts.
    fractional = [at for at in numeric if (_values(table, at) % 1 > 0).any()]
    if len(numeric) > 2 and (pair := _degrees_among(table, fractional)):
        numeric = pair
    elif len(fractional) >= 2:
        numeric = fractional
    first, second = numeric[:2]
    as_degrees, as_plane = f"lat={first + 1},lon={second + 1}", f"x={first + 1},y={second + 1}"
    unclear = InputError(
        f"there is no header, and the numbers could mean several things; say which, as in "
        f"--columns {as_degrees} or --columns {as_plane} (a matrix must be square)",
        file=table.file,
    )
    postal = any(
        _is_postal(table, at, words) for at in numeric[:2] if (_values(table, at) % 1 > 0).mean() < 0.3
    )
    if len(numeric) > 3 or postal:
        raise unclear
    columns = [_values(table, at) for at in numeric]
    kind = kind_of_points(columns[0], columns[1])
    if kind == "unclear" or (kind == "plane" and len(numeric) == 3 and not (columns[2] % 1 > 0).any()):
        raise unclear
    if kind == "degrees":
        lat, lon = (first, second) if np.abs(columns[0]).max() <= 90 else (second, first)
        roles = {"lat": lat, "lon": lon}
    else:
        roles = dict(zip("xyz", numeric, strict=False))
    return _announced(table, roles, "there is no header")


def under_unknown_titles(table: Table, known: Roles) -> Roles:
    """A way to place the stops. Nothing, unless the values leave little doubt."""
    numeric, pairs = _numbers_and_pairs(_samples(table, known))
    fractional = [at for at in numeric if (_values(table, at) % 1 > 0).any()]
    fractional = [
        at for at in fractional if not any(mentions(table.title(at), kind) for kind in NO_COORDINATES)
    ]
    hinted = [
        [at for at in fractional if mentions(table.title(at), f"likely_{axis}")] for axis in ("lat", "lon")
    ]
    lettered = [[at for at in numeric if axis_of(table.columns[at][0]) == axis] for axis in ("lat", "lon")]
    large = [at for at in fractional if np.median(np.abs(_values(table, at))) > PROJECTED]
    pairs = [
        at
        for at in pairs
        if any("." in text or "°" in text for text in table.texts(at)[:SAMPLE_ROWS].tolist())
    ]
    roles: Roles = {}
    if all(lettered):
        roles = {"lat": lettered[0][0], "lon": lettered[1][0]}
    elif all(hinted) and _degrees_among(table, both := [hinted[0][0], hinted[1][0]], decimals=2):
        roles = dict(zip(("lat", "lon"), both, strict=True))
    elif pair := _degrees_among(table, fractional):
        roles = dict(
            zip(
                ("lat", "lon"), pair[:: 1 if np.abs(_values(table, pair[0])).max() <= 90 else -1], strict=True
            )
        )
    elif len(pairs) == 1:
        roles = {"point": pairs[0]}
    elif len(large) == 2 and large[1] == large[0] + 1:
        roles = dict(zip("xy", large, strict=True))
    return roles


def _degrees_among(table: Table, columns: list[int], decimals: int = 3) -> list[int]:
    """The only two that are in range, and finer than prices are."""
    values = {at: _values(table, at) for at in columns}
    for digits in (decimals, 4):
        scaled = {at: each * 10 ** (digits - 1) for at, each in values.items() if np.abs(each).max() <= 180}
        fine = [at for at, each in scaled.items() if (np.abs(each - np.round(each)) > 1e-6).mean() > 0.4]
        if len(fine) == 2 and kind_of_points(*(values[at] for at in fine)) == "degrees":
            return fine
    # Town centres are often given to two decimals.
    return (
        _degrees_among(table, columns, 2)
        if decimals > 2 and len(columns) == 2 and table.header is None
        else []
    )


def _is_postal(table: Table, column: int, words: int) -> bool:
    """Whole numbers with a leading zero, or among the several texts of an address."""
    return words > 1 or any(
        re.fullmatch(r"0\d{3,5}", text) for text in table.texts(column)[:SAMPLE_ROWS].tolist()
    )


def _announced(table: Table, roles: Roles, cause: str) -> Roles:
    message = f"{cause}, so it was read as --columns " + ",".join(
        f"{role}={at + 1}" for role, at in roles.items()
    )
    if table.header is not None:
        message += f" ({', '.join(repr(table.title(at)[:30]) for at in roles.values())})"
    if "lon" in roles and np.abs(_values(table, roles["lon"])).max() <= 90:
        message += f"; if the other way round, give --columns lat={roles['lon'] + 1},lon={roles['lat'] + 1}"
    warn(table.file, message)
    return roles


def kind_of_points(first: Floats, second: Floats) -> str:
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
