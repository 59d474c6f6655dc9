"""The four exact methods against enumeration, and against each other."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tourwright as tw
from support import enumerated_optimum, walk
from support.exact import KINDS, petersen, random_costs

pytestmark = pytest.mark.kernels

METHODS = ("brute-force", "held-karp", "branch-and-bound", "branch-and-cut")
SHAPES = (
    {},
    {"start": 2},
    {"start": 1, "end": 0},
    {"start": 1, "open": True},
    {"end": 2, "open": True},
    {"open": True},
)
seeds = st.integers(0, 2**32)


def optimum(problem, method, **options):
    """The proven cost, which is infinite if no tour exists."""
    try:
        tour = tw.solve(problem, method=method, threads=1, **options)
    except tw.InfeasibleError as error:
        assert error.proven
        return math.inf
    assert tour.optimal
    assert tour.lower_bound == tour.cost
    assert sorted(tour.order) == list(range(len(problem)))
    return tour.cost


@pytest.fixture
def poor_start(monkeypatch):
    """Takes the heuristics away, which would otherwise leave a proof nothing to find."""

    def unchanged(cycle, tour=None, **_):
        return np.arange(cycle.size, dtype=np.int32) if tour is None else tour

    monkeypatch.setattr("tourwright.exact.first_tour.shorten", unchanged)
    monkeypatch.setattr("tourwright.exact.branch_and_cut.shorten", unchanged)


@settings(max_examples=80)
@given(st.sampled_from(KINDS), st.integers(3, 7), st.sampled_from(SHAPES), seeds)
def test_each_method_matches_enumeration(poor_start, kind, size, shape, seed):
    costs = random_costs(kind, size, np.random.default_rng(seed))
    closed = not {"end", "open"} & set(shape)
    expected = enumerated_optimum(costs, shape.get("start", 0 if closed else None), shape.get("end"), closed)
    for method in METHODS:
        assert optimum(tw.Problem.from_matrix(costs), method, **shape) == pytest.approx(expected, rel=1e-9)


@settings(max_examples=80)
@given(st.sampled_from(KINDS), st.integers(8, 16), st.sampled_from(SHAPES), seeds)
def test_the_methods_agree(poor_start, kind, size, shape, seed):
    problem = tw.Problem.from_matrix(random_costs(kind, size, np.random.default_rng(seed)))
    costs = [optimum(problem, method, **shape) for method in METHODS[size > 10 :]]
    assert costs == pytest.approx([costs[0]] * len(costs), rel=1e-9)


@settings(max_examples=16)
@given(st.sampled_from(KINDS), st.integers(22, 28), seeds)
def test_the_two_searches_agree_past_the_table(poor_start, kind, size, seed):
    problem = tw.Problem.from_matrix(random_costs(kind, size, np.random.default_rng(seed)))
    assert optimum(problem, "branch-and-cut") == pytest.approx(optimum(problem, "branch-and-bound"), rel=1e-9)


@settings(max_examples=25)
@given(st.sampled_from(["plane", "directed", "sparse"]), seeds)
def test_fixed_links_are_kept_by_the_best_tour_and_the_worst(poor_start, kind, seed):
    costs = random_costs(kind, 7, np.random.default_rng(seed))
    problem = tw.Problem.from_matrix(costs, fixed_edges=[(1, 4), (4, 2), (5, 6)])
    lengths = []
    for rest in itertools.permutations(range(1, 7)):
        links = set(itertools.pairwise([0, *rest, 0]))
        links |= {link[::-1] for link in links} if problem.symmetric else set()
        if {(1, 4), (4, 2), (5, 6)} <= links and (length := walk(costs, [0, *rest])) < math.inf:
            lengths.append(length)
    for method in METHODS:
        assert optimum(problem, method) == pytest.approx(min(lengths, default=math.inf), rel=1e-9)
    if lengths:
        assert tw.solve(problem, method="brute-force").details["worst_cost"] == pytest.approx(max(lengths))


@pytest.mark.parametrize("method", METHODS)
def test_a_graph_with_no_tour_ends_in_a_proof(method):
    assert optimum(tw.Problem.from_matrix(petersen()), method) == math.inf
    assert optimum(tw.Problem.from_matrix(petersen()), method, open=True) == 9


def test_a_larger_graph_with_no_tour_ends_in_a_proof():
    assert optimum(tw.Problem.from_matrix(petersen(11)), "branch-and-cut") == math.inf
    assert optimum(tw.Problem.from_matrix(petersen(12)), "branch-and-cut") == 24


@pytest.mark.parametrize("method", METHODS[2:])
@pytest.mark.parametrize("large", [1e6, 1e9])
def test_whole_costs_are_exact_to_the_last_unit(poor_start, method, large):
    rng = np.random.default_rng(5)
    costs = rng.integers(0, 9, (14, 14)) + large * rng.integers(1, 4, (14, 1))
    problem = tw.Problem.from_matrix(costs)
    assert optimum(problem, method) == optimum(problem, "held-karp")


@pytest.mark.parametrize("method", METHODS[2:])
def test_a_huge_stand_in_for_no_link_costs_no_precision(poor_start, method):
    costs = random_costs("directed floats", 14, np.random.default_rng(1))
    costs[costs > 0.7] = 1e18
    problem = tw.Problem.from_matrix(costs)
    assert optimum(problem, method) == pytest.approx(optimum(problem, "held-karp"), rel=1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_a_start_that_is_a_billion_times_too_dear(poor_start, seed):
    rng = np.random.default_rng(seed)
    costs = random_costs("directed", 12, rng) * np.where(rng.random((12, 12)) < 0.5, 1e11, 1)
    problem = tw.Problem.from_matrix(costs)
    assert optimum(problem, "branch-and-cut") == optimum(problem, "held-karp")
