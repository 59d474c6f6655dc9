"""What a user sees of the exact methods."""

import json
import math
import signal
import subprocess
import sys

import numpy as np
import pytest

import tourwright as tw
from support import DATA, distances, enumerated_optimum, needs_data, published_optima, tourwright, walk
from tourwright.exact import relaxation, simplex
from tourwright.exact.sizes import MOST_STOPS

METHODS = tuple(MOST_STOPS)
# Silva 2017, "An alternative algorithm to create a route optimized for the TSP", tables 1 and 4.
FIVE = [(268, 114), (313, 138), (521, 234), (45, 382), (989, 40)]
TEN = [
    *((753, 331), (859, 90), (489, 368), (497, 141), (758, 733)),
    *((780, 754), (993, 725), (289, 75), (201, 441), (162, 340)),
]


def scattered(size, seed=0):
    return np.random.default_rng(seed).random((size, 2))


def grid(rows, columns):
    return np.indices((rows, columns)).reshape(2, -1).T


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("cities", "best"), [(FIVE, 2087.805), (TEN, 2706.449)])
def test_the_published_examples(method, cities, best):
    tour = tw.solve(cities, method=method)
    assert (round(tour.cost, 3), tour.optimal, tour.method) == (best, True, method)


@pytest.mark.parametrize(("cities", "worst"), [(FIVE, 2600.367), (TEN, 6850.116)])
def test_brute_force_reports_the_worst_tour(cities, worst):
    details = tw.solve(cities, method="brute-force").details
    order = [int(stop) - 1 for stop in details["worst_order"]]
    assert details["worst_cost"] == pytest.approx(worst, abs=1e-3)
    assert walk(distances(cities), order) == pytest.approx(details["worst_cost"])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-6, 0), (1e12, 0), (1, 1e9)])
def test_a_grid_at_any_scale(method, scale, shift):
    tour = tw.solve(grid(3, 3) * scale + shift, method=method)
    assert tour.optimal
    assert tour.cost == pytest.approx((8 + math.sqrt(2)) * scale, rel=1e-12)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("size", [1, 2, 3, 9])
def test_stops_at_one_point(method, size):
    for options in ({}, {"open": True}):
        tour = tw.solve(np.ones((size, 2)), method=method, **options)
        assert (tour.cost, tour.optimal) == (0, True)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("direction", [(1, 0), (1, 1), (3, 7), (0.1, 0.7)])
@pytest.mark.parametrize("steps", [(0, 1, 1, 3, 1, 1), (0, 2, 5, 2, 2, 2), (0, 4, 1, 1, 1, 1)])
def test_stops_at_one_address_are_visited_together(method, direction, steps):
    tour = tw.solve(np.outer(steps, direction), method=method)
    places = [place for place, stop in enumerate(tour.order) if steps.count(steps[stop]) == 4]
    assert tour.optimal
    assert places[-1] - places[0] == 3


@pytest.mark.parametrize("method", METHODS)
def test_twins_are_gathered_in_an_initial_tour_that_is_already_optimal(method):
    costs = distances([(0, 0), (1, 0), (1, 0), (2, 0)])
    tour = tw.solve(tw.Problem.from_matrix(costs), method=method, initial=[0, 1, 3, 2])
    assert abs(tour.order.index(1) - tour.order.index(2)) == 1


def test_twins_stay_apart_when_that_is_cheaper():
    costs = np.full((4, 4), 9.0)
    costs[:2] = costs[:, :2] = 1
    costs[:2, :2] = 0
    assert tw.solve(tw.Problem.from_matrix(costs), exact=True).cost == 4


@pytest.mark.parametrize("method", METHODS)
def test_equal_tours_give_the_same_answer_twice(method):
    points = grid(3, 3) if MOST_STOPS[method] < 30 else grid(5, 5)
    assert tw.solve(points, method=method).order == tw.solve(points, method=method).order


@pytest.mark.parametrize("method", METHODS)
def test_too_many_stops_are_refused_with_advice(method):
    advice = "--bound" if method == "branch-and-cut" else "use branch-and-cut"
    with pytest.raises(tw.InputError, match=f"at most {MOST_STOPS[method]:,} stops.*{advice}"):
        tw.solve(scattered(MOST_STOPS[method] + 1), method=method)


@pytest.mark.parametrize("method", METHODS)
def test_with_no_time_the_largest_path_still_gets_an_unproven_tour(method):
    tour = tw.solve(scattered(MOST_STOPS[method]), method=method, open=True, time_limit=0)
    assert sorted(tour.order) == list(range(MOST_STOPS[method]))
    assert not tour.optimal
    assert "worst_cost" not in tour.details


def test_past_its_size_exact_gives_a_tour_and_a_bound_within_a_limit():
    tour = tw.solve(scattered(3000), exact=True, time_limit=0.5)
    assert not tour.optimal
    assert 0 <= tour.lower_bound < tour.cost
    assert "not attempted" in tour.details["proof"]


def test_exact_picks_by_size_and_refuses_a_heuristic():
    assert tw.solve(scattered(9), exact=True).method == "held-karp"
    assert tw.solve(scattered(30), exact=True).method == "branch-and-cut"
    assert tw.solve(scattered(9), exact=True, method="brute-force").method == "brute-force"
    with pytest.raises(tw.InputError, match="genetic cannot prove"):
        tw.solve(scattered(9), exact=True, method="genetic")
    with pytest.raises(tw.InputError, match="did you mean held-karp"):
        tw.solve(scattered(9), exact=True, method="heldkarp")


