"""The Held-Karp bound: never above the optimum, and near it."""

import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import minimum_spanning_tree

import tourwright as tw
from support import DATA, needs_data, published_optima, tourwright
from support.exact import KINDS, random_costs
from tourwright.exact.ascent import raise_bound
from tourwright.model._kernels import Deadline
from tourwright.model.budget import Budget
from tourwright.model.ends import Ends
from tourwright.model.metrics import METRICS
from tourwright.model.reduction import Reduction
from tourwright.model.tour_run import TourRun
from tourwright.search._kernels import OneTrees

NEVER = Deadline(math.inf)
seeds = st.integers(0, 2**32)


def new_run(problem, start=None, end=None, open=False):
    return TourRun(Reduction(problem, Ends.of(problem, start, end, open)), Budget.of(threads=1))


def bound_of(run, steps):
    raise_bound(run, NEVER, work=steps * run.cycle.size)
    return run.progress().lower_bound


@pytest.mark.kernels
@given(st.sampled_from([*METRICS, "directed"]), st.integers(3, 150), st.booleans(), st.booleans(), seeds)
def test_a_tree_is_the_cheapest_over_all_links(metric, size, is_path, ties, seed):
    rng = np.random.default_rng(seed)
    if metric == "directed":
        problem = tw.Problem.from_matrix(random_costs(metric, size, rng))
    else:
        axes = 3 if "3D" in metric else 2
        points = rng.integers(0, 5, (size, axes)) * 9 if ties else rng.random((size, axes)) ** 3 * 80
        problem = tw.Problem.from_points(points, metric=metric)
    cycle = new_run(problem, open=is_path).cycle
    costs, trees = cycle.costs.matrix().astype(float), OneTrees(cycle.costs)
    penalties = rng.normal(0, costs.mean() * rng.choice([0, 0.05, 1]), cycle.size * (2 - cycle.symmetric))
    weights = costs + penalties[: cycle.size, None] + penalties[-cycle.size :]

    special = max(cycle.hub, 0)
    rest = np.delete(np.arange(cycle.size), special)
    among = np.minimum(weights, weights.T)[np.ix_(rest, rest)]
    spanning = among[minimum_spanning_tree(among - among.min() + 1).nonzero()].sum()
    out, back = np.sort(weights[special, rest]), np.sort(weights[rest, special])
    paid_by_tours = penalties.sum() * (1 + cycle.symmetric)
    expected = spanning + out[0] + back[int(cycle.symmetric)] - paid_by_tours
    for length, surplus in (trees.complete(penalties, 3, NEVER), trees.sparse(penalties)):
        assert length + penalties @ surplus == pytest.approx(expected, abs=1e-10 * np.abs(weights).max())


@pytest.mark.kernels
@given(st.sampled_from(KINDS), st.integers(3, 12), st.sampled_from([None, 1]), st.booleans(), seeds)
def test_the_bound_is_never_above_the_optimum(kind, size, end, open, seed):
    problem = tw.Problem.from_matrix(random_costs(kind, size, np.random.default_rng(seed)))
    try:
        optimum = tw.solve(problem, method="held-karp", end=end, open=open).cost
    except tw.InfeasibleError:
        return
    assert bound_of(new_run(problem, end=end, open=open), 500) <= optimum


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("options", [{}, {"end": 7}, {"open": True}])
def test_the_bound_is_near_the_optimum(threads, options):
    points = np.random.default_rng(3).random((60, 2))
    optimum = tw.solve(points, exact=True, **options).cost
    tour = tw.solve(points, bound=True, iterations=1, threads=threads, **options)
    assert 0.98 * optimum < tour.lower_bound <= optimum * (1 + 1e-9)


def test_distant_clusters_do_not_weaken_it():
    rng = np.random.default_rng(0)
    points = rng.random((60, 2)) / 30 + np.repeat([(0, 0), (1, 0), (2, 0), (3, 0.5)], 15, axis=0)
    optimum = tw.solve(points, exact=True).cost
    assert 0.99 * optimum < bound_of(new_run(tw.Problem.from_points(points)), 10_000) <= optimum


def test_a_bound_that_meets_the_tour_proves_it():
    angles = np.linspace(0, 2 * np.pi, 50, endpoint=False)
    assert tw.solve(np.column_stack([np.cos(angles), np.sin(angles)]), bound=True, iterations=1).optimal


def test_many_points_need_no_matrix():
    # The shortest tour of n random points in the unit square tends to 0.7124 sqrt(n).
    run = new_run(tw.Problem.from_points(np.random.default_rng(0).random((20_000, 2))))
    assert 0.69 < bound_of(run, 30) / math.sqrt(20_000) < 0.72


def test_many_stops_at_few_addresses():
    points = np.random.default_rng(0).integers(0, 2, (30_000, 2))
    assert 3 - 1e-6 < bound_of(new_run(tw.Problem.from_points(points)), 30) <= 4


def test_the_summary_says_how_far_from_optimal(tmp_path):
    np.savetxt(
        tmp_path / "stops.csv", np.random.default_rng(1).random((99, 2)), "%f", ",", header="x,y", comments=""
    )
    result = tourwright("solve", tmp_path / "stops.csv", "--bound", "--iterations", 1)
    assert re.search(r"at most \d\.\d+% above optimal", result.stdout)


@needs_data
@pytest.mark.parametrize(
    "file", [file for file in published_optima() if not re.search(r"\d{4}(?<!1000)", file)]
)
def test_no_published_optimum_is_below_the_bound(file):
    problem = tw.read(DATA / "tsplib" / file)
    # For linhp318, the published value leaves out the fixed edge.
    optimum = published_optima()[file] + problem.costs(*problem.fixed_edges.T).sum()
    assert 0 < bound_of(new_run(problem), 500) <= optimum


def test_directed_costs_full_of_ties_do_not_weaken_it():
    # Any node can be left for free, but only for one of five others.
    costs = np.random.default_rng(0).integers(10, 30, (80, 80))
    costs[:, :5] = 0
    problem = tw.Problem.from_matrix(costs)
    optimum = tw.solve(problem, exact=True).cost
    assert 0.98 * optimum < bound_of(new_run(problem), 500) <= optimum
