"""What `--bound` runs."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from tourwright.exact.ascent import raise_bound
from tourwright.model.tour_run import TourRun

BOUND_WORK = 5e7  # In steps times nodes.
BOUND_SHARE = 0.4  # Of the time limit.


def search_with_bound(run: TourRun, search: Callable[[], object]) -> None:
    """Runs a search and the Held-Karp bound within one budget: side by side, if it has threads to spare."""
    budget = run.budget
    if budget.threads == 1:
        raise_bound(run, budget.deadline.within(BOUND_SHARE * budget.remaining()), work=BOUND_WORK)
        search()
    else:
        deadline = budget.deadline.within(budget.remaining())
        with ThreadPoolExecutor(1, thread_name_prefix="tourwright-bound") as executor:
            bound = executor.submit(raise_bound, run, deadline, work=BOUND_WORK)
            try:
                search()
                bound.result()
            finally:
                deadline.cancel()
