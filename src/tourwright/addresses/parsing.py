"""The ways to read an address: which words are the street, and what the rest then are.

No order of the parts is assumed. Each run of words that the map knows as a name gives one reading.
"""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from tourwright.addresses import spelling
from tourwright.addresses.address import Address
from tourwright.addresses.gazetteer import Gazetteer
from tourwright.addresses.numbers import HOUSE_NUMBER, POSTCODE, number_key, postcode_key
from tourwright.addresses.spelling import WORD, keys_of

MOST_WORDS = 9  # Of a name.
MOST_GAPS = 6  # Where letters are left out of one.
SIGN = rf"(?:\b(?:{'|'.join(spelling.NUMBER_SIGNS)})(?![^\W\d_])[.°:o ]*|# ?)?"
NUMBER_AFTER = re.compile(rf"[ .,:-]*{SIGN}({HOUSE_NUMBER})(?![^\W_])")
NUMBER_BEFORE = re.compile(rf"{SIGN}(?<![\w/-])({HOUSE_NUMBER})[ .,]*$")
NUMBER_ANYWHERE = re.compile(rf"{SIGN}(?<![\w/-])({HOUSE_NUMBER})(?![^\W_])")
_UNITS = "|".join(spelling.UNITS)
UNIT = re.compile(
    rf"\b(?:{_UNITS})\b[.# ]*(?:\d{{1,3}}[a-z]?|[a-z])\b"
    rf"|\b\d{{1,2}}(?:st|nd|rd|th|er|e|o|[.°])[ .o]*(?:{_UNITS})\b"
    r"|\bs[/.]n\b"  # Sin número.
)
# What a reading costs for the way that its name is written.
AS_WRITTEN, REWORDED, A_SLIP = 0.0, 1.8, 2.0
UNFINISHED = 1.0


class Rest(NamedTuple):
    """What stands beside the name."""

    number: str
    postcode: str
    towns: list[str]  # Their keys.
    misspelt: list[str]  # Those among them that took a slip.
    touching: list[str]  # Unknown words next to the name, which may be part of another name.
    aside: list[str]  # Those ahead of the name or of the town, such as the addressee.
    for_town: list[str]  # Those that stand where a town would.


class Reading(NamedTuple):
    name: int
    cost: float
    is_town: bool  # The name's words are a town's too.
    umlauts: int  # How often they have ae, oe or ue.
    rest: Rest


Span = tuple[int, int]  # The first word, and one past the last.


