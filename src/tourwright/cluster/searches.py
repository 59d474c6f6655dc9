"""One problem on a cluster: independent searches, whose tours are then merged."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from tourwright.cluster.portable import portable
from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget
from tourwright.model.ends import Ends
from tourwright.model.pool import Pool
from tourwright.model.problem import Problem
from tourwright.model.reduction import Reduction
from tourwright.model.tour_run import TourRun
from tourwright.search.auto import search, solve
from tourwright.search.merging import Merger

MERGING_SHARE = 0.1  # Of the time limit.


@dataclass(frozen=True)
class Search:
    problem: Problem
    ends: Ends
    seed: int
    target: float | None
    initial: Nodes | None


def spread(run: TourRun, pool: Pool) -> None:
    """This machine searches too, so progress, checkpoints and Ctrl-C always have a tour."""
    budget = run.budget
    timed = budget.time_limit is not None
    searching = budget.part((1 - MERGING_SHARE) * budget.remaining()) if timed else budget.capped(math.inf)
    problem, seeds = (
        portable(run.problem),
        np.random.default_rng(budget.seed).integers(2**62, size=pool.workers),
    )
    jobs = [Search(problem, run.reduction.ends, int(seed), run.target, run.best) for seed in seeds]

    def search_here() -> Merger:
        merger = search(run, searching)
        if run.settled:
            searching.stop()
        return merger

    tours: dict[int, Nodes] = {}
    with ThreadPoolExecutor(1, thread_name_prefix="tourwright-search") as thread:
        here = thread.submit(search_here)
        try:
            for index, tour in pool.map(search_once, jobs, searching):
                if tour is not None:
                    tours[index] = tour
                    # Others are held back: they would reach the local search at no repeatable moment.
                    if run.target_length is not None and run.cycle.length(tour) <= run.target_length:
                        run.offer(tour)
            merger = here.result()
        finally:
            searching.stop()

    found = [*([] if run.best is None else [run.best]), *(tours[index] for index in sorted(tours))]
    for tour in found:
        run.offer(tour)
    run.details["searches"] = 1 + len(tours)
    if len(found) > 1 and not run.settled and not budget.exhausted():
        run.offer(merger.merge(sorted(found, key=run.cycle.length), budget))


def search_once(job: Search, budget: Budget) -> Nodes | None:
    run = TourRun(
        Reduction(job.problem, job.ends), replace(budget.capped(math.inf), seed=job.seed), job.target
    )
    if job.initial is not None:
        run.offer(job.initial)
    solve(run)
    return run.best
