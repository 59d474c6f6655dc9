"""`tw.solve`: from whatever the user has to a tour."""

import os
from collections.abc import Callable, Hashable, Iterable
from functools import partial
from typing import Any

from tourwright.methods.tours import find_tour
from tourwright.model.budget import Budget
from tourwright.model.declaring import documented
from tourwright.model.options import Checkpointing, Effort, EndsChoice, Hours, Search
from tourwright.model.problem import Problem
from tourwright.model.progress import ProgressCallback
from tourwright.model.results.tour import Tour
from tourwright.readers.answers import Initial, initial_orders
from tourwright.readers.objects import as_problem


@documented(Effort, Search, EndsChoice, Hours, Checkpointing)
def solve(
    stops: Any,
    *,
    method: str = "auto",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    target: float | None = None,
    start: Hashable | None = None,
    end: Hashable | None = None,
    open: bool = False,
    depart: float | str | None = None,
    minimize: str | None = None,
    late: str = "allow",
    break_: str | tuple[float, float, float] | None = None,
    speed: float | None = None,
    ignore_hours: bool = False,
    initial: Initial | None = None,
    exact: bool = False,
    bound: bool = False,
    progress: ProgressCallback | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    client: Any = None,
    weight: str | Callable[..., float] | None = None,
    nodes: Iterable[Hashable] | None = None,
    **parameters: object,
) -> Tour:
    """The shortest tour found through every stop.

    Ctrl-C returns the best tour so far, marked `interrupted`.

    Args:
        stops: An (n, 2) or (n, 3) array of points, a `Problem`, a path, a DataFrame, a dict or a graph.
        method: A name that `tourwright methods` lists. Other keywords are that method's parameters.
        start: A 0-based position, an id, or one of your own keys or graph nodes. By default, the first stop.
        initial: An earlier `Tour`, its stops, or a file of it. The answer is never worse.
        progress: Called with a `Progress` about ten times a second. Returning True stops the search.
        client: A `dask.distributed.Client`, or a scheduler's address, whose workers join the search.
        weight: For a graph, the edge attribute that is the cost.
        nodes: For a graph, the nodes to visit.

    Raises:
        InputError: The stops or a setting are wrong.
        InfeasibleError: No tour exists, or none was found.
    """
    given = locals()
    budget, search = Effort.of(given).budget(), Search.of(given)
    problem = as_problem(stops, weight=weight, nodes=nodes)
    return solve_within(problem, EndsChoice.of(given), search, budget, checkpoint, client, Hours.of(given))


def solve_within(
    problem: Problem,
    ends: EndsChoice,
    search: Search,
    budget: Budget,
    checkpoint: Any = None,
    client: Any = None,
    hours: Hours | None = None,
) -> Tour:
    """`solve` for callers whose clock is already running."""
    keep = None
    if checkpoint is not None:
        from tourwright.api.checkpoint import checkpointed

        keep = partial(checkpointed, path=checkpoint)
    starts = initial_orders(problem, search.initial)
    return find_tour(problem, ends.on(problem), search, budget, starts, client=client, keep=keep, hours=hours)
