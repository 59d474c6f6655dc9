"""`tw.solve_many`: many problems at once, on this machine's cores or on a cluster."""

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

from tourwright.cluster.pools import open_pool
from tourwright.cluster.portable import portable
from tourwright.cluster.timetable import bundles, timetable
from tourwright.methods import registry
from tourwright.methods.tours import find_tour
from tourwright.model.budget import Budget
from tourwright.model.declaring import documented
from tourwright.model.ends import Ends
from tourwright.model.errors import InfeasibleError, InputError
from tourwright.model.options import Cluster, Effort, EndsChoice, Hours, Search
from tourwright.model.pool import Pool, ThreadPool
from tourwright.model.problem import Problem
from tourwright.model.progress import Progress, supervise
from tourwright.model.results.tour import Tour
from tourwright.readers.objects import as_problem
from tourwright.search.auto import TINY_SIZE

Task = tuple[Problem, Ends]


@documented(Effort, Search, EndsChoice, Hours, Cluster)
def solve_many(
    problems: Iterable[Any],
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
    exact: bool = False,
    bound: bool = False,
    client: Any = None,
    weight: str | Callable[..., float] | None = None,
    **parameters: object,
) -> list[Tour | Exception]:
    """For each problem, in order, its `Tour` or the exception that `solve` would have raised.

    `time_limit` is for the whole call, and is shared out by size; `threads` is the total too. The other
    keywords are those of `solve`, and hold for each problem. A wrong setting raises `InputError` at once.

    Ctrl-C returns what there is: tours cut short are marked `interrupted`, and problems not yet started
    get an `InfeasibleError`.

    Args:
        problems: A list of whatever `solve` takes.
        weight: For graphs, the edge attribute that is the cost.
    """
    given = locals()
    budget, search = Effort.of(given).budget(), Search.of(given)
    # Iterating over a dict or a DataFrame would give its keys.
    if isinstance(problems, str | bytes) or hasattr(problems, "keys") or not isinstance(problems, Iterable):
        raise InputError(f"solve_many takes a list of problems, not one {type(problems).__name__}")

    return solve_each(
        problems,
        partial(as_problem, weight=weight),
        EndsChoice.of(given),
        search,
        budget,
        client,
        Hours.of(given),
    )[0]


@dataclass(frozen=True)
class Job:
    tasks: list[Task]
    search: Search
    share: float  # Of the time left when it starts.
    threads: int
    hours: Hours | None


def solve_each(
    sources: Iterable[Any],
    load: Callable[[Any], Problem],
    ends: EndsChoice,
    search: Search,
    budget: Budget,
    client: Any = None,
    hours: Hours | None = None,
) -> tuple[list[Tour | Exception], bool]:
    """The results, and whether Ctrl-C cut them short."""
    registry.chosen(search, "solve", 0)
    tasks: dict[int, Task] = {}
    results: dict[int, Tour | Exception] = {}
    for index, source in enumerate(sources):
        try:
            tasks[index] = (problem := load(source)), ends.on(problem)
        except Exception as error:
            results[index] = error

    def solve_unsolved(pool: Pool) -> None:
        sizes = {index: len(problem) for index, (problem, _) in tasks.items() if index not in results}
        groups = bundles(sizes, pool.workers)
        plan = timetable([sum(sizes[index] for index in group) for group in groups], pool.workers)
        local = isinstance(pool, ThreadPool)
        threads = max(1, budget.threads // max(1, len(groups))) if local else 1
        sent = tasks if local else {index: (portable(tasks[index][0]), tasks[index][1]) for index in sizes}
        jobs = [
            Job(
                [sent[index] for index in groups[place]],
                replace(search, progress=None),
                share,
                threads,
                hours,
            )
            for place, share in plan
        ]
        for turn, outcomes in pool.map(solve_job, jobs, budget):
            for index, outcome in zip(groups[plan[turn][0]], outcomes, strict=True):
                problem = tasks[index][0]
                results[index] = Tour(problem=problem, **outcome) if isinstance(outcome, dict) else outcome

    def work() -> None:
        solve_unsolved(pool)
        # A cluster leaves out what it has not reached by the limit; a first tour of each is still owed.
        solve_unsolved(ThreadPool(budget.threads))

    # Tiny problems spend their time in Python, where threads only fight over the GIL.
    tiny = search.method == "auto" and all(len(problem) <= TINY_SIZE for problem, _ in tasks.values())
    with open_pool(client, 1 if tiny else budget.threads) as pool:
        interrupted = supervise(work, budget, lambda: Progress(budget.elapsed()), search.progress)
    return [results[index] for index in range(len(results))], interrupted


def solve_job(job: Job, budget: Budget) -> list[dict[str, Any] | Exception]:
    budget = replace(_share_of(budget, job.share), threads=job.threads)
    stops_left, outcomes = sum(len(problem) for problem, _ in job.tasks), []
    for problem, ends in job.tasks:
        outcomes.append(_solve_one(problem, ends, _share_of(budget, len(problem) / stops_left), job))
        stops_left -= len(problem)
    return outcomes


def _share_of(budget: Budget, share: float) -> Budget:
    return budget.part(math.inf if budget.time_limit is None else share * budget.remaining())


def _solve_one(problem: Problem, ends: Ends, budget: Budget, job: Job) -> dict[str, Any] | Exception:
    """The tour's fields without its problem, which the caller has."""
    if budget.deadline.cancelled():
        return InfeasibleError("no tour was found: the run was interrupted before this problem's turn")
    try:
        tour = find_tour(problem, ends, job.search, budget, supervised=False, hours=job.hours)
    except Exception as error:
        return error
    facts = {field.name: getattr(tour, field.name) for field in fields(Tour) if field.name != "problem"}
    return facts | {"interrupted": budget.deadline.cancelled()}
