"""Latitudes and longitudes as people type them: 41.18, 41,18 N, S 8°36'35", or both in one cell."""

import math
import re

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.cells import BATCH, TO_ASCII, parse_number, plain_numbers
from tourwright.model.table import Cells

# L is leste, Z is zuid, and O is oeste unless it is known to be Ost.
HEMISPHERES = {"lat": {"N": 1, "S": -1, "Z": -1}, "lon": {"E": 1, "L": 1, "W": -1, "O": -1}}
_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_LETTER = r"(?:([NSZEWLO])(?:orth|outh|ast|est|orte|ul|ur|ste|este|ord|ud|üd|uest|vest|st|ost|oord|uid)?\.?)?"
_DEGREES = rf"{_PART} ?(?:°|º|˚|deg|d|:)?"
_MINUTES = rf"(?<![\d.,]) ?{_PART} ?['′’´:]?"
_SECONDS = rf"""(?<![\d.,]) ?{_PART} ?(?:"|″|”|''|’’|′′|´´)?"""
_LABEL = r"(?:[^\W\d]{1,9} ?= ?|(?:lat|lon|lng)[a-z]{0,6}: ?)?"
ANGLE = re.compile(
    rf"'?{_LABEL}{_LETTER} ?([+-]?) ?{_DEGREES}(?:{_MINUTES}(?:{_SECONDS})?)? ?{_LETTER}", re.I
)
# In a column known to hold angles, "S1" and "08:30" are angles. They are no sign of such a column.
LABEL_OR_TIME = re.compile(r"[a-z]+ ?\d+|\d+[a-z]|\d+(:\d+)+", re.I)
WELL_KNOWN_POINT = re.compile(r"(?:SRID=\d+;)?POINT ?Z? ?\( ?(\S+) (\S+?)(?: \S+?)? ?\)", re.I)


def parse_angle(value: object, axis: str) -> float:
    """Degrees along "lat" or "lon". NaN if unreadable, or in a hemisphere of the other axis."""
    if not isinstance(value, str):
        return parse_number(value)
    found = ANGLE.fullmatch(" ".join(value.translate(TO_ASCII).split()))
    if found is None:
        return parse_number(value.replace(",", "."))
    before, sign, *typed, after = found.groups()
    parts = [float(part.replace(",", ".")) for part in typed if part]
    direction = -1 if sign == "-" else 1
    if before or after:
        letter = hemisphere_of(value)
        # A minus may repeat what S or W says, but it contradicts N or E.
        if (before and after) or letter not in HEMISPHERES[axis] or HEMISPHERES[axis][letter] > direction:
            return math.nan
        direction = HEMISPHERES[axis][letter]
    if any(part > 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        return math.nan
    return direction * sum(part / 60**place for place, part in enumerate(parts))


def parse_angles(cells: Cells, axis: str) -> Floats:
    if cells.dtype.kind in "fiu":
        return cells.astype(np.float64)
    values = np.empty(len(cells))
    for start in range(0, len(cells), BATCH):
        batch = cells[start : start + BATCH].tolist()
        plain = (plain_numbers(batch, ".") or plain_numbers(batch, ",")) if cells.dtype.kind == "T" else None
        values[start : start + BATCH] = plain or [parse_angle(cell, axis) for cell in batch]
    return values


def hemisphere_of(value: object) -> str:
    """A cell's letter, or nothing. A word that is east for certain is E."""
    found = ANGLE.fullmatch(" ".join(value.translate(TO_ASCII).split())) if isinstance(value, str) else None
    letter = (found[1] or found[found.re.groups] or "").upper() if found else ""
    word = re.search(r"(?i)o(o?st|este|uest|vest)", str(value)) if letter == "O" else None
    return letter if word is None else "E" if word[1].lower() in ("st", "ost") else "W"


def axis_of(value: object) -> str | None:
    """The axis that a cell's own N, S, E or W shows."""
    axes = [axis for axis in HEMISPHERES if not math.isnan(parse_angle(value, axis))]
    return axes[0] if len(axes) == 1 and not LABEL_OR_TIME.fullmatch(str(value)) else None


def is_angle(text: str) -> bool:
    readable = any(not math.isnan(parse_angle(text, axis)) for axis in HEMISPHERES)
    return readable and not LABEL_OR_TIME.fullmatch(text)


def split_pair(text: str) -> tuple[str, str]:
    """The latitude and the longitude in one cell, or blanks. Well-known text has the longitude first."""
    text = " ".join(text.split())
    if found := WELL_KNOWN_POINT.fullmatch(text):
        return found[2], found[1]
    for separator in (";", ", ", ",", "/", " ", r"(?<=[NS]) ", r" (?=[EWLO])"):
        parts = re.split(separator, text.strip("()[] "))
        if len(parts) == 2 and all(map(is_angle, parts)):
            return (parts[1], parts[0]) if axis_of(parts[0]) == "lon" else (parts[0], parts[1])
    return "", ""
