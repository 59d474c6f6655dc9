"""The sanitizer build also compares every move's price with its effect, so these tests check that there."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import minimum_spanning_tree

import tourwright as tw
from support import distances
from support.cycles import NEVER, random_problem, reductions
from tourwright.model._kernels import Deadline
from tourwright.model.ends import Ends
from tourwright.model.reduction import Reduction
from tourwright.search import _kernels
from tourwright.search.reduced_costs import Ascent, assign, with_penalties
from tourwright.search.state import SearchState

pytestmark = pytest.mark.kernels


def candidates_of(cycle, count, per_quadrant, mutual=0):
    return _kernels.Candidates(
        cycle.costs, _kernels.nearest(cycle.costs, count, per_quadrant, 2, NEVER), mutual
    )


def cycle_of(points):
    return Reduction(tw.Problem.from_points(points), Ends()).cycle


@pytest.mark.parametrize("axes", [2, 3])
@pytest.mark.parametrize("size", [2, 7, 11, 500])
def test_candidates_are_the_nearest_points(size, axes):
    points = np.random.default_rng(size).normal(size=(size, axes)) ** 3
    candidates = candidates_of(cycle_of(points), 6, 0)
    expected = distances(points).argsort(axis=1)[:, 1:7]
    assert [candidates.of(node).tolist() for node in range(size)] == expected.tolist()


def test_candidates_include_the_nearest_in_each_quadrant():
    random = np.random.default_rng(0)
    points = random.normal(size=(300, 2)) + 100 * random.integers(3, size=(300, 2))
    candidates, apart = candidates_of(cycle_of(points), 3, 1), distances(points)
    for node, signs in itertools.product(range(300), itertools.product((-1, 1), repeat=2)):
        inside = np.flatnonzero((np.sign(points - points[node]) == signs).all(axis=1))
        assert len(inside) == 0 or inside[apart[node, inside].argmin()] in candidates.of(node)


def test_mutual_candidates_list_each_other():
    cycle = cycle_of(np.random.default_rng(1).random((200, 2)))
    candidates = candidates_of(cycle, 4, 0, mutual=50)
    assert all(node in candidates.of(other) for node in range(200) for other in candidates.of(node).tolist())


def test_the_curve_is_a_fair_tour():
    points = np.random.default_rng(2).random((5000, 2))
    order = _kernels.curve_order(cycle_of(points).costs)
    assert sorted(order) == list(range(5000))
    assert tw.Problem.from_points(points).cost(order) < 1.1 * np.sqrt(5000)


@settings(max_examples=200)
@given(reductions(3, 70), st.integers(1, 25))
def test_local_search_keeps_the_rules_and_never_lengthens(reduction, depth):
    state = SearchState(reduction.cycle)
    start = state.greedy()
    assert reduction.cycle.has_fixed_links(start)
    state.descend(start, NEVER, depth)
    descended = state.length
    state.kick(60, depth, NEVER)
    assert reduction.cycle.length(state.best) <= descended <= reduction.cycle.length(start)
    assert reduction.cycle.has_fixed_links(state.best)


def test_a_local_optimum_has_no_two_opt_or_or_opt_move_left():
    points = np.random.default_rng(3).random((40, 2))
    cycle, apart = cycle_of(points), distances(points)
    everything, tour = candidates_of(cycle, 39, 0), np.arange(40, dtype=np.int32)
    for _ in range(10):
        tour = _kernels.chained_search(
            cycle.costs,
            everything,
            tour,
            descend=True,
            depth=1,
            kicks=0,
            long_share=0,
            target=0,
            seed=0,
            threads=1,
            deadline=NEVER,
        )
    stops, length = tour.tolist(), apart[tour, np.roll(tour, 1)].sum()
    for i, j, k in itertools.combinations(range(41), 3):
        a, b, c = stops[i:j], stops[j:k], stops[k:] + stops[:i]
        for other in (a[::-1] + b + c, b + a + c, b[::-1] + a + c, b + a[::-1] + c):
            assert apart[other, np.roll(other, 1)].sum() > length - 1e-9


@settings(max_examples=150)
@given(reductions(3, 90), st.sampled_from([0, 0.1, 1]), st.sampled_from([1, 1000]), st.sampled_from([0, 5]))
def test_breeding_keeps_valid_tours_and_true_lengths(reduction, share, scan_limit, patience):
    cycle, state = reduction.cycle, SearchState(reduction.cycle)
    population = _kernels.Population(cycle.costs, state.candidates, 2, 0, 2)
    population.grow(
        6, state.candidates, noise=20, guide=state.guide, depth=1, kicks=1, enough=NEVER, deadline=NEVER
    )
    for _ in range(4):
        before = population.lengths()
        population.breed(share=share, scan_limit=scan_limit, patience=patience, deadline=NEVER)
        assert (population.lengths() <= before).all()
    for index, length in enumerate(population.lengths()):
        assert cycle.length(population.tour(index)) == length
        assert cycle.has_fixed_links(population.tour(index))


def test_breeding_does_not_depend_on_the_number_of_threads():
    state = SearchState(cycle_of(np.random.default_rng(4).random((400, 2))))
    outcomes = []
    for threads in (1, 2, 5):
        population = _kernels.Population(state.cycle.costs, state.candidates, 3, 7, threads)
        population.grow(
            10, state.candidates, noise=2, guide=state.guide, depth=2, kicks=0, enough=NEVER, deadline=NEVER
        )
        seeded = population.lengths().mean()
        for _ in range(5):
            population.breed(share=0.1, scan_limit=1000, patience=5, deadline=NEVER)
        assert population.lengths().mean() < seeded
        outcomes.append([population.tour(index).tolist() for index in range(10)])
    assert outcomes[0] == outcomes[1] == outcomes[2]


@given(
    st.sampled_from(["directed", "ties", "sparse"]), st.integers(3, 70), st.integers(0, 5), st.integers(0, 99)
)
def test_repricing_takes_off_exactly_the_cheapest_assignment(kind, size, fixed, seed):
    random = np.random.default_rng(seed)
    cycle = Reduction(random_problem(kind, size, random, fixed), Ends(0, None, closed=seed % 2 == 0)).cycle
    if cycle.symmetric:
        return
    costs = cycle.costs.matrix().astype(float)
    np.fill_diagonal(costs, np.inf)
    assigned = assign(cycle, NEVER)
    assert assigned.length == pytest.approx(costs[linear_sum_assignment(costs)].sum(), rel=1e-12)
    assert assigned.cycle.costs.matrix().min() == assigned.cycle.penalised(assigned.length) == 0


def test_an_assignment_that_is_cut_short_gives_no_bound():
    cycle = Reduction(random_problem("directed", 40, np.random.default_rng(0)), Ends()).cycle
    assigned = assign(cycle, Deadline(0))
    assert (assigned.length, assigned.cycle.costs.matrix().min()) == (None, 0)


@given(reductions(3, 40), st.sampled_from([1, 1e6, 1e30]))
def test_penalties_change_every_tour_alike(reduction, size):
    cycle, random = reduction.cycle, np.random.default_rng(0)
    changed = with_penalties(cycle, random.normal(0, size, cycle.size * (2 - cycle.symmetric)))
    for tour in (random.permutation(cycle.size).astype(np.int32) for _ in range(3)):
        assert changed.length(tour) == changed.penalised(cycle.length(tour))


def test_alpha_nearness_is_what_a_link_adds_to_the_cheapest_tree():
    points = np.random.default_rng(5).random((30, 2))
    cycle, apart = cycle_of(points), distances(points)[1:, 1:]
    everything = _kernels.nearest(cycle.costs, 29, 0, 1, NEVER)
    lists = Ascent(cycle, everything, np.arange(30, dtype=np.int32)).alpha_nearest(29)

    def forced(a, b):
        costs = apart.copy()
        costs[a, b] = costs[b, a] = 1e-7
        return minimum_spanning_tree(costs).sum() + apart[a, b]

    for node in range(1, 30):
        trees = [forced(node - 1, other - 1) for other in lists[node] if other > 0]
        assert len(trees) == 28
        assert np.diff(trees).min() > -1e-6


def test_a_matrix_gets_bridges_between_its_clusters():
    random = np.random.default_rng(6)
    islands = np.arange(120) % 4
    points = random.random((120, 2)) + 100 * np.array([[0, 0], [1, 0], [0, 2], [-1, -1]])[islands]
    cycle = Reduction(tw.Problem.from_matrix(distances(points)), Ends()).cycle
    lists = _kernels.nearest(cycle.costs, 5, 1, 1, NEVER)
    assert (islands[lists[:, :5]] == islands[:, None]).all()
    assert {islands[other] for other in lists[islands == 0].ravel() if other >= 0} == {0, 1, 2, 3}


def test_bad_arguments_are_refused():
    cycle, other = cycle_of(np.eye(3)[:, :2].repeat(2, axis=0) + np.arange(6)[:, None]), cycle_of(np.eye(3))
    state, tour = SearchState(cycle), np.arange(6, dtype=np.int32)
    population = _kernels.Population(cycle.costs, state.candidates, 3, 0, 1)
    for call in (
        lambda: state.descend(tour[:5], NEVER),
        lambda: state.descend(tour + 1, NEVER),
        lambda: state.descend(tour, NEVER, depth=1000),
        lambda: state.candidates.of(6),
        lambda: population.add(tour * 0),
        lambda: _kernels.greedy_tour(other.costs, state.candidates, state.guide),
        lambda: _kernels.greedy_tour(cycle.costs, state.candidates, tour + 9),
        lambda: candidates_of(cycle, 0, 0),
        lambda: _kernels.Candidates(cycle.costs, tour[:, None] + 1),
        lambda: _kernels.OneTrees(cycle.costs).remember(tour[:5, None]),
        lambda: replace(cycle, penalties=np.full(6, 2**61)).costs,
    ):
        with pytest.raises(ValueError):
            call()
    with pytest.raises(IndexError):
        population.tour(0)
