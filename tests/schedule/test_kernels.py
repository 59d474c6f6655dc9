"""The guards of the kernels for days."""

import math

import numpy as np
import pytest

from tourwright.model._kernels import Deadline
from tourwright.schedule._kernels import Annealer, DayKernel

pytestmark = pytest.mark.kernels


def day(**changes):
    given = {"costs": np.ones((4, 4)), "table": None, "no_way": 99, "pace": 1, "depart": 0, "grace": 0}
    given |= {"stops": np.zeros((4, 5)), "windows": np.zeros((0, 3)), "pairs": np.array([[1, 2]], np.int32)}
    return DayKernel(**given | {"rest": (0, 0, 0), "measure": 0, "goal": (1, math.inf, 0)} | changes)


def anneal(order, kept=(0, 0), work=1e3):
    plan = (1, 0.1, (1, 0, 1, 0), 9, True, 0.5, 3, 9, kept, work, 0, Deadline(math.inf))
    return Annealer(day(), 3, 3).anneal(np.array(order, np.int32), *plan)


def test_the_arguments_that_the_others_vary_are_sound():
    assert anneal([0, 1, 2, 3]).tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(
    "call",
    [
        lambda: day(costs=np.ones((3, 4))),
        lambda: day(costs=np.full((4, 4), np.nan)),
        lambda: day(stops=np.ones((4, 5))),
        lambda: day(windows=np.array([[4.0, 0, 1]])),
        lambda: day(windows=np.array([[1.0, 5, 6], [1, 0, 1]])),
        lambda: day(pairs=np.array([[1, 2], [2, 1]], np.int32)),
        lambda: day(pairs=np.array([[1, 3]], np.int32)),
        lambda: day(rest=(5, 1, 2), depart=3),
        lambda: day().beam(np.zeros((2, 2)), 0, math.inf, 0, 9, Deadline(math.inf)),
        lambda: anneal([0, 2, 1, 3]),
        lambda: anneal([0, 1, 3]),
        lambda: anneal([0, 1, 2, 4]),
        lambda: anneal([0, 1, 2, 3], kept=(2, 1)),
        lambda: anneal([0, 1, 2, 3], work=math.inf),
    ],
)
def test_bad_arguments_are_refused(call):
    with pytest.raises(ValueError, match=r"\w"):
        call()
