"""What a problem must have before stops can be chosen from it."""

import warnings

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.errors import InputError
from tourwright.model.limits import LARGEST_NUMBER
from tourwright.model.problem import Problem


def check_problem(problem: Problem, *, timed: bool = False) -> None:
    """`timed` says that hours are in force, so that service counts towards those at least."""
    problem._require("prize", "penalty", "required", *["service"] * (problem.unit == "s"))
    if problem.prizes is None:
        raise InputError(
            "the stops have no prizes: give a table a `prize` column, "
            "or name one with --columns prize=NAME, or give a Problem `prizes=`",
            file=problem.file,
        )
    _check_column(problem, problem.prizes, "prize")
    _check_column(problem, problem.penalties, "penalty")
    if len(problem.fixed_edges):
        raise InputError("fixed edges cannot be kept while choosing stops; mark their stops required instead")
    if problem.matrix is not None and problem.matrix.min() < 0:
        tail, head = divmod(int(problem.matrix.argmin()), len(problem))
        raise InputError(
            f"the cost from stop {problem.ids[tail]!r} to {problem.ids[head]!r} is "
            f"{problem.matrix[tail, head]:g}; choosing stops needs costs of 0 or more"
        )
    if problem.unit == "s":
        _check_column(problem, problem.service, "service time")
    elif problem.service is not None and problem.service.any() and not timed:
        warnings.warn('service times are ignored: they count only with a map, or with unit="s"', stacklevel=4)


def _check_column(problem: Problem, values: Floats | None, noun: str) -> None:
    if values is None or (good := (values >= 0) & (values <= LARGEST_NUMBER)).all():
        return
    stop = int(good.argmin())
    found = "is missing" if np.isnan(values[stop]) else f"is {values[stop]:g}"
    raise problem.error(stop, f"its {noun} {found}, but must be a finite number, 0 or more")
