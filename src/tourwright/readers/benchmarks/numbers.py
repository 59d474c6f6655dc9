"""Blocks of numbers separated by white space, parsed fast and reported by line."""

import io
import itertools
import warnings
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.errors import InputError
from tourwright.model.limits import LARGEST_NUMBER
from tourwright.readers._kernels import parse_decimals
from tourwright.readers.source import Source

CHUNK_CHARACTERS = 1 << 22


@dataclass(frozen=True)
class NumberBlock:
    source: Source
    text: str
    first_line: int

    def lines(self) -> Iterator[tuple[int, list[str]]]:
        """The number and the words of each line that has any."""
        for number, line in enumerate(io.StringIO(self.text), self.first_line):
            if words := line.split():
                yield number, words

    @property
    def last_line(self) -> int:
        return self.first_line + self.text.rstrip().count("\n")

    def values(self, *, allow_infinity: bool = False) -> Floats:
        """Every number, wherever the lines break."""
        if (plain := parse_decimals(self.text)) is not None and _usable(plain):
            return plain
        chunks, stream = [np.empty(0)], io.StringIO(self.text)
        try:
            while chunk := stream.read(CHUNK_CHARACTERS) + stream.readline():
                chunks.append(np.array(chunk.split(), dtype=np.float64))
        except ValueError:
            raise self._first_fault(None, allow_infinity) from None
        values = np.concatenate(chunks)
        if not ((np.abs(values) <= LARGEST_NUMBER) | (allow_infinity & (values > 0))).all():
            raise self._first_fault(None, allow_infinity)
        return values

    def rows(self, width: int) -> Floats:
        """One row of `width` numbers a line."""
        if (plain := parse_decimals(self.text, width)) is not None and _usable(plain):
            return plain.reshape(-1, width)
        try:
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                rows = np.loadtxt(io.StringIO(self.text), ndmin=2, comments=None)
        except ValueError:
            raise self._first_fault(width, False) from None
        if rows.size and (rows.shape[1] != width or not np.abs(rows).max() <= LARGEST_NUMBER):
            raise self._first_fault(width, False)
        return rows.reshape(-1, width)

    def check_windows(self, windows: Floats, first_row: int = 0) -> None:
        """Each row is an opening and a closing."""
        if (wrong := windows[:, 1] < windows[:, 0]).any():
            opens, closes = windows[row := int(wrong.argmax())]
            cause = f"the window closes at {closes:g}, before it opens at {opens:g}"
            raise self.source.error(cause, self.line_of_row(first_row + row))

    def line_of_row(self, row: int) -> int:
        return next(itertools.islice(self.lines(), row, None), (self.last_line, []))[0]

    def line_of_value(self, index: int) -> int:
        for number, words in self.lines():
            index -= len(words)
            if index < 0:
                return number
        return self.last_line

    def _first_fault(self, width: int | None, allow_infinity: bool) -> InputError:
        for number, words in self.lines():
            for word in words:
                try:
                    value = float(word.replace("_", "?"))
                except ValueError:
                    return self.source.error(f"{word[:40]!r} is not a number", number)
                if not (abs(value) <= LARGEST_NUMBER or (allow_infinity and value > 0)):
                    return self.source.error(f"{word[:40]!r} is not a finite number of usable size", number)
            if width is not None and len(words) != width:
                return self.source.error(f"expected {width} numbers, but found {len(words)}", number)
        return self.source.error("the numbers from here on cannot be read", self.first_line)


def _usable(values: Floats) -> bool:
    return bool(max(values.max(initial=0), -values.min(initial=0)) <= LARGEST_NUMBER)
