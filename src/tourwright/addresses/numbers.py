"""House numbers and postcodes, as people write them."""

import re
from functools import lru_cache

from tourwright.addresses.spelling import plain

_ONE = r"\d{1,5}(?!\d)(?:[ -]?(?:bis|ter|quater|[^\W\d_])(?![^\W_]))?"
HOUSE_NUMBER = rf"{_ONE}(?: ?[-/+&] ?{_ONE}){{0,3}}"
POSTCODE = re.compile(
    r"""\b(?: [a-z]{1,2}\d[a-z\d]?\ ?\d[a-z]{2}  # Britain
    | [a-z]\d[a-z]\ ?\d[a-z]\d  # Canada
    | \d{4}\ ?(?!st|fl|el|la|le)[a-z]{2}(?=\ [a-z]{3}|\ ?,|$)  # The Netherlands
    | \d{2,5}-\d{3,4} | \d{3}\ \d{2}
    | (?:[a-z]{1,2}(?:\ ?-\ ?)?)?\d{3,7} )\b""",
    re.VERBOSE,
)
LONGEST_RANGE = 40


def number_key(text: str) -> str:
    """12 A, 12-a and 012a all give 12a."""
    text = re.sub(r"(?<=\d)[ /-]+(?=[^\W\d_])|\s+|(?<!\d)0+(?=\d)", "", plain(text))
    return re.sub(r"[,+&]+", ",", text).strip(".,")


@lru_cache(maxsize=1 << 14)
def parts_of(key: str) -> tuple[str, ...]:
    """The numbers that a list or a range spells out."""
    return tuple(part for part in re.split(r"[,-]", key) if part)


def is_within(number: int, key: str) -> bool:
    """Whether a range such as 3-7 passes it, on its side of the street."""
    if not (ends := re.fullmatch(r"(\d{1,6})-(\d{1,6})", key)):
        return False
    low, high = map(int, ends.groups())
    return low < number < high <= low + LONGEST_RANGE and ((high - low) % 2 == 1 or (number - low) % 2 == 0)


@lru_cache(maxsize=1 << 14)
def whole_number(key: str) -> int | None:
    return int(digits[0]) if (digits := re.match(r"\d{1,6}", key)) else None


def postcode_key(text: str) -> str:
    """Without a country's letters, or the leading zeros that spreadsheets drop."""
    key = re.sub(r"[\W_]", "", plain(text))
    return re.sub(r"^[a-z]{0,3}0*(?=\d{3,}$)", "", key)


def same_postcode(one: str, other: str) -> bool:
    """4760 is short for 4760-585."""
    return one == other or (
        abs(len(one) - len(other)) > 1 and (one.startswith(other) or other.startswith(one))
    )
