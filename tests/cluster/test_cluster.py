"""Against a real scheduler and worker processes."""

import json
import os
import socket
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import tourwright as tw
from support import distances, tourwright, walk
from support.cluster import Cluster, describe, fail, wait_for_file
from support.waiting import wait_until
from tourwright.cluster import connection as connecting
from tourwright.cluster import dask_pool
from tourwright.cluster.pools import open_pool
from tourwright.model.budget import Budget

# One process runs this file, so that it starts one cluster.
pytestmark = pytest.mark.xdist_group("cluster")


@pytest.fixture(scope="module")
def shared_cluster(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("cluster")) as running:
        yield running


@pytest.fixture
def cluster(shared_cluster):
    return shared_cluster.grow_to(2)


@pytest.fixture
def background():
    with ThreadPoolExecutor(1) as thread:
        yield thread.submit


def points(count, seed=0):
    return np.random.default_rng(seed).random((count, 2))


def started(folder):
    return {int(file.stem) for file in folder.glob("*.started")}


def assert_valid(tour, stops):
    assert sorted(tour.order) == list(range(len(stops)))
    legs = np.linalg.norm(stops[tour.order] - stops[np.roll(tour.order, -1)], axis=1)
    assert tour.cost == pytest.approx(legs.sum())


def test_jobs_run_on_the_workers_with_the_budget_and_one_thread(cluster):
    # A tuple that starts with a function is one of Dask's own ways to write a task.
    jobs = [*range(20), (len, "abc")]
    with open_pool(cluster.client, 4) as pool:
        outcomes = dict(pool.map(describe, jobs, Budget.of(seed=7, iterations=9, threads=4)))
    assert pool.workers == 2
    assert [outcomes[index][0] for index in range(len(jobs))] == jobs
    assert {outcome[1] for outcome in outcomes.values()} <= set(cluster.workers)
    assert {outcome[2:] for outcome in outcomes.values()} == {(1, 7, 9, None)}
    assert cluster.client.status == "running"


def test_a_job_gets_only_the_time_that_is_left(cluster):
    budget = Budget.of(time_limit=1000)
    with open_pool(cluster.address, 1) as pool:
        [(_, outcome)] = pool.map(describe, [0], budget)
    assert budget.remaining() - 5 < outcome[-1] < 1005


def test_a_jobs_error_reaches_the_caller(cluster):
    error = tw.InputError("wrong", file="a.tsp", line=3)
    with open_pool(cluster.client, 1) as pool, pytest.raises(tw.InputError, match="line 3: wrong") as raised:
        list(pool.map(fail, [error], Budget.of()))
    assert raised.value.line == 3


def test_stopping_the_budget_stops_the_workers(cluster, background, tmp_path):
    budget = Budget.of(time_limit=600)
    with open_pool(cluster.client, 1) as pool:
        outcomes = background(list, pool.map(wait_for_file, [tmp_path] * 50, budget))
        [pid, *_] = wait_until(lambda: started(tmp_path))
        budget.stop()
        assert len(outcomes.result()) < 50
    assert wait_until((tmp_path / f"{pid}.ended").exists)


def test_solve_many_gives_what_one_machine_gives(cluster):
    stranded = tw.Problem.from_matrix([[0, 1, 1], [1, 0, 1], [np.inf, np.inf, 0]], ids=["a", "b", "c"])
    problems = [tw.generate(60), "no stops", stranded, tw.generate(40, kind="asymmetric")]
    there = tw.solve_many(problems, iterations=20, client=cluster.client)
    here = tw.solve_many(problems, iterations=20, threads=1)
    for index in (0, 3):
        assert there[index].order == here[index].order
        assert there[index].problem is problems[index]
    assert isinstance(there[1], tw.InputError)
    assert there[2].proven and "'c'" in str(there[2])


def test_solve_many_answers_everything_when_time_is_already_up(cluster):
    problems = [points(30, seed) for seed in range(12)]
    for tour, stops in zip(
        tw.solve_many(problems, time_limit=0, client=cluster.client), problems, strict=True
    ):
        assert_valid(tour, stops)
        assert not tour.interrupted


def test_independent_searches_are_merged_and_repeat(cluster):
    stops = points(300)
    settings = {"iterations": 100, "threads": 1, "start": 5, "end": 9}
    first, second = (tw.solve(stops, client=cluster.client, **settings) for _ in range(2))
    assert first.details["searches"] == 3
    assert first.order == second.order
    assert (first.order[0], first.order[-1], sorted(first.order)) == (5, 9, list(range(300)))
    assert first.cost == pytest.approx(walk(distances(stops), first.order, closed=False))
    assert first.cost <= tw.solve(stops, **settings).cost


