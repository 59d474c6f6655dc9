"""Chaves and Lorena's prize-collecting files: n prizes, n penalties, then the n by n matrix."""

import math

from tourwright.model.problem import Problem
from tourwright.readers.benchmarks.numbers import NumberBlock
from tourwright.readers.source import Source


def read_pctsp(source: Source) -> Problem:
    block = NumberBlock(source, source.text, 1)
    values = block.values()
    size = math.isqrt(len(values) + 1) - 1
    # A file cut at the wrong place could pass for a smaller one, but for the length of its first line.
    first_line = len(next(block.lines(), (0, []))[1])
    if size < 1 or size * (size + 2) != len(values) or first_line > size:
        cause = (
            f"{len(values):,} numbers are not n prizes, n penalties and an n by n matrix; is it cut short?"
        )
        raise source.error(cause, block.last_line)
    return Problem.from_matrix(
        values[2 * size :].reshape(size, size),
        prizes=values[:size],
        penalties=values[size : 2 * size],
        name=source.stem,
    )
