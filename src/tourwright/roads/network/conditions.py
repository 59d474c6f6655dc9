"""Conditional tags, such as `motor_vehicle:conditional=no @ (Mo-Fr 07:00-09:00)`.

A network serves every hour and day, so a condition of time, or of weather, *may* hold.
"""

import math
import operator
import re
from collections.abc import Mapping
from typing import NamedTuple

from tourwright.roads.network import quantities

SEPARATOR = re.compile(r";(?=[^()@]*@)(?![^(]*\))")
COMPARISON = re.compile(r"(?:max)?(weight|height|width)(?:rating)?\s*([<>]=?)\s*(.+)")
COMPARE = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
ALWAYS = frozenset({"24/7", "00:00-24:00", "mo-su", "mo-su 00:00-24:00"})
PURPOSES = frozenset({"destination", "delivery", "customers"})
YEAR = re.compile(r"(?<![\d:])(?:19|20)\d\d(?=[ -](?:[a-z]{3}|\d\d-)|$)")


class Clause(NamedTuple):
    value: str
    certain: bool = False
    for_a_stop: bool = False  # It holds for a vehicle with business there.


def clauses(text: str, sizes: Mapping[str, float], year: int) -> list[Clause] | None:
    """Those that may hold for a vehicle of these sizes, the last first, as that wins. None if unreadable."""
    found = []
    for part in SEPARATOR.split(text.lower()):
        value, at, condition = (piece.strip() for piece in part.partition("@"))
        if not (value and at and condition):
            return None
        terms = [term.strip("() ") for term in re.split(r"\band\b", condition)]
        verdicts = [_holds(term, sizes, year) for term in terms]
        if False not in verdicts:
            found.append(
                Clause(
                    value, all(verdicts), len(terms) == 1 and bool(PURPOSES & {*re.split(r"\W+", terms[0])})
                )
            )
    return found[::-1]


def _holds(term: str, sizes: Mapping[str, float], year: int) -> bool | None:
    if match := COMPARISON.fullmatch(term):
        limit = (quantities.weight if match[1] == "weight" else quantities.length)(match[3])
        return None if math.isnan(limit) else bool(COMPARE[match[2]](sizes[match[1]], limit))
    # Roadworks stay on the map long after they end.
    if (years := YEAR.findall(term)) and int(max(years)) < year and "+" not in term:
        return False
    return term in ALWAYS or None
