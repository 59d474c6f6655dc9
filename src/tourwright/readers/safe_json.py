"""Parses JSON within limits of size and nesting."""

import json
import re
from typing import Any

import numpy as np

from tourwright.model.limits import DEEPEST_NESTING, LARGEST_DOCUMENT
from tourwright.readers.source import Source

STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.S)
NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
SEPARATORS = re.compile(r"[\s\x1e]*")


def parse_json(source: Source) -> Any:
    """The value in a file. Several in a row, as in JSON Lines, come back as a list."""
    if len(source.data) > LARGEST_DOCUMENT:
        raise source.error(f"is past the limit for JSON of {LARGEST_DOCUMENT >> 20} MB")
    text = source.text
    brackets = np.frombuffer(STRING.sub("", text).encode().translate(None, NOT_BRACKETS), dtype=np.uint8)
    steps = np.where(np.isin(brackets, list(b"[{")), np.int8(1), np.int8(-1))
    if steps.cumsum(dtype=np.int32).max(initial=0) > DEEPEST_NESTING:
        raise source.error(f"is nested deeper than the limit of {DEEPEST_NESTING} levels")
    decoder = json.JSONDecoder(strict=False)
    values: list[Any] = []
    try:
        offset = _skip(text, 0)
        while offset < len(text) or not values:
            value, end = decoder.raw_decode(text, offset)
            values.append(value)
            offset = _skip(text, end)
    except json.JSONDecodeError as error:
        raise source.error(
            f"this is not valid JSON: {error.msg} (column {error.colno})", error.lineno
        ) from None
    except ValueError:
        raise source.error("holds a number with thousands of digits") from None
    return values[0] if len(values) == 1 else values


def _skip(text: str, offset: int) -> int:
    gap = SEPARATORS.match(text, offset)
    assert gap is not None
    return gap.end()
