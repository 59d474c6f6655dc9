"""Where on a street a house number is."""

from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import NamedTuple

from tourwright.addresses.address import EXACT, NEAR, STREET
from tourwright.addresses.features import Kind
from tourwright.addresses.gazetteer import Entry, Stretch, meters
from tourwright.addresses.numbers import is_within, parts_of, whole_number

SAME_PLACE = 60.0  # Metres. A building and the shops in it each carry its address.
NEIGHBOURS = 12  # The most by which two numbers differ for those between them to be estimated,
NEIGHBOURS_METERS = 250.0  # and the farthest that they lie apart.
MOST_SPOTS = 8


class Spot(NamedTuple):
    entry: Entry
    grade: str
    doubt: str = ""


def spots_on(street: Sequence[Stretch], number: str) -> list[Spot]:
    """Several if the map has it in several places."""
    if number and (spots := _numbered(street, number)):
        return spots
    houses = [entry for stretch in street for entries in stretch.houses.values() for entry in entries]
    others = [entry for stretch in street for entry in stretch.others]
    if points := [entry for entry in others if entry.kind == Kind.STREET] or houses:
        if not number:
            return [Spot(_middle(points), STREET, "there is no house number")]
        return [_estimated(houses, number) or Spot(_middle(points), STREET, _lacks(number))]
    if towns := [entry for entry in others if entry.kind == Kind.TOWN]:
        return [Spot(towns[0], NEAR, "this is only the middle of the town")]
    return [Spot(entry, *((NEAR, _lacks(number)) if number else (EXACT, ""))) for entry in _apart(others)]


def _lacks(number: str) -> str:
    return f"the map has no number {number} there"


def _numbered(street: Sequence[Stretch], number: str) -> list[Spot]:
    found = [entry for stretch in street for entry in stretch.houses.get(number, ())]
    houses = [] if found else [pair for stretch in street for pair in stretch.houses.items()]
    found = found or [entry for key, entries in houses if number in parts_of(key) for entry in entries]
    if real := [entry for entry in found if entry.kind == Kind.HOUSE]:
        return [Spot(entry, EXACT) for entry in _apart(real)]
    if found:
        return [Spot(entry, NEAR, "the map gives only a range of numbers there") for entry in _apart(found)]
    if (whole := whole_number(number)) is None:
        return []
    alike = [pair for pair in houses if whole_number(pair[0]) == whole or is_within(whole, pair[0])]
    alike = alike or [pair for pair in houses if pair[0] in parts_of(number)]
    return [
        Spot(entries[0], NEAR, f"the map has {entries[0].number}, but no {number}")
        for _, entries in sorted(alike, key=lambda pair: (pair[0] not in parts_of(number), pair[0]))[:1]
    ]


def _estimated(houses: Sequence[Entry], number: str) -> Spot | None:
    """Between the neighbours on its side, or else by the nearest number."""
    known = {whole: entry for entry in houses if (whole := whole_number(entry.number)) is not None}
    if (wanted := whole_number(number)) is None or not known:
        return None
    side = [whole for whole in known if (whole - wanted) % 2 == 0]
    low = max((whole for whole in side if whole < wanted), default=None)
    high = min((whole for whole in side if whole > wanted), default=None)
    if low is not None and high is not None and high - low <= NEIGHBOURS:
        one, other, share = known[low], known[high], (wanted - low) / (high - low)
        if meters(one[-2:], other[-2:]) <= NEIGHBOURS_METERS:
            lat, lon = (a + (b - a) * share for a, b in zip(one[-2:], other[-2:], strict=True))
            entry = one._replace(number=number, lat=lat, lon=lon)
            return Spot(entry, NEAR, f"{_lacks(number)}, so it is put between {low} and {high}")
    nearest = min(known, key=lambda whole: abs(whole - wanted))
    if abs(nearest - wanted) > NEIGHBOURS:
        return None
    entry = known[nearest]._replace(kind=Kind.STREET, number="")
    return Spot(entry, STREET, f"{_lacks(number)}, so it is put by number {nearest}")


def _middle(points: Sequence[Entry]) -> Entry:
    centre = fmean([point.lat for point in points]), fmean([point.lon for point in points])
    middle = min(points, key=lambda point: meters(centre, point[-2:]))
    return middle._replace(kind=Kind.STREET, number="")


def _apart(entries: Iterable[Entry]) -> list[Entry]:
    kept: list[Entry] = []
    for entry in entries:
        if len(kept) < MOST_SPOTS and all(meters(entry[-2:], other[-2:]) > SAME_PLACE for other in kept):
            kept.append(entry)
    return kept
