"""Fronts in a comparison: the points of a user's tours, and hypervolumes that can be set side by side."""

from collections.abc import Iterable

import numpy as np

from tourwright.api.compare.functions import FunctionError, checked_order
from tourwright.model.ends import Ends
from tourwright.model.errors import import_extra
from tourwright.model.problem import Problem
from tourwright.model.results.comparison import Pairs
from tourwright.model.results.front import REFERENCE_MARGIN
from tourwright.prizes.evaluator import Evaluator


def points_of_orders(answer: object, problem: Problem, ends: Ends) -> Pairs:
    """The (cost, prize) of each order that no other beats, by rising cost."""
    orders = list(answer) if isinstance(answer, Iterable) else []
    if not orders:
        raise FunctionError("it must return a list of orders, one for each point of its front")
    evaluator, found = Evaluator(problem, ends), []
    for order in orders:
        positions = checked_order(order, problem, ends, every_stop=False)
        if len(missed := np.setdiff1d(np.flatnonzero(evaluator.required), positions)):
            raise FunctionError(f"an order leaves out the required stop {problem.ids[missed[0]]!r}")
        found.append(evaluator.sums(positions))
    points: list[tuple[float, float]] = []
    for sums in sorted(found, key=lambda sums: (sums.spent, -sums.prize)):
        if not points or sums.prize > points[-1][1]:
            points.append((sums.spent, sums.prize))
    return tuple(points)


def hypervolumes(fronts: list[tuple[str, Pairs]]) -> tuple[list[float | None], dict[str, float]]:
    """The hypervolume of each (problem, points), and for each problem that of all its points together.

    The fronts of a problem share one reference, as `prizes.front.reference_point` would choose it.
    """
    moocore = import_extra("moocore", "fronts")
    together: dict[str, list[tuple[float, float]]] = {}
    for problem, points in fronts:
        if points:
            together.setdefault(problem, []).extend(points)
    reference = {problem: REFERENCE_MARGIN * max(points)[0] or 1.0 for problem, points in together.items()}

    def volume(problem: str, points: Iterable[tuple[float, float]]) -> float:
        return float(moocore.hypervolume(np.array(points) * (1, -1), ref=[reference[problem], 0]))

    each = [volume(problem, points) if points else None for problem, points in fronts]
    return each, {problem: volume(problem, points) for problem, points in together.items()}
