"""Silva's method: sort the stops, solve each group of ten exactly, then improve the joints between groups."""

import math
from dataclasses import dataclass

import numpy as np

from tourwright.model._kernels import Deadline
from tourwright.model.arrays import Integers, Nodes
from tourwright.model.budget import Budget
from tourwright.model.errors import InputError
from tourwright.model.methods import parameter
from tourwright.model.pool import ThreadPool
from tourwright.model.tour_run import TourRun
from tourwright.model.values import plain_number
from tourwright.published import _kernels
from tourwright.published.tours import starting_at

ROWS_PER_JOB = 256


@dataclass(frozen=True)
class Parameters:
    group: int = parameter(10, "Stops in a group, and the most that are solved exactly.", low=3, high=15)
    window: int = parameter(8, "Stops in a window across a joint; fewer than in a group.", low=2, high=14)

    def __post_init__(self) -> None:
        if self.window >= self.group:
            raise InputError(f"blocks's window ({self.window}) must be smaller than its group ({self.group})")


def solve(run: TourRun, parameters: Parameters) -> None:
    warm_start = run.best
    initial = _in_order_of(run, np.arange(len(run.problem))) if warm_start is None else warm_start
    before = _cost(run, initial)
    if len(run.problem) <= parameters.group:
        _solve_exactly(run, run.cycle.with_fixed_links(initial))
    elif warm_start is None:
        tour = _sort_by_distance(run)
        _solve_groups(run, tour, parameters.group)
        _improve_joints(run, tour, parameters)
    else:
        _improve_joints(run, warm_start, parameters)
    assert run.best is not None
    _report(run, before, _cost(run, run.best))


def _solve_exactly(run: TourRun, tour: Nodes) -> None:
    # So little work is worth finishing even when time is up.
    (loop,) = _kernels.best_paths(run.cycle.costs, np.append(tour, tour[0])[None], Deadline(math.inf))
    run.offer(loop[:-1])
    run.settle()


def _sort_by_distance(run: TourRun) -> Nodes:
    stops = np.arange(len(run.problem), dtype=np.int32)
    return _in_order_of(run, run.cycle.costs.links(np.full_like(stops, _first_stop(run)), stops))


def _solve_groups(run: TourRun, tour: Nodes, group: int) -> None:
    """Makes each group the shortest loop from its first stop. A path's named end is in no group."""
    stops = len(run.problem) - (run.reduction.ends.end is not None)
    for starts, size in _stretches(np.arange(0, stops, group), group, stops):
        _reorder(run, tour, starts[:, None] + np.append(np.arange(size), 0))


def _improve_joints(run: TourRun, tour: Nodes, parameters: Parameters) -> None:
    """Slides a window across every joint at once, making it the shortest path between its two neighbours."""
    tour = run.cycle.with_fixed_links(tour)
    run.offer(tour)
    tour = starting_at(tour, _first_stop(run))
    stops, window = len(run.problem), parameters.window
    joints = np.arange(parameters.group, stops, parameters.group)
    for before_joint in range(window - 1, 0, -1)[: run.budget.iterations]:
        if run.budget.exhausted():
            return
        for starts, size in _stretches(joints - before_joint, window, stops):
            _reorder(run, tour, (starts[:, None] + np.arange(-1, size + 1)) % len(tour))
        tour = run.cycle.with_fixed_links(tour)
        run.offer(tour)


def _stretches(starts: Integers, size: int, stops: int) -> list[tuple[Integers, int]]:
    """The stretches of full size, then the last if the end of the tour cuts it short."""
    whole = starts + size <= stops
    parts = [(starts[whole], size), (starts[~whole], stops - int(starts[-1]))]
    return [part for part in parts if len(part[0])]


def _reorder(run: TourRun, tour: Nodes, places: Integers) -> None:
    """Gives each row of places its best order, but for the first and last. Rows share no inner place."""
    costs = run.cycle.costs

    def shorten(rows: Integers, budget: Budget) -> None:
        if not budget.exhausted():
            tour[rows[:, 1:-1]] = _kernels.best_paths(costs, tour[rows], budget.deadline)[:, 1:-1]

    jobs = [places[row : row + ROWS_PER_JOB] for row in range(0, len(places), ROWS_PER_JOB)]
    if len(jobs) == 1:
        shorten(places, run.budget)
    else:
        list(ThreadPool(run.budget.threads).map(shorten, jobs, run.budget))


def _first_stop(run: TourRun) -> int:
    ends = run.reduction.ends
    return ends.start if ends.start is not None else 1 if ends.end == 0 else 0


def _in_order_of(run: TourRun, keys: Integers) -> Nodes:
    """The tour by rising key, from the first stop to the named end."""
    keys = keys.copy()
    keys[_first_stop(run)] = np.iinfo(keys.dtype).min
    if run.reduction.ends.end is not None:
        keys[run.reduction.ends.end] = np.iinfo(keys.dtype).max
    return run.reduction.to_cycle(np.argsort(keys, kind="stable").astype(np.int32))


def _cost(run: TourRun, tour: Nodes) -> float:
    return run.problem.cost(run.reduction.to_order(tour), closed=run.reduction.ends.closed)


def _report(run: TourRun, before: float, after: float) -> None:
    # An order may use a forbidden link, and JSON has no infinity.
    run.details["initial_length"] = plain_number(before) if math.isfinite(before) else None
    run.details["final_length"] = plain_number(after) if math.isfinite(after) else None
    run.details["ratio"] = after / before if 0 < before < math.inf else None
