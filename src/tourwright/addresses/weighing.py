"""Holds one reading of an address against each street of its name, and notes every doubt."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from tourwright.addresses.address import EXACT, NEAR, STREET, Candidate
from tourwright.addresses.areas import Area
from tourwright.addresses.features import Kind
from tourwright.addresses.gazetteer import Gazetteer, Stretch, meters
from tourwright.addresses.numbers import postcode_key, same_postcode
from tourwright.addresses.parsing import A_SLIP, Reading
from tourwright.addresses.spelling import may_have_umlauts, names_a_street, words_of
from tourwright.addresses.spots import Spot, spots_on

NEXT_TOWN = 2_000.0  # Metres from a town's middle, within which the post may count a street as the town's.
MOST_STREETS = 40  # Of one name, that are weighed.
# What each doubt costs. A slip in the right town, which costs 2, is likelier than the wrong town.
ASIDE, UNCHECKED, WRONG_POSTCODE, UNKNOWN_WORDS, WRONG_TOWN = 0.1, 1.0, 1.5, 4.5, 6.0
GRADE_COSTS = {EXACT: 0.0, NEAR: 0.3, STREET: 0.6}


@dataclass
class Option:
    """A place that the address may mean."""

    spot: Spot
    cost: float  # Of its name and its town. Options of equal cost are rivals.
    doubts: list[str] = field(default_factory=list)
    refusal: str = ""  # Why it is only an alternative.

    def doubt(self, cost: float, words: str, *, refuse: bool = False) -> None:
        self.cost += cost
        if refuse:
            self.refusal = self.refusal or words
        else:
            self.doubts.append(words)

    @property
    def rank(self) -> float:
        return self.cost + GRADE_COSTS[self.spot.grade]

    def candidate(self, *, sure: bool) -> Candidate:
        entry, grade = self.spot.entry, self.spot.grade
        town = "" if entry.area.shown == entry.name else f"{entry.postcode} {entry.area.shown}".strip()
        label = ", ".join(filter(None, (f"{entry.name} {entry.number}".strip(), town)))
        doubted = grade == EXACT and (self.doubts or self.refusal or not sure)
        return Candidate(label, round(entry.lat, 7), round(entry.lon, 7), NEAR if doubted else grade)


def options_for(gazetteer: Gazetteer, reading: Reading) -> Iterator[Option]:
    rest = reading.rest
    local = [key for key in rest.towns if gazetteer.towns[key].is_local]
    streets: dict[tuple[tuple[str, ...], int, str], list[Stretch]] = defaultdict(list)
    for stretch in gazetteer.stretches(reading.name):
        outside = tuple(key for key in rest.towns if key not in stretch.area.keys)
        # A road that runs on into the next town has that town's numbers there.
        streets[outside, stretch.street, "" if local and not outside else stretch.area.town].append(stretch)
    postcode = postcode_key(rest.postcode)

    def promise(key: tuple[tuple[str, ...], int, str]) -> tuple[int, bool, bool]:
        street = streets[key]
        numbered = any(rest.number in stretch.houses for stretch in street)
        return len(key[0]), postcode not in gazetteer.postcodes.get(street[0].area.town, ()), not numbered

    for key in sorted(streets, key=promise)[:MOST_STREETS]:
        for spot in spots_on(streets[key], rest.number):
            option = Option(spot, reading.cost, [spot.doubt] if spot.doubt else [])
            if reading.cost or not may_have_umlauts(spot.entry.name, reading.umlauts):
                option.doubt(0 if reading.cost else A_SLIP, f"the map spells it {spot.entry.name!r}")
            in_town = _weigh_towns(gazetteer, option, reading, key[0]) and bool(local)
            by_postcode = bool(postcode) and _weigh_postcode(
                gazetteer, option, reading, streets[key], in_town
            )
            _weigh_unknown_words(option, reading, settled=in_town or by_postcode)
            yield option


def _weigh_towns(gazetteer: Gazetteer, option: Option, reading: Reading, outside: tuple[str, ...]) -> bool:
    entry = option.spot.entry
    for key in reading.rest.misspelt:
        option.doubt(UNCHECKED, f"the town is taken to be {gazetteer.towns[key].name}")
    for town in (gazetteer.towns[key] for key in outside):
        close = any(meters(centre, entry[-2:]) < NEXT_TOWN for centre in town.centres)
        if entry.area.shown:
            words = f"the map has {entry.name} in {entry.area.shown}, not in {town.name}"
            option.doubt(WRONG_TOWN - close, words, refuse=not close)
        else:
            far = bool(town.centres) and all(meters(at, entry[-2:]) > 5 * NEXT_TOWN for at in town.centres)
            words = f"the map does not show {entry.name} to be in {town.name}"
            option.doubt(WRONG_TOWN if far else UNCHECKED * (2 - close), words, refuse=far)
    return not outside


def _weigh_postcode(
    gazetteer: Gazetteer, option: Option, reading: Reading, street: list[Stretch], in_town: bool
) -> bool:
    """Whether it agrees with the map's, which is the house's own, or else its street's or its town's."""
    entry, given = option.spot.entry, reading.rest.postcode
    key, of_town = postcode_key(given), _postcodes_of(gazetteer, entry.area)
    own = {postcode_key(entry.postcode)} if entry.postcode and entry.kind != Kind.STREET else set()
    of_street = {code for stretch in street for code in stretch.postcodes}
    if any(same_postcode(key, code) for code in own or {*of_street, *of_town}):
        return True
    if own or of_street or len(of_town) == 1 or (entry.area.town and key in gazetteer.known_postcodes):
        theirs = entry.postcode or ", ".join(sorted(of_street or of_town)[:3]).upper()
        words = f"the map has the postcode {theirs} there, not {given}"
        elsewhere = not in_town and key not in of_town
        option.doubt(
            WRONG_TOWN if elsewhere else WRONG_POSTCODE,
            words if theirs else f"the map has the postcode {given} in another town",
            refuse=elsewhere,
        )
    elif not in_town:
        option.doubt(UNCHECKED, f"the map does not have the postcode {given}")
    return False


def _postcodes_of(gazetteer: Gazetteer, area: Area) -> list[str]:
    return gazetteer.postcodes.get(area.town, []) if area.town else []


def _weigh_unknown_words(option: Option, reading: Reading, settled: bool) -> None:
    """`settled` is whether the town or the postcode is given, and agrees."""
    rest, entry = reading.rest, option.spot.entry
    unknown = list(dict.fromkeys((*rest.touching, *rest.aside, *rest.for_town)))
    is_place = entry.kind >= Kind.TOWN
    if is_place and rest.number:
        option.cost += UNKNOWN_WORDS
    if not unknown:
        if entry.kind == Kind.TOWN and rest.number:
            option.doubt(0, "the map has no such street", refuse=True)
        return
    words = f"the map does not know {', '.join(map(repr, unknown))}"
    cost = UNKNOWN_WORDS + sum(map(len, unknown)) / 100
    has_street = any(names_a_street(words_of(text)) for text in unknown)
    other_street = any(names_a_street(words_of(text)) for text in rest.touching)
    is_town = entry.kind == Kind.TOWN or (reading.is_town and entry.kind > Kind.INTERPOLATED)
    if other_street or is_town or sum(map(len, rest.touching)) > (0 if is_place else len(entry.name)):
        option.doubt(cost + WRONG_TOWN, words, refuse=True)
    elif not settled and entry.area.shown and (town := next(filter(_has_letters, rest.for_town), "")):
        option.doubt(cost, f"{town!r} is not a town on the map", refuse=True)
    elif rest.touching or is_place or (not settled and (reading.cost or has_street)):
        option.doubt(cost, words, refuse=not settled and bool(entry.area.shown))
    elif rest.for_town or not settled:
        option.doubt(UNCHECKED + cost - UNKNOWN_WORDS, words)
    elif has_street:
        option.doubt(UNCHECKED, words)  # As in "Kings Court, 5 High Street": either may be the street.
    else:
        option.cost += ASIDE


def _has_letters(text: str) -> bool:
    return sum(map(str.isalpha, text)) > 2
