"""What the published methods share: tours that keep their fixed links, and first populations."""

from collections.abc import Callable, Iterator

import numpy as np

from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget
from tourwright.model.cycle import Cycle
from tourwright.model.errors import InputError
from tourwright.model.tour_run import TourRun

MOST_POPULATION_STOPS = 20_000_000


def starting_at(tour: Nodes, node: int) -> Nodes:
    return np.roll(tour, -int(np.argmax(tour == node)))


def random_tour(cycle: Cycle, random: np.random.Generator) -> Nodes:
    return random.permutation(cycle.size).astype(np.int32)


def check_population(run: TourRun, tours: int, noun: str) -> None:
    stops = len(run.problem)
    if tours * stops > MOST_POPULATION_STOPS:
        raise InputError(
            f"{tours:,} {noun} of {stops:,} stops are past the limit of {MOST_POPULATION_STOPS:,} "
            f"stops in all; use fewer {noun}, or the method auto"
        )


def first_tours(run: TourRun, budget: Budget, count: int, build: Callable[[], Nodes]) -> Iterator[Nodes]:
    """Offers and yields `count` tours from node 0, the warm start first. Late, it yields just one."""
    warm_start = run.best
    for index in range(count):
        tour = warm_start if index == 0 and warm_start is not None else build()
        tour = starting_at(run.cycle.with_fixed_links(tour), 0)
        run.offer(tour)
        yield tour
        if budget.exhausted():
            return
