"""`tw.solve` as a programmer meets it. No long limit is waited out: the tested feature cuts it short."""

import math
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import tourwright as tw
from support import DATA, distances, needs_data, published_optima, walk

LONG = 200
POINTS = np.random.default_rng(5).random((400, 2))
LARGE = np.random.default_rng(6).random((5000, 2))


def test_a_tour_has_positions_ids_and_its_true_cost():
    names = [f"stop {number}" for number in range(len(POINTS))]
    tour = tw.solve(tw.Problem.from_points(POINTS, ids=names), iterations=2, seed=3)
    assert sorted(tour.order) == list(range(len(POINTS)))
    assert tour.ids == [names[stop] for stop in tour.order]
    assert tour.cost == pytest.approx(walk(distances(POINTS), tour.order)) == tour.legs.sum()
    assert (tour.optimal, tour.lower_bound, tour.method, tour.seed) == (False, None, "auto", 3)
    costs = [cost for _, cost in tour.history]
    assert costs == sorted(costs, reverse=True) and costs[-1] == tour.cost


def test_with_no_limit_a_circle_is_solved():
    angles = np.random.default_rng(0).permutation(80) * 2 * math.pi / 80
    tour = tw.solve(np.column_stack([np.cos(angles), np.sin(angles)]))
    assert tour.cost == pytest.approx(160 * math.sin(math.pi / 80))


@needs_data
@pytest.mark.parametrize("file", ["berlin52.tsp", "kroA100.tsp", "br17.atsp", "ftv33.atsp"])
def test_published_optima_are_reached(file):
    optimum = published_optima()[file]
    assert tw.solve(tw.read(DATA / "tsplib" / file), target=optimum, time_limit=LONG).cost == optimum


def test_a_bare_array_is_points_and_a_square_one_says_so():
    assert tw.solve([[0, 3], [4, 0]]).cost == 10
    with pytest.raises(tw.InputError, match="from_matrix"):
        tw.solve(np.ones((5, 5)))


def test_the_callers_array_is_left_alone():
    points = POINTS.copy()
    tw.solve(points, iterations=1)
    assert np.array_equal(points, POINTS) and points.flags.writeable


@pytest.mark.parametrize("kind", ["uniform", "clustered", "asymmetric"])
@pytest.mark.parametrize("threads", [1, 3])
def test_the_same_seed_iterations_and_threads_repeat(kind, threads):
    problem = tw.generate(300, kind=kind)
    first, second = (tw.solve(problem, iterations=400, seed=8, threads=threads) for _ in range(2))
    assert first.order == second.order


def test_seeds_differ():
    assert len({tw.solve(LARGE[:1500], iterations=1, seed=seed, threads=1).cost for seed in range(3)}) > 1


def test_no_time_at_all_still_gives_a_tour():
    assert sorted(tw.solve(LARGE, time_limit=0).order) == list(range(len(LARGE)))


def test_the_time_limit_ends_an_endless_search():
    assert tw.solve(LARGE, time_limit=0.2, iterations=10**12).seconds < 60


def test_a_target_stops_the_search():
    target = 0.80 * math.sqrt(len(LARGE))
    tour = tw.solve(LARGE, target=target, time_limit=LONG)
    assert tour.cost <= target and tour.seconds < LONG / 2


@pytest.mark.parametrize("form", [lambda t: t, lambda t: t.order, lambda t: t.ids, lambda t: [*t.order, 0]])
def test_a_warm_start_is_never_made_worse(form):
    good = tw.solve(POINTS, iterations=10, threads=1)
    assert tw.solve(POINTS, initial=form(good), time_limit=0, seed=1).cost <= good.cost


def test_a_bad_warm_start_is_improved():
    assert tw.solve(POINTS, initial=range(len(POINTS)), iterations=1).cost < 20


def test_the_callback_sees_the_best_tour_and_can_stop_the_search():
    seen = []

    def watch(state):
        assert threading.current_thread() is caller
        if state.cost is not None:
            seen.append((state.cost, state.order))
        return len(seen) >= 2

    caller = threading.current_thread()
    tour = tw.solve(LARGE, time_limit=LONG, progress=watch)
    assert tour.seconds < LONG / 2 and not tour.interrupted
    for cost, order in seen:
        assert cost == pytest.approx(tour.problem.cost(order))
    assert seen[-1][1] == tour.order


def test_an_error_in_the_callback_ends_the_search_and_reaches_the_caller():
    before = set(threading.enumerate())
    with pytest.raises(ZeroDivisionError):
        tw.solve(LARGE, time_limit=LONG, progress=lambda _: 1 / 0)
    assert not [thread for thread in set(threading.enumerate()) - before if "tourwright" in thread.name]


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_ctrl_c_returns_the_best_tour():
    script = f"""
import signal, tourwright as tw
signal.signal(signal.SIGINT, signal.default_int_handler)
tour = tw.solve(tw.generate(5000), time_limit={LONG}, progress=lambda state: state.cost and print(flush=True))
print(tour.interrupted, len(set(tour.order)), tour.seconds < {LONG / 2})
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.stdout.read().split() == ["True", "5000", "True"]


def test_two_solves_at_once_give_what_each_gives_alone():
    problems = [tw.generate(500), tw.generate(200, kind="asymmetric")]

    def order(problem):
        return tw.solve(problem, iterations=400, threads=2).order

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(order, problems)) == list(map(order, problems))


def test_one_solve_ends_while_another_goes_on():
    running, release = threading.Event(), threading.Event()

    def watch(_):
        running.set()
        return release.is_set()

    with ThreadPoolExecutor(1) as pool:
        slow = pool.submit(tw.solve, LARGE, time_limit=LONG, threads=1, progress=watch)
        try:
            running.wait(LONG)
            assert tw.solve(POINTS, target=1000).cost < 1000
            assert not slow.done()
        finally:
            release.set()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": math.nan}, "time limit"),
        ({"iterations": 1.5}, "iterations"),
        ({"threads": 0}, "threads"),
        ({"seed": -1}, "seed"),
        ({"target": "short"}, "target"),
        ({"start": 400}, "the start"),
        ({"end": "nowhere"}, "the end 'nowhere'"),
        ({"start": 1, "end": 1, "open": True}, "open path"),
        ({"method": "atuo"}, "did you mean auto"),
        ({"timelimit": 1}, "no parameter 'timelimit'"),
        ({"initial": [0, 1, 1]}, "visits stop '2' 2 times"),
        ({"initial": "best.tour"}, "best.tour: cannot be read"),
        ({"initial": 7}, "initial must be"),
        ({"progress": True}, "progress must be"),
    ],
)
def test_a_wrong_setting_is_named(settings, message):
    with pytest.raises(tw.InputError, match=message):
        tw.solve(POINTS, **settings)


def test_solving_imports_nothing_heavy():
    script = "import sys, tourwright as tw; tw.solve(tw.generate(60), iterations=1); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert not {"scipy", "matplotlib", "pandas", "distributed", "highspy", "typer"} & set(loaded.split())
