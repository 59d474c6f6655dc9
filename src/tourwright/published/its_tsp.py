"""The greedy of Miller, Kim and Menard's ITS-TSP, as in the paper's figures I and III."""

from collections.abc import Iterator

import numpy as np

from tourwright.model.arrays import Flags, Floats, Integers, Nodes
from tourwright.model.errors import InputError
from tourwright.model.tour_run import TourRun

MOST_STOPS = 3000
FIRST_SORTED = 30  # Paths for each stop.
NONE = -1


def solve(run: TourRun) -> None:
    problem, ends = run.problem, run.reduction.ends
    size = len(problem)
    if size > MOST_STOPS:
        raise InputError(f"its-tsp takes at most {MOST_STOPS:,} stops, not {size:,}; use the default method")
    if len(problem.fixed_edges):
        raise InputError("its-tsp cannot keep fixed edges; use the default method")
    # The extra row and column stand for an end that is free.
    costs = np.pad(problem.costs(np.arange(size)[:, None], np.arange(size)), (0, 1))
    start = size if ends.start is None else ends.start
    end = start if ends.closed else size if ends.end is None else ends.end
    between = [stop for stop in range(size) if stop not in (start, end)]
    for route in routes(costs, start, between, end):
        order = route[:-1] if ends.closed else route[route != size]
        run.offer(run.reduction.to_cycle(order))
        if run.budget.exhausted():
            break


def best_route(costs: Floats) -> Nodes:
    """Step 3: the cheapest route from the first stop to the last. Of equal ones, the first found."""
    last = len(costs) - 1
    return min(
        routes(costs, 0, list(range(1, last)), last), key=lambda route: costs[route[:-1], route[1:]].sum()
    )


def routes(costs: Floats, start: int, between: list[int], end: int) -> Iterator[Nodes]:
    """Step 2: one route for each choice of the first stop. The way to `end` plays no part in the choices."""
    if not between:
        yield np.array([start, end], dtype=np.int32)
        return
    stops = np.array(between)
    links = costs[np.ix_(stops, stops)]
    # Sorting every path would take seconds. Few of the dearer ones are still allowed when their turn comes.
    sample = links.ravel()[:: max(1, len(stops) // 7) | 1]
    cheap = _in_order(links, links <= np.quantile(sample, min(1, FIRST_SORTED / len(stops)), method="lower"))
    for first in range(len(stops)):
        successor = _join_cheapest(first, links, *cheap)
        route = [first]
        while successor[route[-1]] != NONE:
            route.append(successor[route[-1]])
        yield np.array([start, *stops[route], end], dtype=np.int32)


def _in_order(links: Floats, chosen: Flags) -> tuple[Integers, Integers]:
    sources, destinations = np.nonzero(chosen)
    order = np.argsort(links[sources, destinations], kind="stable")
    return sources[order], destinations[order]


def _join_cheapest(first: int, links: Floats, sources: Integers, destinations: Integers) -> list[int]:
    """Step 2d: takes the cheapest remaining path again and again, unless it would close a cycle."""
    count = len(links)
    successor = [NONE] * count
    far_end = list(range(count))  # Of the chain that begins or ends at each stop.
    may_leave, may_enter = np.ones(count, dtype=bool), np.ones(count, dtype=bool)
    may_enter[first] = False
    low, missing = 0, count - 1
    while missing:
        if low >= len(sources):
            low, (sources, destinations) = 0, _in_order(links, may_leave[:, None] & may_enter)
        # Dropping removed paths a batch at a time keeps the loop below to the few that remain.
        high = low + count + low // 4
        remain = low + np.flatnonzero(may_leave[sources[low:high]] & may_enter[destinations[low:high]])
        for source, destination in zip(sources[remain].tolist(), destinations[remain].tolist(), strict=True):
            if may_leave[source] and may_enter[destination] and far_end[source] != destination:
                successor[source] = destination
                may_leave[source] = may_enter[destination] = False
                head, tail = far_end[source], far_end[destination]
                far_end[head], far_end[tail] = tail, head
                missing -= 1
        low = high
    return successor
