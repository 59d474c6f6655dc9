"""Finds the keys that are a slip or two from some words: a letter added, lost or changed, or two swapped."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence

from tourwright.addresses.spelling import keys_of, slip_keys
from tourwright.model.errors import import_extra

MOST_SIMILAR = 12
LETTERS_FOR_SLIPS = (4, 12)  # The shortest abbreviated names in which one slip is allowed, and two.
DIGITS = re.compile(r"\d+")


class Slips:
    """Numbers must agree: 14th Street is no slip for 15th Street."""

    def __init__(self, keys: Iterable[str]) -> None:
        self._keys: dict[tuple[str, ...], list[str]] = defaultdict(list)  # By their numbers, shortest first.
        for key in sorted(keys, key=len):
            self._keys[tuple(DIGITS.findall(key)) if "#" in key else ()].append(key)

    def may_have(self, words: Sequence[str]) -> bool:
        return tuple(filter(str.isdecimal, words)) in self._keys

    def near(self, words: Sequence[str]) -> list[tuple[str, int]]:
        """Each with its count of slips."""
        keys = self._keys.get(tuple(filter(str.isdecimal, words)), [])
        most = sum(len(keys_of(words).bare) >= least for least in LETTERS_FOR_SLIPS)
        rapidfuzz, found = import_extra("rapidfuzz", "roads"), []
        for key in slip_keys(words) if keys and most else ():
            first, last = (bisect_left(keys, len(key) + more, key=len) for more in (-most, most + 1))
            found += rapidfuzz.process.extract(
                key,
                keys[first:last],
                scorer=rapidfuzz.distance.OSA.distance,
                score_cutoff=most,
                limit=MOST_SIMILAR,
            )
        return [(key, slips) for key, slips, _ in found]
