"""How `solve` and `solve_many` use the cores, and what a cluster's jobs cost in time and bytes."""

import argparse
import pickle
import time
from collections.abc import Iterator

import numpy as np
from common import gap, print_table

import tourwright as tw
from tourwright.api import many
from tourwright.cluster.pools import open_pool
from tourwright.cluster.portable import portable
from tourwright.cluster.searches import MERGING_SHARE, Search, spread
from tourwright.cluster.timetable import BUNDLE_STOPS
from tourwright.model import options
from tourwright.model.budget import Budget
from tourwright.model.ends import Ends
from tourwright.model.reduction import Reduction
from tourwright.model.tour_run import TourRun

SEEDS = range(3)


def cores() -> None:
    rows = []
    for stops, count in ((10, 4000), (30, 300), (100, 48), (300, 8)):
        problems = [tw.generate(stops, seed=seed) for seed in range(count)]
        tw.solve_many(problems[:2])
        rates, busy = [], 0.0
        for threads in (1, 2):
            started, spent = time.perf_counter(), time.process_time()
            tw.solve_many(problems, threads=threads)
            seconds = time.perf_counter() - started
            rates.append(count / seconds)
            busy = (time.process_time() - spent) / seconds
        rows.append([stops, count, *rates, rates[1] / rates[0], busy])
    print_table(
        ["stops", "problems", "a second, 1 thread", "a second, 2 threads", "speed-up", "cores busy"], rows
    )


def threads() -> None:
    """Counted work gives the same tour on any number of threads, so the times are to equal quality."""
    rows = []
    for stops, iterations in ((1000, 4000), (5000, 2000), (20_000, 640)):
        problem = tw.generate(stops)
        one, two = (tw.solve(problem, iterations=iterations, threads=count) for count in (1, 2))
        rows.append(
            [stops, iterations, one.cost == two.cost, one.seconds, two.seconds, two.seconds / one.seconds]
        )
    print_table(
        ["stops", "iterations", "same cost", "seconds, 1 thread", "seconds, 2 threads", "ratio"], rows
    )


def answer_nothing(job: bytes, budget: Budget) -> None:
    pass


def overhead() -> None:
    from distributed import LocalCluster

    rows = []
    local = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with local, open_pool(local.scheduler_address, 1) as pool:
        for size, count in ((1000, 500), (100_000, 300), (8_000_000, 20)):
            started, spent = time.perf_counter(), time.process_time()
            list(pool.map(answer_nothing, [bytes(size)] * count, Budget.of()))
            seconds = (time.perf_counter() - started, time.process_time() - spent)
            rows.append([size // 1000, count, *(1000 * total / count for total in seconds)])
        points, spent = np.random.default_rng(0).random((5000, 30, 2)), time.process_time()
        tw.solve_many(points, iterations=0, client=local.scheduler_address)
        each = 1000 * (time.process_time() - spent) / len(points)
    print(f"solve_many of 30-stop arrays: {each:.3f} processor ms a problem, caller and scheduler\n")
    print_table(["kB a job", "empty jobs", "wall ms a job", "processor ms a job, caller and scheduler"], rows)


class InTurn:
    """A pool whose jobs were run here beforehand, each with the time that it would have had."""

    def __init__(self, tours: np.ndarray) -> None:
        self.tours, self.workers = tours, len(tours)

    def map(self, work: object, jobs: object, budget: Budget) -> Iterator[tuple[int, np.ndarray]]:
        return enumerate(self.tours)


def workers() -> None:
    """What a cluster would give if each worker had a core of its own, leaving out the network."""
    rows = []
    for stops, limit in ((20_000, 3), (300_000, 8)):
        problem, searching = tw.generate(stops, kind="clustered"), (1 - MERGING_SHARE) * limit
        alone = np.mean([tw.solve(problem, time_limit=limit, seed=seed).cost for seed in SEEDS])
        tours = [
            tw.solve(problem, time_limit=searching, threads=1, seed=seed).positions for seed in range(11, 19)
        ]
        rows.append([stops, limit])
        for count in (1, 2, 8):
            costs = []
            for seed in SEEDS:
                run = TourRun(Reduction(problem, Ends()), Budget.of(time_limit=limit, seed=seed))
                spread(run, InTurn(np.roll(tours, -count * seed, axis=0)[:count]))
                costs.append(run.result("auto").cost)
            rows[-1].append(gap(np.mean(costs), alone))
    print("Percent above this machine alone\n")
    print_table(["stops", "limit", "1 worker", "2 workers", "8 workers"], rows)


def _kilobytes(value: object) -> float:
    return len(pickle.dumps(value)) / 1000


def sizes() -> None:
    rows = []
    for stops in (10, 30, 100, 1000):
        tasks = [(portable(tw.generate(stops, seed=seed)), Ends()) for seed in range(BUNDLE_STOPS // stops)]
        job, started = many.Job(tasks, options.Search(), 1, 1, None), time.process_time()
        outcome = many.solve_job(job, Budget.of(threads=1))
        title, seconds = (
            f"solve_many, {len(tasks)} problems of {stops:,} points",
            time.process_time() - started,
        )
        rows.append([title, _kilobytes(job), _kilobytes(outcome), seconds])

    for name, problem in (("points", tw.generate(10_000)), ("matrix", tw.generate(1000, kind="asymmetric"))):
        job, tour = (
            Search(portable(problem), Ends(), 0, None, None),
            tw.solve(problem, time_limit=0).positions,
        )
        title = f"search, {len(problem):,} stops, {name}"
        rows.append([title, _kilobytes(job), _kilobytes(tour), "the limit"])
    print_table(["job", "kB out", "kB back", "processor seconds"], rows)


if __name__ == "__main__":
    parts = {"cores": cores, "threads": threads, "overhead": overhead, "sizes": sizes, "workers": workers}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=parts)
    for part in parser.parse_args().parts:
        parts[part]()
