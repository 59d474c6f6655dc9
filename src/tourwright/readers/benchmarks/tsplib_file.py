"""The layout that TSPLIB's problem and tour files share: `KEY : value` lines, then sections of numbers."""

import re

import numpy as np

from tourwright.model.arrays import Floats, Nodes
from tourwright.model.limits import MOST_STOPS
from tourwright.readers.benchmarks.numbers import NumberBlock
from tourwright.readers.source import Source

# A line that starts with a word, unless the word is a number's name.
KEYWORD_LINE = re.compile(r"\n[ \t]*(?!(?:nan|inf|infinity)\b)([a-z_][\w-]*)[ \t]*(:?)([^\n]*)", re.I)
SIGNATURE = re.compile(
    r"^[ \t]*(DIMENSION[ \t]*(:|[ \t]\d)|(NODE_COORD|EDGE_WEIGHT|TOUR)_SECTION)", re.I | re.M
)
MOST_KEYWORDS = 10_000


def looks_like_tsplib(source: Source) -> bool:
    return SIGNATURE.search(source.text, 0, 1 << 16) is not None


class TsplibFile:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.headers: dict[str, tuple[str, int]] = {}  # The value and its line.
        self.sections: dict[str, NumberBlock] = {}
        text = "\n" + source.text
        line, counted = 0, 0
        keyword = KEYWORD_LINE.search(text)
        for _ in range(MOST_KEYWORDS):
            if keyword is None or keyword[1].upper() == "EOF":
                return
            line += text.count("\n", counted, keyword.end())
            counted = keyword.end()
            following = KEYWORD_LINE.search(text, counted)
            body = text[keyword.start(3) : following.start() if following else len(text)]
            self._keep(keyword, NumberBlock(source, body, line))
            keyword = following
        raise source.error(f"has more than {MOST_KEYWORDS:,} keyword lines", line)

    def _keep(self, keyword: re.Match[str], block: NumberBlock) -> None:
        key, value, line = keyword[1].upper(), keyword[3].strip(), block.first_line
        if key != "COMMENT" and (key in self.sections or self.headers.get(key, (value,))[0] != value):
            raise self.source.error(f"{key} appears twice", line)
        if key.endswith("_SECTION"):
            self.sections[key] = block
        elif self.sections and not keyword[2]:
            raise self.source.error(f"{keyword[1][:40]!r} is neither a number nor a keyword", line)
        elif key != "COMMENT" and block.text.partition("\n")[2].strip():
            raise self.source.error(
                f"numbers follow {key}, outside any section", block.line_of_row(bool(value))
            )
        else:
            self.headers[key] = (value, line)

    def word(self, key: str) -> str | None:
        """The first word of a header, in capitals: published files add remarks after it."""
        words = self.headers.get(key, ("", 0))[0].upper().split()
        return words[0] if words else None

    def line(self, key: str) -> int | None:
        return self.headers[key][1] if key in self.headers else None

    def number(self, key: str) -> float | None:
        if key not in self.headers:
            return None
        return float(
            NumberBlock(self.source, self.headers[key][0] or "?", self.headers[key][1]).rows(1)[0, 0]
        )

    def dimension(self) -> int:
        if "DIMENSION" not in self.headers:
            raise self.source.error("there is no DIMENSION line")
        value, line = self.headers["DIMENSION"]
        if not re.fullmatch(r"[0-9]{1,18}", value) or not 1 <= int(value) <= MOST_STOPS:
            raise self.source.error(f"DIMENSION must be from 1 to {MOST_STOPS:,}, not {value[:40]!r}", line)
        return int(value)

    def section(self, key: str) -> NumberBlock:
        if key not in self.sections:
            last = self.source.text.rstrip().count("\n") + 1
            raise self.source.error(f"the file ends with no {key}; is it cut short?", last)
        return self.sections[key]

    def numbered_rows(self, key: str, width: int) -> tuple[Floats, Floats]:
        """The ids and the values of a section with one line for each node."""
        block, size = self.section(key), self.dimension()
        rows = block.rows(width + 1)
        if len(rows) != size:
            cause = f"DIMENSION is {size:,}, but {key} has {len(rows):,} rows"
            raise self.source.error(
                cause + ("; is it cut short?" * (len(rows) < size)), block.line_of_row(size)
            )
        ids = rows[:, 0]
        if (odd := (ids != np.floor(ids)) | (np.abs(ids) > 2**53)).any():
            row = int(odd.argmax())
            raise self.source.error(f"the id {ids[row]:g} is not a whole number", block.line_of_row(row))
        if (np.diff(ids) <= 0).any():
            _, firsts = np.unique(ids, return_index=True)
            if len(firsts) < size:
                row = int(np.setdiff1d(np.arange(size), firsts)[0])
                first = block.line_of_row(int(np.argmax(ids == ids[row])))
                raise self.source.error(f"the id {ids[row]:.0f} repeats line {first}", block.line_of_row(row))
        return ids, rows[:, 1:]

    def node_list(self, key: str, ids: Floats) -> Nodes:
        """The positions of the nodes that a section lists, up to its -1."""
        block = self.section(key)
        values = block.values()
        return self.positions(block, np.split(values, np.flatnonzero(values == -1))[0], ids)

    def positions(self, block: NumberBlock, wanted: Floats, ids: Floats, stride: int = 1) -> Nodes:
        ranking = np.argsort(ids)
        found = ranking[np.searchsorted(ids, wanted, sorter=ranking).clip(max=len(ids) - 1)]
        if (unknown := ids[found] != wanted).any():
            index = int(unknown.argmax())
            raise self.source.error(
                f"there is no node {wanted[index]:g}", block.line_of_value(index * stride)
            )
        return np.asarray(found, dtype=np.int32)
