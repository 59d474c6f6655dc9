import numpy as np
import pytest

import tourwright as tw
from support.cycles import random_problem

SIZE = 21_000  # Enough for lanes, a ring of segments, and a first tour along a curve.


@pytest.mark.parametrize("kind", ["plane", "globe", "space", "line"])
@pytest.mark.parametrize("ends", [{}, {"end": SIZE - 1}, {"open": True}])
def test_a_large_search_keeps_the_rules_and_improves(kind, ends):
    problem = random_problem(kind, SIZE, np.random.default_rng(0), fixed=5)
    tour = tw.solve(problem, iterations=2, threads=2, **ends)
    assert sorted(tour.order) == list(range(SIZE))
    turns = np.argsort(tour.order)
    assert all(abs(turns[a] - turns[b]) in (1, SIZE - 1) for a, b in problem.fixed_edges)
    assert tour.order[-1] == ends.get("end", tour.order[-1])
    assert tour.cost < tour.history[0][1]


@pytest.mark.parametrize(("iterations", "most"), [(2, 0.7275), (100, 0.722), (200, 0.7195)])
def test_threads_do_not_change_a_large_tour_which_is_near_the_known_optimum(iterations, most):
    # The optimum of so many uniform points is about 0.715 √n.
    points = np.random.default_rng(1).random((SIZE, 2))
    one, three = (tw.solve(points, iterations=iterations, threads=threads) for threads in (1, 3))
    assert one.order == three.order
    assert one.cost < most * SIZE**0.5


def test_a_warm_start_is_improved():
    points = np.random.default_rng(2).random((SIZE, 2))
    first = tw.solve(points, iterations=2)
    assert tw.solve(points, iterations=10, seed=1, initial=first).cost < first.cost


@pytest.mark.parametrize("size", [500, SIZE])
def test_a_tour_with_no_search_behind_it_says_so(size):
    points = np.random.default_rng(3).random((size, 2))
    searched = tw.solve(points, iterations=1)
    assert "only a first tour" in tw.solve(points, time_limit=0).summary()
    assert "first tour" not in searched.summary() + tw.solve(points, time_limit=0, initial=searched).summary()


@pytest.mark.parametrize("kind", ["twins", "line", "clusters"])
def test_degenerate_points_give_a_short_tour(kind):
    random = np.random.default_rng(3)
    points = random.random((40_000, 2))
    if kind == "twins":
        points, longest = np.floor(points * 4), 16
    elif kind == "line":
        points, longest = points * (1, 0), 2.001
    else:
        points, longest = points * 1e-6 + random.integers(2, size=points.shape), 4.01
    assert tw.solve(points, iterations=1).cost <= longest
