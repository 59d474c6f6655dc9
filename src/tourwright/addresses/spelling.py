"""Reduces the many ways to write a name to a few keys. Names and addresses go through the same steps."""

import re
import tomllib
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from importlib import resources
from typing import NamedTuple

LETTERS = str.maketrans(
    {"ı": "i", "ł": "l", "ø": "o", "đ": "d", "ð": "d", "æ": "ae", "œ": "oe", "·": ""}
    | dict.fromkeys("’‘`´ʼ", "'")
    | dict.fromkeys("‐‑‒–—−", "-")
    | dict.fromkeys("\n\r\t;|、", ",")
)
WORD = re.compile(r"\d+|\b[dl]'|[^\W\d_]+")
UMLAUT = re.compile(r"(?<=[aou])e+")  # So that ü, ue and u are one.


def plain(text: str) -> str:
    """Lower case without accents, and with one kind of each mark."""
    text = text.casefold().translate(LETTERS)
    if text.isascii():
        return text
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


def _codes(lines: list[str]) -> dict[str, str]:
    return {word: words[0] for words in (plain(line).split() for line in lines) for word in words}


_TABLE = tomllib.loads((resources.files(__package__) / "spelling.toml").read_text("utf-8"))
CODES = _codes(_TABLE["kinds_of_street"] + _TABLE["others"])
KINDS_OF_STREET = set(_codes(_TABLE["kinds_of_street"]).values())
ENDINGS, PARTICLES, NUMBER_SIGNS, UNITS = (
    tuple(plain(_TABLE[name]).split()) for name in ("endings", "particles", "number_signs", "units")
)
COUNTRY_SIGNS: dict[str, str] = _TABLE["countries"]


class Keys(NamedTuple):
    """Without spaces, so that it does not matter where a compound is split."""

    full: str  # As written. A slip in "Strasse" is one edit only here.
    short: str  # Abbreviated.
    bare: str  # And without particles. Names that share it are one name.


def words_of(text: str) -> list[str]:
    return WORD.findall(plain(text))


@lru_cache(maxsize=1 << 16)
def shortened(word: str) -> tuple[str, ...]:
    """Landstrasse gives land and str."""
    if word not in CODES and word.endswith(ENDINGS):
        ending = next(ending for ending in ENDINGS if word.endswith(ending))
        return (*shortened(word.removesuffix(ending)), CODES[ending])
    return (CODES.get(word, word),)


def keys_of(words: Sequence[str]) -> Keys:
    return _keys_of(tuple(words))


@lru_cache(maxsize=1 << 14)
def _keys_of(words: tuple[str, ...]) -> Keys:
    short = [part for word in words for part in shortened(word)]
    bare = [word for word in short if word not in PARTICLES] or short
    return Keys(joined(words), joined(short), joined(bare))


def slip_keys(words: Sequence[str]) -> list[str]:
    """Its keys, and those in which ue is no umlaut, since a slip may have made it."""
    short = [part for word in words for part in shortened(word)]
    return list(dict.fromkeys((*keys_of(words), _unspaced(words), _unspaced(short))))


def name_key(name: str) -> str:
    return keys_of(words_of(name)).bare


def unordered_keys(words: Sequence[str]) -> tuple[str, str]:
    """For the words in any order: all of them, and those that are not a kind of street."""
    parts = sorted(joined([part]) for word in words for part in shortened(word) if part not in PARTICLES)
    return " ".join(parts), " ".join(part for part in parts if part not in KINDS_OF_STREET)


@lru_cache(maxsize=1 << 14)
def umlauts_in(words: tuple[str, ...]) -> int:
    """Those that are spelt out, as ue."""
    return len(UMLAUT.findall("".join(part for word in words for part in shortened(word))))


def may_have_umlauts(name: str, count: int) -> bool:
    """If not, an e that its key ignores was a slip, or belongs to another name."""
    return not count or count <= umlauts_in(tuple(words_of(name))) + sum(map(name.lower().count, "äöüøőű"))


def names_a_street(words: Sequence[str]) -> bool:
    return any(shortened(word)[-1] in KINDS_OF_STREET for word in words)


def joined(words: Sequence[str]) -> str:
    return UMLAUT.sub("", _unspaced(words))


def _unspaced(words: Sequence[str]) -> str:
    """The sign keeps 1 14th Street from 114th Street."""
    return "".join([f"#{word}" if word.isdecimal() else word.rstrip("'") for word in words])
