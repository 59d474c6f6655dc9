"""`tw.compare`: runs methods over problems and seeds."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from tourwright.api.compare.entrants import DEFAULTS, Choices, asks_for_fronts, enter, labelled
from tourwright.api.compare.instances import Instance, gather, named_problems
from tourwright.api.compare.optima import Optima, match_optima
from tourwright.api.compare.resume_file import Journal
from tourwright.api.compare.trials import Outcome, Trial, run_trial
from tourwright.cluster.pools import open_pool
from tourwright.model.budget import Budget
from tourwright.model.declaring import documented
from tourwright.model.errors import InputError, import_extra
from tourwright.model.options import Effort, EndsChoice
from tourwright.model.progress import Progress, supervise
from tourwright.model.results.comparison import Comparison, RunResult
from tourwright.model.values import whole_number

MOST_RUNS = 1_000_000

# Told how many runs are finished, and of how many: first before any new run, then ten times a second.
Watcher = Callable[[int, int], None]


@documented(EndsChoice)
def compare(
    problems: Any,
    methods: Choices | None = None,
    *,
    runs: int = 3,
    seed: int = 0,
    time_limit: float | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    optima: Optima | None = None,
    stop_at_optimum: bool = False,
    start: int | str | None = None,
    end: int | str | None = None,
    open: bool = False,
    front: bool = False,
    resume: str | os.PathLike[str] | None = None,
    client: Any = None,
    **parameters: object,
) -> Comparison:
    """Runs each method on each problem `runs` times, with the seeds from `seed` up.

    Args:
        problems: A file or a `Problem`, a list of anything that `solve` takes, or a dict from names to those.
        methods: A list, or a dict from labels. Each is a name such as "swarm" or "swarm:particles=40", or a
            function from a `Problem` to an order. Other keywords are parameters of each method that has them.
        time_limit: Seconds for each run. `iterations` is for each run too.
        threads: How many runs go at once; each has one thread.
        optima: A dict from the problems' names, a CSV file of those, or one number for one problem.
        stop_at_optimum: End each run when it reaches its problem's optimum.
        front: Compare fronts of cost and prize, by hypervolume. Naming psa or pcs implies it.
        resume: A file that keeps each finished run. The runs already in it are not repeated.
        client: A `dask.distributed.Client`, or a scheduler's address, to spread the runs over.

    A method that refuses or fails marks its row. Ctrl-C returns the finished runs, marked `interrupted`.
    """
    settings = Effort(time_limit, iterations, seed, threads).budget()
    return compare_instances(
        gather(named_problems(problems), EndsChoice(start, end, open)),
        methods,
        settings,
        runs=runs,
        optima=optima,
        stop_at_optimum=stop_at_optimum,
        front=front,
        resume=resume,
        client=client,
        parameters=parameters,
    )


def compare_instances(
    instances: list[Instance],
    methods: Choices | None,
    settings: Budget,
    *,
    runs: int,
    optima: Optima | None,
    stop_at_optimum: bool,
    front: bool,
    resume: str | os.PathLike[str] | None,
    client: Any,
    parameters: Mapping[str, object],
    watcher: Watcher | None = None,
) -> Comparison:
    """`compare` once the problems are read. The limits of `settings` hold for each run."""
    choices = labelled(DEFAULTS["front" if front else "solve"] if methods is None else methods)
    job = "front" if front or asks_for_fronts(choices) else "solve"
    entrants = enter(choices, job, parameters)
    if job == "front":
        import_extra("moocore", "fronts")
        if optima is not None:
            raise InputError("an optimum is a tour's cost, so it does not apply to fronts")
    if stop_at_optimum and optima is None:
        raise InputError("to stop at the optimum, give the optima")
    known = match_optima(optima, instances)
    seeds = range(settings.seed, settings.seed + whole_number(runs, "runs", 1, MOST_RUNS))
    whole_number(len(seeds) * len(instances) * len(entrants), "the number of runs in all", 1, MOST_RUNS)
    whole_number(seeds[-1], "the last seed", 0, 2**63 - 1)

    time_limit = None if settings.time_limit is None else float(settings.time_limit)
    targets = known if stop_at_optimum else {}
    # Seed by seed, so that an interrupted comparison has something in every row.
    trials = [
        Trial(instance, entrant, job, seed, time_limit, settings.iterations, targets.get(instance.name))
        for seed in seeds
        for instance in instances
        for entrant in entrants
    ]
    outcomes, interrupted = _run_all(trials, Journal(resume), settings.threads, client, watcher)
    results = tuple(
        RunResult(problem=trial.instance.name, method=trial.entrant.label, seed=trial.seed, **vars(outcome))
        for index, trial in enumerate(trials)
        if (outcome := outcomes.get(index)) is not None
    )
    proven = {run.problem: run.cost for run in results if run.optimal and run.cost is not None}
    optima_file = optima if isinstance(optima, str | os.PathLike) else None
    comparison = Comparison(
        problems={instance.name: len(instance.problem) for instance in instances},
        methods=tuple(entrant.label for entrant in entrants),
        seeds=seeds,
        runs=results,
        optima=proven | known,
        time_limit=time_limit,
        iterations=settings.iterations,
        interrupted=interrupted,
        _files=(*(instance.problem.file for instance in instances), resume, optima_file),
    )
    if job == "front":
        from tourwright.api.compare.fronts import hypervolumes

        volumes, totals = hypervolumes([(run.problem, run.points) for run in results])
        measured = tuple(
            replace(run, hypervolume=volume) for run, volume in zip(results, volumes, strict=True)
        )
        return replace(comparison, runs=measured, optima=totals, measure="hypervolume")
    return comparison


def _run_all(
    trials: list[Trial], journal: Journal, threads: int, client: Any, watcher: Watcher | None
) -> tuple[dict[int, Outcome], bool]:
    """The outcomes by index, and whether Ctrl-C left some out."""
    outcomes = {index: found for index, trial in enumerate(trials) if (found := journal.find(trial))}
    waiting = [index for index in range(len(trials)) if index not in outcomes]
    jobs = [trials[index] for index in waiting]
    budget = Budget.of(threads=threads)

    def work() -> None:
        for place, outcome in pool.map(run_trial, jobs if client is None else _for_sending(jobs), budget):
            if outcome is not None:
                journal.add(jobs[place], outcome)
                outcomes[waiting[place]] = outcome

    def report(_: Progress | None = None) -> None:
        if watcher is not None:
            watcher(len(outcomes), len(trials))

    report()
    with open_pool(client, threads) as pool:
        interrupted = supervise(work, budget, lambda: Progress(budget.elapsed()), report)
    return outcomes, interrupted


def _for_sending(trials: list[Trial]) -> list[Trial]:
    """Without the users' tables and road maps, which no method reads."""
    instances = {trial.instance.name: trial.instance for trial in trials}
    light = {
        name: replace(instance, problem=replace(instance.problem, table=None, trace=None))
        for name, instance in instances.items()
    }
    return [replace(trial, instance=light[trial.instance.name]) for trial in trials]
