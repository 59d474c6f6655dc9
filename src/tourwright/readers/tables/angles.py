"""The latitudes and longitudes of a table, with what its letters, titles and brackets say of them."""

import re

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.table import TEXT, Cells, Table
from tourwright.model.words import LANGUAGES, column_key, mentions
from tourwright.readers.options import ReadOptions
from tourwright.readers.source import warn
from tourwright.readers.tables.columns import Roles
from tourwright.readers.tables.degrees import WELL_KNOWN_POINT, hemisphere_of, parse_angles, split_pair

SAMPLE = 1000
LON_FIRST = re.compile(r"\b(lon|lng|long|longitude) ?lat|^[经經][纬緯]")
EAST_IS_O = {
    word for name in ("german", "dutch") for kind in ("lon", "likely_lon") for word in LANGUAGES[name][kind]
}


def read_angles(table: Table, roles: Roles, options: ReadOptions) -> tuple[Floats, Floats, str]:
    """With the words for what was read."""
    if "lat" in roles:
        titles = table.title(roles["lat"]), table.title(roles["lon"])
        cells, words = (
            [table.columns[roles[axis]] for axis in ("lat", "lon")],
            "{!r} and {!r}".format(*titles),
        )
    else:
        titles, (cells, order) = ("", ""), _from_one_cell(table, roles["point"], options)
        words = f"{table.title(roles['point'])!r}{order}"
    lat, lon = parse_angles(cells[0], "lat"), parse_angles(cells[1], "lon")
    letters = [_letters(column) for column in cells]
    titled_o = "o" in column_key(titles[1]).split()
    o_is_east = (titled_o or "O" in letters[1]) and _o_is_east(
        table, set(letters[1].tolist()), titles[1], options
    )
    if o_is_east:
        lon = np.where(letters[1] == "O", np.abs(lon), lon)
        words += ", with O for east"
    negative = (
        mentions(titles[0], "south") and not mentions(titles[0], "north"),
        (mentions(titles[1], "west") or (titled_o and not o_is_east))
        and not (mentions(titles[1], "east") or o_is_east),
    )
    for values, own, title, side, named in zip(
        (lat, lon), letters, titles, ("south", "west"), negative, strict=True
    ):
        # A minus only repeats what the title says, unless other cells have none.
        if named and (values[own == ""] > 0).any():
            if (values[own == ""] < 0).any():
                warn(
                    table.file,
                    f"{title!r} has both signs, so plus was taken for {side}; "
                    "if not, take that out of its title",
                )
            values[own == ""] *= -1
            words += f", counted {side}"
    return lat, lon, words


def _letters(cells: Cells) -> Cells:
    if not any(re.search("[A-Za-z]", cell) for cell in cells[:SAMPLE] if isinstance(cell, str)):
        return np.zeros(len(cells), dtype="U1")
    return np.array(list(map(hemisphere_of, cells.tolist())), dtype="U1")


def _o_is_east(table: Table, letters: set[str], title: str, options: ReadOptions) -> bool:
    if options.east is not None:
        return options.east == "O"
    if letters & {"E", "L"} or mentions(title, "east"):
        return False
    if "W" in letters or mentions(title, "west") or EAST_IS_O.intersection(column_key(title).split()):
        return True
    warn(table.file, "O was read as west (oeste, ouest); if it is east (Ost), give --east O")
    return False


def _from_one_cell(table: Table, column: int, options: ReadOptions) -> tuple[list[Cells], str]:
    texts = table.texts(column).tolist()
    pairs = np.array(list(map(split_pair, texts)), dtype=TEXT)
    unsaid = (_letters(pairs[:, 0]) == "") & (_letters(pairs[:, 1]) == "") & (pairs[:, 0] != "")
    unsaid &= [not WELL_KNOWN_POINT.match(text) for text in texts]
    if not unsaid.any():
        return [pairs[:, 0], pairs[:, 1]], ""
    lon_first, key = options.lon_first, column_key(table.title(column))
    if lon_first is None:
        beyond = [np.mean(np.abs(parse_angles(pairs[unsaid, at], "lon")) > 90) for at in (0, 1)]
        lon_first = not beyond[1] and bool(beyond[0] > 0.5 or LON_FIRST.search(key))
        bracketed = any(text.startswith(("[", "(")) for text in texts[:SAMPLE])
        if lon_first and not LON_FIRST.search(key):
            warn(table.file, f"{table.title(column)!r} was read with the longitude first, which is past 90")
        elif bracketed and not (lon_first or beyond[1] or key.startswith("lat")):
            warn(
                table.file,
                f"{table.title(column)!r} was read with the latitude first; "
                "if the longitude is, give --lon-first",
            )
    if lon_first:
        pairs[unsaid] = pairs[unsaid, ::-1]
    return [pairs[:, 0], pairs[:, 1]], f", {'longitude' if lon_first else 'latitude'} first"
