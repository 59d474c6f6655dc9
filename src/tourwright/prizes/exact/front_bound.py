"""Lower bounds for a whole front.

At any price of prize, a bound on the profitable tour is a line that no tour's (prize, cost) lies below. The
prices are the slopes of chords along the front, so that the lines hug it.
"""

import math
import warnings
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from tourwright.prizes.capping import Capped
from tourwright.prizes.evaluator import total
from tourwright.prizes.front_run import FrontRun
from tourwright.prizes.objective import ANY_TOUR
from tourwright.prizes.proofs.prover import SEARCH_SHARE_WITH_BOUND, Prover, bounding, fits

CHORDS = 12


def search_with_bound(run: FrontRun, search: Callable[[], None]) -> None:
    run.lines.append((Fraction(0), Fraction(0)))
    if not fits(run.evaluator):
        warnings.warn("there are too many stops for a useful bound", stacklevel=1)
        return search()
    whole = run.budget
    run.budget = whole.capped(SEARCH_SHARE_WITH_BOUND * whole.remaining())
    search()
    run.budget = whole
    if run.floor(total(run.evaluator.prizes)) == math.inf or len(run.archive) < 2 or whole.exhausted():
        return
    budget = bounding(whole).capped(whole.remaining() - run.closing_seconds())
    marks = np.unique(np.linspace(0, len(run.archive) - 1, CHORDS + 1).astype(int)).tolist()
    orders = [run.reduction.to_order(run.archive.plan(at)) for at in marks]
    costs, prizes = np.array([(sums.spent, sums.prize) for sums in map(run.evaluator.sums, orders)]).T
    prices = [
        float(rise / step) for rise, step in zip(np.diff(costs), np.diff(prizes), strict=True) if step > 0
    ]
    prover = Prover(run.evaluator, Capped(run.evaluator, ANY_TOUR), run.budget.racing_threads)
    for done, price in enumerate(prices):
        if budget.exhausted():
            return
        deadline = budget.deadline.within(budget.remaining() / (len(prices) - done))
        run.lines.append(
            (
                prover.least_net(price, orders[int(np.argmin(costs - price * prizes))], deadline),
                Fraction(price),
            )
        )
