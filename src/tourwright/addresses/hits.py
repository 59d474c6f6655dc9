"""Judges what a geocoder found by the same rules as a map, since it answers a wrong address as readily."""

from typing import NamedTuple

from tourwright.addresses.address import NEAR, NONE, STREET, Address, Candidate, Match
from tourwright.addresses.features import Feature, Features, Kind
from tourwright.addresses.gazetteer import Gazetteer
from tourwright.addresses.indexing import index
from tourwright.addresses.matching import match


class Hit(NamedTuple):
    label: str
    features: list[Feature]
    has_every_word: bool  # Nominatim finds only what does, in some language. Photon finds whatever is alike.


def judged(hits: list[Hit], address: Address) -> Match:
    if not hits:
        return Match(address.line, NONE, None, [], "the geocoder found nothing")
    found = match(Gazetteer(index(Features([feature for hit in hits for feature in hit.features]))), address)
    if found.best is not None:
        return found._replace(why=found.why.replace("the map", "the geocoder"))
    candidates = [
        Candidate(label, first.lat, first.lon, STREET if first.kind == Kind.STREET else NEAR)
        for label, (first, *_), _ in hits
    ]
    why = "the geocoder's answer differs from the address"
    if hits[0].has_every_word and hits[0].features[0].kind != Kind.TOWN:
        return Match(address.line, candidates[0].match, candidates[0], candidates[1:], why)
    return Match(address.line, NONE, None, candidates, why)
