"""Warns where a stop table may not mean what it was read as, or holds more than was used."""

import re

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.cells import is_number
from tourwright.model.table import Table, cell_text
from tourwright.model.values import parse_duration
from tourwright.model.words import WORDS, column_key, mentions
from tourwright.readers.options import ReadOptions
from tourwright.readers.source import warn
from tourwright.readers.tables.by_values import kind_of_points
from tourwright.readers.tables.columns import Roles, split_unit
from tourwright.readers.tables.rows import is_comment

SAMPLE = 100
WINDOW = re.compile(
    r"(?<![\d-])[0-2]?\d(?:[:.h][0-5]\d|\s?[ap]m|h)\s*(?:[-–~]|to)\s*[0-2]?\d(?:[:.h][0-5]\d|\s?[ap]m|h)",
    re.I,
)
CLOCK = re.compile(r"[0-2]?\d:[0-5]\d(:00)?( ?[ap]m)?", re.I)
OUR_OWN = re.compile(
    r"(arrival|wait|service start|departure|late by|break)( \d+)?"
)  # In a table that we wrote.


def without_comments(table: Table, options: ReadOptions) -> Table:
    """Decides on the rows that start with # and are as wide as the others."""
    if not table.columns or not len(rows := np.flatnonzero(np.strings.startswith(table.texts(0), "#"))):
        return table
    choice = options.hash_rows or ("stops" if table.delimiter is None else None)
    if choice is None:
        comments = [row for row in rows.tolist() if is_comment(table.row(row))]
        stops = np.setdiff1d(rows, comments).tolist() if len(rows) < len(table) else []
        for some, reading, other in ((comments, "comments", "stops"), (stops, "stops", "comments")):
            if some:
                message = (
                    f"{len(some):,} of the rows start with #, and were read as {reading}; "
                    f"if they are not, give --hash-rows {other}"
                )
                warn(table.file, message, int(table.lines[some[0]]))
    else:
        comments = rows.tolist() * (choice == "comments")
    return table.take(np.delete(np.arange(len(table)), comments)) if comments else table


def warn_of_degrees(table: Table, roles: Roles, points: Floats) -> None:
    if (
        len(points) > 1
        and np.abs(points[:, :2]).min(axis=0).max() > 1
        and kind_of_points(*points[:100_000, :2].T) == "degrees"
    ):
        east, north = (roles[axis] + 1 for axis in ("xy" if np.abs(points[:, 1]).max() <= 90 else "yx"))
        names = " and ".join(repr(table.title(roles[axis])) for axis in "xy")
        message = (
            f"{names} were read as plane points, but look like degrees; "
            f"if they are, give --columns lon={east},lat={north}"
        )
        warn(table.file, message)


def warn_of_unused(table: Table, roles: Roles, options: ReadOptions) -> None:
    settled = {*roles, *(options.columns or ()), *options.unused}
    found: dict[str, list[int]] = {"hours": [], "service": [], "load": []}
    for at, title in enumerate((table.header or ())[:200]):
        key = column_key(title)
        if at in roles.values() or OUR_OWN.fullmatch(key):
            continue
        if not (texts := [text[:200] for cell in table.columns[at][:SAMPLE] if (text := cell_text(cell))]):
            continue
        numbers = 2 * sum(map(is_number, texts)) > len(texts)
        clocks = all(map(CLOCK.fullmatch, texts))
        in_minutes = split_unit(key)[1] == 60 and not key.endswith(" m")  # Which is more often metres.
        lasting = mentions(title, "lasting") or in_minutes or key in ("min", "mins", "minutes")
        if (lasting and (numbers or clocks)) or (
            not clocks and all(parse_duration(text) > 0 and not text.endswith("m") for text in texts)
        ):
            found["service"].append(at)
        elif (
            3 * sum(bool(WINDOW.search(text)) for text in texts) > len(texts)
            or clocks
            or key in WORDS["hours"]
        ):
            found["hours"].append(at)
        elif numbers and mentions(title, "load"):
            found["load"].append(at)
    for kind, columns in found.items():
        if columns and not settled & {kind, *(("opens", "closes") if kind == "hours" else ())}:
            number = columns[0] + 1
            advice = {
                "hours": f"like hours; give --columns hours={number}, or opens= and closes=",
                "service": (
                    "like a duration; for time at each stop, "
                    f"give --columns service={number} and --service-unit"
                ),
                "load": "like a load; a vehicle has no capacity here",
            }[kind]
            titles = ", ".join(repr(table.title(at)[:40]) for at in columns[:4])
            warn(
                table.file,
                f"{titles} {'is not used, but looks' if len(columns) == 1 else 'are not used, but look'} "
                f"{advice}",
            )