def test_the_tour_and_the_bound_converge():
    tour = tw.solve(scattered(120), exact=True)
    bounds = [bound for _, bound in tour.bound_history]
    assert len(bounds) > 3
    assert bounds == sorted(bounds)
    assert bounds[-1] == pytest.approx(tour.cost)
    assert tour.history[-1][1] == tour.cost


@pytest.mark.parametrize("solves", [1, 3, 8])
def test_a_proof_cut_short_keeps_a_valid_bound(monkeypatch, solves):
    points = scattered(150, seed=1)
    optimum, solve, calls = tw.solve(points, exact=True).cost, simplex.Simplex.solve, iter(range(solves))

    def solve_a_few(self, deadline):
        if next(calls, None) is None:
            deadline.cancel()
        return solve(self, deadline)

    monkeypatch.setattr(simplex.Simplex, "solve", solve_a_few)
    tour = tw.solve(points, exact=True)
    assert not tour.optimal
    assert 0.7 * optimum < tour.lower_bound < optimum <= tour.cost


def test_wrong_duals_and_failed_solves_cannot_spoil_a_proof(monkeypatch):
    rng, solve, solution = np.random.default_rng(0), simplex.Simplex.solve, simplex.Simplex.solution

    def failing(self, deadline):
        return simplex.Ending.FAILED if rng.random() < 0.2 else solve(self, deadline)

    def noisy(self):
        values, duals = solution(self)
        return values, duals + rng.normal(0, 5, len(duals))

    monkeypatch.setattr(simplex.Simplex, "solve", failing)
    monkeypatch.setattr(simplex.Simplex, "solution", noisy)
    monkeypatch.setattr("tourwright.exact.first_tour.shorten", lambda cycle, *_, **__: np.arange(cycle.size))
    monkeypatch.setattr("tourwright.exact.branch_and_cut.TourGoal.round", lambda *_: None)
    for seed in range(3):
        points = scattered(12, seed)
        assert tw.solve(points, method="branch-and-cut").cost == tw.solve(points, method="held-karp").cost


def test_forgetting_pooled_cuts_changes_no_answer(monkeypatch):
    points = scattered(150, seed=1)
    optimum = tw.solve(points, exact=True).cost
    monkeypatch.setattr(relaxation, "MOST_POOLED_CUTS", 10)
    tour = tw.solve(points, exact=True)
    assert (tour.cost, tour.optimal) == (optimum, True)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_returns_the_tour_and_its_bound():
    script = f"""
import signal, numpy, tourwright
signal.signal(signal.SIGINT, signal.default_int_handler)
def interrupt(progress):
    if progress.lower_bound and progress.lower_bound > 1:
        signal.raise_signal({int(signal.SIGINT)})
tour = tourwright.solve(numpy.random.default_rng(0).random((500, 2)), exact=True, progress=interrupt)
print(tour.interrupted, tour.optimal, 1 < tour.lower_bound < tour.cost)
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=300)
    assert result.stdout.split() == ["True", "False", "True"], result.stderr


def test_only_branch_and_cut_loads_highs():
    script = """
import sys, numpy, tourwright
points = numpy.random.default_rng(0).random((9, 2))
for method in ("brute-force", "held-karp", "branch-and-bound", "branch-and-cut"):
    tourwright.solve(points, method=method, bound=True)
    print("highspy" in sys.modules, "scipy" in sys.modules)
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=300)
    assert result.stdout.split() == ["False"] * 6 + ["True", "False"], result.stderr


def test_the_command_prints_a_proof_and_nothing_else():
    result = tourwright("solve", "--exact", "--json")
    answer = json.loads(result.stdout)
    assert (answer["optimal"], answer["lower_bound"], result.stderr) == (True, answer["cost"], "")


@needs_data
@pytest.mark.parametrize(
    ("file", "method"),
    [
        ("gr21.tsp", "held-karp"),
        ("br17.atsp", "held-karp"),
        ("bays29.tsp", "branch-and-bound"),
        ("ftv33.atsp", "branch-and-bound"),
        *(
            (file, "branch-and-cut")
            for file in ("pr76.tsp", "gr96.tsp", "pr136.tsp", "si175.tsp", "a280.tsp")
        ),
        *((file, "branch-and-cut") for file in ("br17.atsp", "p43.atsp", "ftv70.atsp", "rbg323.atsp")),
    ],
)
def test_published_optima_are_proven(file, method):
    tour = tw.solve(tw.read(DATA / "tsplib" / file), method=method)
    assert (tour.cost, tour.optimal) == (published_optima()[file], True)


@pytest.mark.kernels
@pytest.mark.parametrize("seed", range(12))
def test_pruning_by_the_path_alone_agrees_with_enumeration_and_asks_the_engine_nothing(seed, monkeypatch):
    monkeypatch.setattr("tourwright.exact.first_tour.shorten", None)
    random = np.random.default_rng(seed)
    costs = random.integers(-5 * (seed % 2), 30, (7, 7)).astype(float)
    costs[random.random((7, 7)) < 0.1] = np.inf
    ends = [{"start": 0}, {"start": 1, "end": 4}, {"start": None}][seed % 3]
    loop = seed % 3 == 0
    tour = tw.solve(
        tw.Problem.from_matrix(costs), method="branch-and-bound", pruning="path", open=not loop, **ends
    )
    assert (tour.cost, tour.optimal) == (enumerated_optimum(costs, **ends, closed=loop), True)


def test_pruning_by_the_path_has_a_limit_of_its_own_and_heeds_the_clock():
    with pytest.raises(tw.InputError, match="pruning=path takes at most 18 stops"):
        tw.solve(scattered(19), method="branch-and-bound", pruning="path")
    assert not tw.solve(scattered(18), method="branch-and-bound", pruning="path", time_limit=0.05).optimal
