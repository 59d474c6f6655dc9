"""`profits` by branch and cut, from the default engine's tour."""

import warnings
from collections.abc import Callable

from tourwright.prizes.engine import best_tour
from tourwright.prizes.proofs.prover import (
    SEARCH_SHARE_WITH_BOUND,
    bounding,
    check_fits,
    fits,
    head_start,
    prove,
)
from tourwright.prizes.run import ProfitRun


def solve(run: ProfitRun) -> None:
    check_fits(run.evaluator)
    run.raise_bound(0)
    best_tour.search(run, head_start(run.budget))
    prove(run, run.budget.deadline)


def search_with_bound(run: ProfitRun, search: Callable[[], None]) -> None:
    """The default method, with a part of its time given to the branch and cut."""
    run.raise_bound(0)
    if best_tour.is_tiny(run):
        search()
    elif not fits(run.evaluator):
        warnings.warn("there are too many stops for a useful bound", stacklevel=1)
        search()
    else:
        best_tour.search(run, head_start(run.budget, SEARCH_SHARE_WITH_BOUND))
        prove(run, bounding(run.budget).deadline)
