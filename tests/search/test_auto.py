import numpy as np
import pytest
from hypothesis import given, settings

import tourwright as tw
from support import DATA, needs_data, published_optima
from support.cycles import KINDS, NEVER, random_problem, reductions
from tourwright.model.budget import Budget
from tourwright.model.ends import Ends
from tourwright.model.reduction import Reduction
from tourwright.model.tour_run import TourRun
from tourwright.search import auto
from tourwright.search.merging import Merger
from tourwright.search.renumbering import Renumbering
from tourwright.search.small_tours import shorten, shortest_cycle
from tourwright.search.state import SearchState


@pytest.mark.kernels
@settings(max_examples=80)
@given(reductions(15, 16))
def test_the_search_finds_what_the_subset_table_proves(reduction):
    run = TourRun(reduction, Budget.of(iterations=8000, threads=1))
    auto.solve(run)
    optimum = reduction.cycle.length(shortest_cycle(reduction.cycle, NEVER))
    assert run.feasible
    assert run.length == pytest.approx(optimum, abs=reduction.cycle.size * (not reduction.scale.exact))


@pytest.mark.kernels
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"iterations": 0}, {"time_limit": 0.05}])
def test_even_no_time_gives_a_whole_tour(kind, limit):
    problem = random_problem(kind.replace("sparse", "directed"), 400, np.random.default_rng(0), fixed=3)
    tour = tw.solve(problem, end=399, **limit)
    assert sorted(tour.order) == list(range(400))
    assert (tour.order[0], tour.order[-1]) == (0, 399)


@needs_data
@pytest.mark.parametrize(
    "name",
    [
        "att532.tsp",
        "ali535.tsp",
        "brg180.tsp",
        "pa561.tsp",
        "pr1002.tsp",
        "ftv170.atsp",
        "p43.atsp",
        "rbg358.atsp",
    ],
)
def test_published_optima_are_reached(name):
    optimum = published_optima()[name]
    assert tw.solve(tw.read(DATA / "tsplib" / name), iterations=40_000, target=optimum).cost == optimum


@needs_data
def test_a_fixed_edge_is_kept_at_its_own_cost():
    problem = tw.read(DATA / "tsplib" / "linhp318.tsp")
    optimum = published_optima()["linhp318.tsp"] + problem.costs(*problem.fixed_edges[0])
    assert tw.solve(problem, iterations=40_000, target=float(optimum)).cost == optimum


def test_a_grid_is_solved_to_its_known_optimum():
    grid = np.indices((20, 30)).reshape(2, -1).T
    assert tw.solve(grid, iterations=4000).cost == 600


def test_meeting_the_assignment_bound_is_a_proof():
    random = np.random.default_rng(0)
    matrix, hidden = random.integers(5, 100, (200, 200)), random.permutation(200)
    matrix[hidden, np.roll(hidden, -1)] = 4
    tour = tw.solve(tw.Problem.from_matrix(matrix))
    assert (tour.cost, tour.optimal) == (800, True)


def test_a_heuristic_answer_claims_no_proof():
    tour = tw.solve(np.random.default_rng(0).random((60, 2)))
    assert (tour.optimal, tour.lower_bound) == (False, None)


def test_the_one_tour_hidden_among_forbidden_links_is_found():
    random = np.random.default_rng(5)
    allowed, hidden = random.random((300, 300)) < 0.004, random.permutation(300)
    allowed[hidden, np.roll(hidden, 1)] = True
    for links in (allowed, allowed | allowed.T):
        tour = tw.solve(tw.Problem.from_matrix(np.where(links, 1.0, np.inf)), iterations=40_000)
        assert tour.cost == 300


@pytest.mark.parametrize("as_matrix", [False, True])
def test_twins_on_the_way_are_visited_together(as_matrix):
    line = np.random.default_rng(1).permutation(np.repeat(np.arange(20), 3))
    matrix = tw.Problem.from_matrix(np.abs(line[:, None] - line))
    tour = tw.solve(matrix if as_matrix else np.column_stack([line, 0 * line]))
    assert tour.cost == 38
    assert np.count_nonzero(tour.legs) == 20


def test_merging_takes_the_good_half_of_each_tour():
    angles = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    cycle = Reduction(tw.Problem.from_points(np.column_stack([np.cos(angles), np.sin(angles)])), Ends()).cycle
    circle = np.arange(60, dtype=np.int32)
    first, second = circle.copy(), circle.copy()
    first[[5, 9]], second[[35, 39]] = (9, 5), (39, 35)
    merger = Merger(Renumbering(cycle), SearchState(cycle))
    assert cycle.length(merger.merge([first, second], Budget.of())) == cycle.length(circle)


@pytest.mark.kernels
@given(reductions(3, 40))
def test_the_quick_search_restores_fixed_links_that_its_start_lacks(reduction):
    cycle = reduction.cycle
    start = np.random.default_rng(0).permutation(cycle.size).astype(np.int32)
    tour = shorten(cycle, start, kicks=5, seed=0, deadline=NEVER)
    assert cycle.has_fixed_links(tour)
    assert cycle.length(tour) <= cycle.length(start)