def test_workers_improve_on_what_one_machine_finds(cluster):
    stops = points(25_000)
    together, alone = (tw.solve(stops, iterations=1, client=client) for client in (cluster.client, None))
    assert sorted(together.order) == list(range(25_000))
    assert together.cost < 0.999 * alone.cost


def test_the_scheduler_flag(cluster, tmp_path):
    file = tmp_path / "stops.tsp"
    tourwright("generate", 100, "-o", file)
    ran = tourwright("solve", file, "--scheduler", cluster.address, "--iterations", 2, "--json")
    assert (ran.returncode, ran.stderr) == (0, "")
    assert json.loads(ran.stdout)["details"]["searches"] == 3


def test_a_killed_workers_job_is_repeated_by_another(cluster, background, tmp_path):
    with open_pool(cluster.client, 1) as pool:
        outcomes = background(dict, pool.map(wait_for_file, [tmp_path] * 6, Budget.of(time_limit=600)))
        [victim, *_] = wait_until(lambda: started(tmp_path))
        cluster.kill(victim)
        (tmp_path / "go").touch()
        [survivor] = cluster.workers
        assert outcomes.result() == dict.fromkeys(range(6), survivor)


def test_a_valid_tour_arrives_when_a_worker_is_killed_mid_run(cluster, background):
    stops = points(3000)
    killed = []
    tour = background(
        tw.solve, stops, time_limit=600, threads=1, client=cluster.client, progress=lambda _: bool(killed)
    )
    try:
        cluster.kill_a_busy_worker()
        wait_until(lambda: len(cluster.client.nthreads()) == 1)
    finally:
        killed.append(True)
    assert_valid(tour.result(), stops)


def test_every_problem_is_solved_when_a_worker_is_killed_mid_run(cluster, background):
    problems = [points(400, seed) for seed in range(5)]
    tours = background(tw.solve_many, problems, iterations=2000, client=cluster.client)
    cluster.kill_a_busy_worker()
    for tour, stops in zip(tours.result(), problems, strict=True):
        assert_valid(tour, stops)


def test_jobs_run_here_when_every_worker_is_lost(shared_cluster, background, tmp_path, monkeypatch):
    monkeypatch.setattr(dask_pool, "DESERTED_SECONDS", 0.1)
    monkeypatch.setattr(connecting, "FIRST_WORKER_SECONDS", 0.1)
    cluster = shared_cluster.grow_to(len(shared_cluster.workers) or 1)
    with open_pool(cluster.client, 1) as pool, pytest.warns(UserWarning, match="running on this machine"):
        outcomes = background(dict, pool.map(wait_for_file, [tmp_path] * 9, Budget.of(time_limit=600)))
        wait_until(lambda: started(tmp_path))
        for pid in list(cluster.workers):
            cluster.kill(pid)
        (tmp_path / "go").touch()
        assert outcomes.result() == dict.fromkeys(range(9), os.getpid())
    with pytest.raises(tw.InputError, match="has no workers"):
        tw.solve(points(50), client=cluster.client)


def test_jobs_run_here_when_the_scheduler_is_lost(background, tmp_path):
    warning = pytest.warns(UserWarning, match="running on this machine")
    with Cluster(tmp_path) as own, open_pool(own.grow_to(1).address, 1) as pool, warning:
        outcomes = background(dict, pool.map(wait_for_file, [tmp_path] * 9, Budget.of(time_limit=600)))
        wait_until(lambda: started(tmp_path))
        own.scheduler.kill()
        own.scheduler.wait()
        (tmp_path / "go").touch()
        assert outcomes.result() == dict.fromkeys(range(9), os.getpid())


def test_without_dask_the_error_says_how_to_install_it(monkeypatch):
    monkeypatch.delitem(sys.modules, dask_pool.__name__)
    for name in ("dask", "distributed"):
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(tw.MissingExtraError, match=r"tourwright\[cluster\]"):
        tw.solve(points(50), client=object())


def test_an_address_with_no_scheduler(monkeypatch):
    monkeypatch.setattr(connecting, "CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(tw.InputError, match="no Dask scheduler answers"):
            tw.solve(points(50), client=f"tcp://127.0.0.1:{silent.getsockname()[1]}")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"client": 8786}, "must be a dask"),
        ({"client": ""}, "must be a dask"),
        ({"client": object(), "exact": True}, "only the default method"),
    ],
)
def test_wrong_use_of_a_client(settings, message):
    with pytest.raises(tw.InputError, match=message):
        tw.solve(points(50), **settings)
