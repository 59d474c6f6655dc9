"""The plain format: a count, then that many lines of coordinates or of costs."""

import re

import numpy as np

from tourwright.model.limits import MOST_MATRIX_STOPS, MOST_STOPS
from tourwright.model.problem import Problem
from tourwright.readers.benchmarks.numbers import NumberBlock
from tourwright.readers.source import Source

COUNT_LINE = re.compile(r"\s*([0-9]+)[ \t]*(?:\n|$)")


def looks_like_plain(source: Source) -> bool:
    return COUNT_LINE.match(source.text) is not None


def read_plain(source: Source) -> Problem:
    header = COUNT_LINE.match(source.text)
    if header is None:
        raise source.error("the plain format starts with the count of stops, on a line of its own", 1)
    line = source.text.count("\n", 0, header.start(1)) + 1
    if len(header[1]) > 18 or not 1 <= (count := int(header[1])) <= MOST_STOPS:
        raise source.error(f"the count of stops must be from 1 to {MOST_STOPS:,}, not {header[1][:40]}", line)
    block = NumberBlock(source, source.text[header.end(1) :], line)
    _, first = next(block.lines(), (0, []))
    square = 3 < len(first) == count <= MOST_MATRIX_STOPS
    rows = block.rows(len(first) if square or len(first) == 3 else 2)
    if len(rows) != count:
        raise source.error(
            f"line {line} counts {count:,} stops, but {len(rows):,} follow", block.line_of_row(count)
        )
    if rows.shape == (3, 3) and not rows.diagonal().any():
        source.warn("read as a matrix, for its empty diagonal; if the rows are points, head them x y z")
        square = True
    if square:
        return Problem.from_matrix(rows, name=source.stem)
    if rows.shape[1] == 3 and count > 2 and rows[0, 0] in (0, 1) and (np.diff(rows[:, 0]) == 1).all():
        source.warn("the first column counts up, so it was read as ids; if it is x, head the rows x y z")
        ids = [str(number) for number in rows[:, 0].astype(int).tolist()]
        return Problem.from_points(rows[:, 1:], ids=ids, name=source.stem)
    return Problem.from_points(rows, name=source.stem)
