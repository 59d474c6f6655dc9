"""Chooses among the places that an address may mean, and says how sure the choice is."""

import math
from collections.abc import Iterable

from tourwright.addresses.address import EXACT, LONGEST, NONE, Address, Candidate, Match
from tourwright.addresses.features import Kind
from tourwright.addresses.gazetteer import Gazetteer, meters
from tourwright.addresses.parsing import REWORDED, Parser, Reading
from tourwright.addresses.spelling import name_key
from tourwright.addresses.spots import SAME_PLACE
from tourwright.addresses.weighing import Option, options_for

MOST_ALTERNATIVES = 5
SEARCH_COSTS: dict[int, float] = {
    Kind.HOUSE: 0.0,
    Kind.INTERPOLATED: 0.0,
    Kind.TOWN: 0.1,
    Kind.STREET: 0.3,
    Kind.PLACE: 0.3,
}


def unusable(address: Address) -> Match | None:
    if 0 < len(line := address.line) <= LONGEST:
        return None
    why = f"the address is past the limit of {LONGEST} characters" if line else "the address is missing"
    return Match(line[:LONGEST], NONE, None, [], why)


def match(gazetteer: Gazetteer, address: Address) -> Match:
    if fault := unusable(address):
        return fault
    line, parser = address.line, Parser(gazetteer, address)
    options = _weighed(gazetteer, parser.as_written())
    if not options or options[0].rank > REWORDED or options[0].refusal:
        options = _weighed(gazetteer, parser.loosely(), options)
    if not options:
        return Match(line, NONE, None, [], "the map has no such street or place")
    # Of two names that differ only in their accents, the one that was typed comes first.
    options.sort(key=lambda option: (option.rank, option.spot.entry.name.lower() not in line.lower()))
    best, *others = _distinct(options)
    alternatives = [option.candidate(sure=False) for option in others[:MOST_ALTERNATIVES]]
    if best.refusal:
        return Match(line, NONE, None, [best.candidate(sure=False), *alternatives[:-1]], best.refusal)
    if rivals := [other for other in others if math.isclose(other.cost, best.cost) and not other.refusal]:
        best.doubts.append(_rivalry(best, rivals))
    found = best.candidate(sure=True)
    if found.match == EXACT:
        return Match(line, EXACT, found, [], "")
    # Once the town is clear, a namesake elsewhere is worth a look only if it has the house.
    likely = (other for other in others if not other.refusal or other.spot.entry.kind == Kind.HOUSE)
    alternatives = [other.candidate(sure=False) for other in likely][:MOST_ALTERNATIVES]
    return Match(line, found.match, found, alternatives, "; ".join(best.doubts))


def search(gazetteer: Gazetteer, text: str, most: int) -> list[Candidate]:
    """For text that may be unfinished: in its street, or in its town."""
    text = text[:LONGEST].strip()
    parser, sure = Parser(gazetteer, Address(text)), match(gazetteer, Address(text))
    options = _weighed(gazetteer, [*parser.as_written(), *parser.loosely(unfinished=True)])
    ahead, _, last = text.rpartition(" ")
    if start := name_key(last):
        begun = _weighed(gazetteer, Parser(gazetteer, Address(ahead)).as_written())
        options += [
            option for option in begun if any(key.startswith(start) for key in option.spot.entry.area.keys)
        ]
    options.sort(
        key=lambda option: (bool(option.refusal), option.cost + SEARCH_COSTS[option.spot.entry.kind])
    )
    found = [option.candidate(sure=False) for option in _distinct(options, most)]
    if sure.best is not None and sure.match == EXACT:
        found = [sure.best, *(other for other in found if other[:3] != sure.best[:3])]
    return found[:most]


def _weighed(
    gazetteer: Gazetteer, readings: Iterable[Reading], earlier: Iterable[Option] = ()
) -> list[Option]:
    options = [option for reading in readings for option in options_for(gazetteer, reading)]
    return sorted([*earlier, *options], key=lambda option: option.rank)


def _distinct(options: list[Option], most: int = 2 * MOST_ALTERNATIVES) -> list[Option]:
    kept: list[Option] = []
    for option in options:
        if len(kept) <= most and not any(_is_same(option, other) for other in kept):
            kept.append(option)
    return kept


def _is_same(option: Option, better: Option) -> bool:
    one, other = option.spot.entry, better.spot.entry
    alike = one.name == other.name or one[-2:] == other[-2:] or option.cost == better.cost
    return alike and one.area.town == other.area.town and meters(one[-2:], other[-2:]) <= SAME_PLACE


def _rivalry(best: Option, rivals: list[Option]) -> str:
    entries = [option.spot.entry for option in (best, *rivals)]
    towns = list(dict.fromkeys(entry.area.town for entry in entries))
    if len(towns) > 1 and all(towns):
        return f"it could be in {', '.join(towns[:-1])} or {towns[-1]}"
    return "the map has it in more than one place"
