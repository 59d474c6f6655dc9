import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tourwright as tw
from support import distances, enumerated_optimum
from tourwright.api import many
from tourwright.cluster.timetable import BUNDLE_STOPS, bundles, timetable


def points(count, seed=0):
    return np.random.default_rng(seed).random((count, 2))


def test_results_come_in_order():
    problems = [points(1 + seed % 7, seed) for seed in range(30)]
    tours = tw.solve_many(iter(problems), threads=3)
    assert [tour.cost for tour in tours] == pytest.approx(
        [enumerated_optimum(distances(p)) for p in problems]
    )
    assert all(tour.optimal and not tour.interrupted for tour in tours)


def test_each_answer_is_that_of_solve():
    problems = [tw.generate(100 + 50 * seed, seed=seed) for seed in range(4)]
    settings = {"iterations": 2, "seed": 4, "start": 2, "end": "9"}
    for problem, tour in zip(problems, tw.solve_many(problems, threads=2, **settings), strict=True):
        assert tour.problem is problem
        assert tour.order == tw.solve(problem, threads=1, **settings).order


def test_bad_problems_do_not_fail_the_rest():
    stranded = tw.Problem.from_matrix([[0, 1, 1], [1, 0, 1], [np.inf, np.inf, 0]])
    results = tw.solve_many([points(5), [], [(0, np.nan)], stranded, points(2), None, points(6)], start=2)
    bad, stuck = tw.InputError, tw.InfeasibleError
    assert list(map(type, results)) == [tw.Tour, bad, bad, stuck, bad, bad, tw.Tour]


def test_no_problems():
    assert tw.solve_many([]) == []


def test_a_stack_of_point_sets():
    assert len(tw.solve_many(np.random.default_rng(0).random((4, 6, 2)))) == 4


@pytest.mark.parametrize("settings", [{"method": "nope"}, {"nope": 1}, {"target": "x"}, {"threads": 0}])
def test_a_wrong_setting_is_raised_once(settings):
    with pytest.raises(tw.InputError):
        tw.solve_many([points(5)], **settings)


@pytest.mark.parametrize("one", ["stops.tsp", tw.generate(5), 5, {"a": (0, 0)}])
def test_one_problem_is_not_a_list(one):
    with pytest.raises(tw.InputError, match="list of problems"):
        tw.solve_many(one)


def test_every_problem_gets_a_tour_however_short_the_limit():
    tours = tw.solve_many([points(100, seed) for seed in range(20)], time_limit=0)
    assert [len(set(tour.order)) for tour in tours] == [100] * 20


def test_one_problem_reaching_the_target_does_not_stop_another():
    near, far = points(200), points(200) * 100
    tours = tw.solve_many([near, far], target=50, iterations=3, threads=1)
    assert tours[1].order == tw.solve(far, iterations=3, threads=1).order
    assert not tours[0].interrupted


@pytest.mark.parametrize(("count", "each"), [(4, 1), (2, 2), (1, 4)])
def test_every_thread_is_put_to_work(monkeypatch, count, each):
    together, find_tour, threads = threading.Barrier(count), many.find_tour, []

    def meet(problem, ends, search, budget, **options):
        together.wait(60)
        threads.append(budget.threads)
        return find_tour(problem, ends, search, budget, **options)

    monkeypatch.setattr(many, "find_tour", meet)
    tw.solve_many([points(20)] * count, threads=4)
    assert threads == [each] * count


@given(st.lists(st.integers(1, 4000), max_size=200), st.integers(1, 8))
def test_bundles_hold_each_problem_once(sizes, workers):
    groups = bundles(dict(enumerate(sizes)), workers)
    assert [index for group in groups for index in group] == list(range(len(sizes)))
    assert all(len(group) == 1 or sum(sizes[index] for index in group) <= BUNDLE_STOPS for group in groups)


def test_small_problems_travel_together():
    assert len(bundles(dict.fromkeys(range(100_000), 30), 4)) == 1000


def test_the_limit_is_shared_by_size():
    assert timetable([100, 100, 100, 100], 2) == [(0, 0.5), (1, 0.5), (2, 1), (3, 1)]
    assert timetable([10, 1000, 10, 20], 2) == [(1, 1), (3, 0.5), (0, 0.5), (2, 1)]


@given(st.lists(st.integers(1, 1000), max_size=30), st.integers(1, 8))
def test_a_timetable_gives_every_problem_time_and_wastes_none(sizes, workers):
    plan = timetable(sizes, workers)
    assert sorted(index for index, _ in plan) == list(range(len(sizes)))
    clocks = [0.0] * workers
    for _, share in plan:
        worker = int(np.argmin(clocks))
        assert share > 0 and clocks[worker] < 1 - 1e-9
        clocks[worker] += share * (1 - clocks[worker])
    assert sum(clocks) == pytest.approx(min(workers, len(sizes)))


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_ctrl_c_keeps_what_there_is():
    script = """
import signal, tourwright as tw
from tourwright.api import many
signal.signal(signal.SIGINT, signal.default_int_handler)
find_tour = many.find_tour
many.find_tour = lambda *given, **more: print(flush=True) or find_tour(*given, **more)
first, second = tw.solve_many([tw.generate(5000), tw.generate(4000)], time_limit=400, threads=1)
print(first.interrupted, len(set(first.order)), type(second).__name__)
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.stdout.read().split() == ["True", "5000", "InfeasibleError"]