class Parser:
    def __init__(self, gazetteer: Gazetteer, address: Address) -> None:
        self.gazetteer, self.line = gazetteer, address.line
        street, locality = (" ".join(spelling.plain(part).split()) for part in address)
        self.text = ", ".join(filter(None, (street, locality)))
        self.locality_from = len(street) if street else len(self.text)
        self.marks = list(WORD.finditer(self.text))
        self.words = [mark[0] for mark in self.marks]
        self.keys = {span: keys_of(self.words[slice(*span)]) for span in self._spans()}
        self.towns = {span: keys.bare for span, keys in self.keys.items() if keys.bare in gazetteer.towns}
        self._rests: dict[Span, Rest] = {}

    def as_written(self) -> Iterator[Reading]:
        for span, keys in self.keys.items():
            if self._may_name(span):
                yield from (self._reading(name, AS_WRITTEN, span) for name in self.gazetteer.named(keys))

    def loosely(self, unfinished: bool = False) -> Iterator[Reading]:
        """With slips, initials, or words out of order. `unfinished` allows any part of a name."""
        for span in self._phrases():
            keys, words = self.keys[span], self.words[slice(*span)]
            if not self.gazetteer.slips.may_have(words):
                continue
            found = [(name, A_SLIP * max(slips, 0.9)) for name, slips in self.gazetteer.similar(words)]
            reworded = self.gazetteer.unordered.get(spelling.unordered_keys(words)[0], [])
            found += [(name, REWORDED) for name in (*reworded, *self._with_initials(span))]
            if not found and len(words) > 1:
                turned = (
                    *self.gazetteer.similar(words[1:] + words[:1]),
                    *self.gazetteer.similar(words[-1:] + words[:-1]),
                )
                found = [(name, REWORDED + A_SLIP) for name, slips in turned if slips < 2]
            if unfinished:
                starts = (
                    f"{ahead}{re.escape(key)}.*" for ahead in ("", ".+") for key in dict.fromkeys(keys[:2])
                )
                names = (name for start in starts for name in self.gazetteer.fitting(start))
                found += [(name, UNFINISHED + at / 100) for at, name in enumerate(names)]
            cheapest = dict(sorted(found, key=lambda pair: -pair[1]))
            yield from (self._reading(name, cost, span) for name, cost in cheapest.items())

    def _spans(self) -> Iterator[Span]:
        """A name may hold one comma, as in "Liberdade, Avenida da"."""
        for first in range(len(self.words)):
            if self.words[first].isalpha() and len(self.words[first]) < 3 and first and not self._gap(first):
                continue  # The letter of 12a.
            commas = 0
            for last in range(first, min(first + MOST_WORDS, len(self.words))):
                commas += last > first and "," in self._gap(last)
                if commas > 1:
                    break
                yield first, last + 1

    def _gap(self, word: int) -> str:
        """What stands before a word."""
        return self.text[self.marks[word - 1].end() : self.marks[word].start()]

    def _may_name(self, span: Span) -> bool:
        has_letters = not all(word.isdecimal() for word in self.words[slice(*span)])
        return has_letters and self.marks[span[1] - 1].end() <= self.locality_from

    def _phrases(self) -> Iterator[Span]:
        """The runs of words between commas, numbers and towns. Trying every run would be slow."""
        words = self.words
        cuts = {0, len(words), *itertools.chain.from_iterable(self.towns)}
        for at, word in enumerate(words):
            if word.isdecimal():
                lettered = at + 1 < len(words) and (
                    len(words[at + 1]) == 1 or words[at + 1] in ("bis", "ter")
                )
                signed = at > 0 and words[at - 1] in spelling.NUMBER_SIGNS
                cuts |= {at - signed, at, at + 1, at + 1 + lettered}
            elif at and "," in self._gap(at):
                cuts.add(at)
        for span in itertools.combinations(sorted(cuts), 2):
            in_town = any(first <= span[0] and span[1] <= last for first, last in self.towns)
            if span in self.keys and not in_town and self._may_name(span):
                split = any("," in self._gap(at) for at in range(span[0] + 1, span[1]))
                if (
                    not (split and any(map(str.isdecimal, words[slice(*span)])))
                    and len(self.keys[span].full) > 1
                ):
                    yield span

    def _with_initials(self, span: Span) -> list[int]:
        """As in "J. Rheinb. Str."."""
        parts, cut = [], False
        for at in range(*span):
            word, dotted = self.words[at], self.text.startswith(".", self.marks[at].end())
            is_cut = word.isalpha() and (dotted or len(word) == 1) and spelling.shortened(word)[-1] != "str"
            key = spelling.joined(spelling.shortened(word))
            # A short one may be the word's first letter and its last.
            pieces = list(key) if is_cut and len(key) < 4 and word not in spelling.CODES else [key]
            parts += [re.escape(piece) + r"[^\W\d]*" * is_cut for piece in pieces]
            cut |= is_cut
        pattern, longest = "".join(parts), max(map(len, self.words[slice(*span)]))
        is_telling = pattern.count("*") <= MOST_GAPS and longest > 2 and len(self.keys[span].full) > 4
        return self.gazetteer.fitting(pattern) if cut and is_telling else []

    def _reading(self, name: int, cost: float, span: Span) -> Reading:
        if span not in self._rests:
            self._rests[span] = self._rest(span)
        umlauts = spelling.umlauts_in(tuple(self.words[slice(*span)]))
        return Reading(name, cost, span in self.towns, umlauts, self._rests[span])

    def _rest(self, span: Span) -> Rest:
        free = _blanked(self.text, self.marks[span[0]].start(), self.marks[span[1] - 1].end())
        for unit in UNIT.finditer(free):
            free = _blanked(free, *unit.span())
        if number := self._number(free, span):
            free = _blanked(free, *number.span())
        codes = list(POSTCODE.finditer(free))
        known = [code for code in codes if postcode_key(code[0]) in self.gazetteer.known_postcodes]
        if postcode := next(reversed(known or codes), None):
            free = _blanked(free, *postcode.span())
        unknown = {at for at, mark in enumerate(self.marks) if free[mark.start()] != "\0"}
        towns = {}
        for town in sorted(self.towns, key=lambda town: town[0] - town[1]):
            if unknown.issuperset(range(*town)):
                towns[town] = self.towns[town]
                unknown.difference_update(range(*town))
        runs = {
            run: self.gazetteer.similar_town(self.words[slice(*run)]) for run in self._runs(sorted(unknown))
        }
        misspelt = {run: key for run, key in runs.items() if key}
        towns |= misspelt
        local = [town for town, key in towns.items() if self.gazetteer.towns[key].is_local]
        words: dict[str, list[str]] = {"touching": [], "aside": [], "for_town": []}
        for run in (run for run in runs if run not in misspelt):
            words[self._part(run, span, local)].append(self._as_typed(*run))
        numbers = number_key(number[1]) if number else "", postcode[0].upper() if postcode else ""
        return Rest(
            *numbers,
            list(towns.values()),
            list(misspelt.values()),
            words["touching"],
            words["aside"],
            words["for_town"],
        )

    def _part(self, run: Span, name: Span, towns: list[Span]) -> str:
        """The field of `Rest` for some unknown words."""
        if self._touch(run, name):
            return "touching"
        # They may be part of another town's name, as in "Bad Vaduz", or a second house number.
        if any(self._touch(run, town) for town in towns) or all(map(str.isdecimal, self.words[slice(*run)])):
            return "for_town"
        ahead = run[0] < max([name, *towns])[0] and self.marks[run[0]].start() < self.locality_from
        return "aside" if ahead else "for_town"

    def _touch(self, one: Span, other: Span) -> bool:
        return any(a == b and "," not in self._gap(a) for a, b in ((one[1], other[0]), (one[0], other[1])))

    def _number(self, free: str, span: Span) -> re.Match[str] | None:
        """The one next to the name, unless that is likelier the postcode."""
        start, end = self.marks[span[0]].start(), self.marks[span[1] - 1].end()
        after = NUMBER_AFTER.match(free, end, self.locality_from)
        before = NUMBER_BEFORE.search(free, 0, start)
        if after and before:
            is_postcode = self._is_postcode(after[1]) or len(before[1]) < len(after[1]) > 2
            after = None if is_postcode else after
        elif after and (self._is_known(after[1]) or ("," in after[0] and self._is_postcode(after[1]))):
            after = None
        if before and self._is_known(before[1]) and ("," in before[0] or span in self.towns):
            before = None
        others = NUMBER_ANYWHERE.finditer(free, 0, self.locality_from)
        return after or before or next((found for found in others if not self._is_postcode(found[1])), None)

    def _is_postcode(self, text: str) -> bool:
        return bool(re.match(r"\d{4}|\d\d-\d{3}$", text)) or self._is_known(text)

    def _is_known(self, text: str) -> bool:
        return len(text) > 3 and postcode_key(text) in self.gazetteer.known_postcodes

    def _as_typed(self, first: int, last: int) -> str:
        """For messages. A few letters change the count of words as they lose their accents."""
        typed = list(WORD.finditer(self.line))
        text, marks = (self.line, typed) if len(typed) == len(self.marks) else (self.text, self.marks)
        return text[marks[first].start() : marks[last - 1].end()]

    def _runs(self, words: list[int]) -> list[Span]:
        runs: list[Span] = []
        for at in words:
            if runs and runs[-1][1] == at and "," not in self._gap(at):
                runs[-1] = (runs[-1][0], at + 1)
            else:
                runs.append((at, at + 1))
        return runs


def _blanked(text: str, start: int, end: int) -> str:
    return text[:start] + "\0" * (end - start) + text[end:]
