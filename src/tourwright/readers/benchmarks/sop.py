"""Sequential ordering: a path from the first node to the last, in whose matrix -1 marks an earlier node."""

from dataclasses import replace

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.errors import InputError
from tourwright.model.problem import Problem
from tourwright.readers.source import Source


def looks_like_sop(matrix: Floats) -> bool:
    return len(matrix) > 2 and bool((matrix[1:, 0] == -1).all() and (matrix[-1, :-1] == -1).all())


def with_precedence(problem: Problem, source: Source) -> Problem:
    assert problem.matrix is not None
    earlier = problem.matrix == -1
    counts, direct = earlier.sum(axis=1), earlier
    # The published files list every pair that others imply. If counts rise along each, there is no cycle.
    if not (earlier & (counts[:, None] <= counts)).any():
        steps = earlier.astype(np.float32)
        direct = earlier & (steps @ steps == 0)
    try:
        after = [np.flatnonzero(row).tolist() for row in direct]
        return replace(
            problem, matrix=np.where(earlier, np.inf, problem.matrix), after=after, last=len(after) - 1
        )
    except InputError as fault:
        raise source.error(fault.cause) from None
