"""The plain format: a count, then that many lines of coordinates or of costs, and perhaps of windows."""

import re

import numpy as np

from tourwright.model.limits import MOST_MATRIX_STOPS, MOST_STOPS
from tourwright.model.problem import Problem
from tourwright.readers.benchmarks.numbers import NumberBlock
from tourwright.readers.benchmarks.sop import looks_like_sop, with_precedence
from tourwright.readers.source import Source

COMMENT = re.compile(r"#[^\n]*")
COUNT_LINE = re.compile(r"(?:\s*+#[^\n]*+)*+\s*([0-9]+)[ \t]*(?:\n|$)")
ONE_COLUMN = re.compile(r"\s*+(?:[0-9.]++[ \t]*+(?:\n|$)){3}")  # A condensed vector of costs.


def looks_like_plain(source: Source) -> bool:
    return COUNT_LINE.match(source.text) is not None and not ONE_COLUMN.match(source.text)


def read_plain(source: Source) -> Problem:
    header = COUNT_LINE.match(source.text)
    if header is None:
        raise source.error("the plain format starts with the count of stops, on a line of its own", 1)
    line = source.text.count("\n", 0, header.start(1)) + 1
    if len(header[1]) > 18 or not 1 <= (count := int(header[1])) <= MOST_STOPS:
        raise source.error(f"the count of stops must be from 1 to {MOST_STOPS:,}, not {header[1][:40]}", line)
    block = NumberBlock(source, COMMENT.sub("", source.text[header.end(1) :]), line)
    _, first = next(block.lines(), (0, []))
    if 1 < len(first) == count <= MOST_MATRIX_STOPS and (timed := _with_windows(block, count)) is not None:
        return timed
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
        problem = Problem.from_matrix(rows, name=source.stem)
        return with_precedence(problem, source) if looks_like_sop(rows) else problem
    if rows.shape[1] == 3 and count > 2 and rows[0, 0] in (0, 1) and (np.diff(rows[:, 0]) == 1).all():
        source.warn("the first column counts up, so it was read as ids; if it is x, head the rows x y z")
        ids = [str(number) for number in rows[:, 0].astype(int).tolist()]
        return Problem.from_points(rows[:, 1:], ids=ids, name=source.stem)
    return Problem.from_points(rows, name=source.stem)


def _with_windows(block: NumberBlock, count: int) -> Problem | None:
    """A matrix, and then each stop's opening and closing."""
    last = block.text.rstrip().rpartition("\n")[2].split()
    if len(last) != 2 or (lines := sum(1 for _ in block.lines())) <= count:
        return None
    values = block.values()
    if len(values) != count * (count + 2) or lines != 2 * count:
        cause = (
            f"{count:,} stops need as many rows of costs and of windows, but there are {lines:,} rows in all"
        )
        raise block.source.error(cause + f", with {len(values):,} numbers", block.last_line)
    block.check_windows(windows := values[count * count :].reshape(count, 2), count)
    return Problem.from_matrix(
        values[: count * count].reshape(count, count), hours=windows.tolist(), name=block.source.stem
    )
