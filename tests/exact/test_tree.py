"""The search over branches, made to branch early and often, and on several threads."""

import numpy as np
import pytest

import tourwright as tw
from tourwright.exact import branch_solver, relaxation, simplex


@pytest.fixture
def hasty(monkeypatch):
    """No good first tour, no rounding, and few cuts. Gives the rules on sets of each branch entered."""
    monkeypatch.setattr("tourwright.exact.first_tour.shorten", lambda cycle, *_, **__: np.arange(cycle.size))
    monkeypatch.setattr("tourwright.exact.branch_and_cut.TourGoal.round", lambda *_: None)
    monkeypatch.setattr("tourwright.exact.separation.MOST_PARITY_CUTS", 1)
    for name in ("ROOT_STALL", "BRANCH_STALL"):
        monkeypatch.setattr(branch_solver, name, (1, 1.0))
    rules, rule = [], relaxation.Relaxation.rule

    def noted(self, crossings):
        rules.extend(crossing.once for crossing in crossings)
        rule(self, crossings)

    monkeypatch.setattr(relaxation.Relaxation, "rule", noted)
    return rules


def clustered(seed, size=60):
    rng = np.random.default_rng(seed)
    return rng.integers(0, 5, (size, 2)) * 100 + rng.integers(0, 60, (size, 2))


@pytest.mark.parametrize("threads", [1, 3])
def test_branching_on_sets_and_links_ends_on_the_engines_best_tour(hasty, threads):
    for seed in range(12):
        proof = tw.solve(clustered(seed), exact=True, threads=threads)
        assert proof.optimal
        assert proof.cost == pytest.approx(tw.solve(clustered(seed), iterations=20).cost, rel=1e-9)
        assert max(bound for _, bound in proof.bound_history) <= proof.cost
    assert set(hasty) == {True, False}


@pytest.mark.parametrize("solves", [5, 10, 20, 40])
def test_threads_that_are_cut_short_keep_a_valid_bound(hasty, monkeypatch, solves):
    optimum = tw.solve(clustered(0, 100), iterations=50).cost
    solve, calls = simplex.Simplex.solve, iter(range(solves))

    def solve_a_few(self, deadline):
        if next(calls, None) is None:
            deadline.cancel()
        return solve(self, deadline)

    monkeypatch.setattr(simplex.Simplex, "solve", solve_a_few)
    tour = tw.solve(clustered(0, 100), exact=True, threads=3)
    assert not tour.optimal
    assert tour.lower_bound < optimum


def test_a_fault_on_one_thread_stops_the_others(hasty, monkeypatch):
    solve = branch_solver.BranchSolver.solve

    def faulty(self, branch, threads):
        if branch.number == 3:
            raise ZeroDivisionError
        return solve(self, branch, threads)

    monkeypatch.setattr(branch_solver.BranchSolver, "solve", faulty)
    with pytest.raises(ZeroDivisionError):
        tw.solve(clustered(0, 100), exact=True, threads=3)


def test_iterations_make_the_choice_among_equal_tours_repeat(hasty):
    grid = np.indices((5, 7)).reshape(2, -1).T
    assert len({tuple(tw.solve(grid, exact=True, threads=3, iterations=1).order) for _ in range(3)}) == 1


def test_short_stints_near_the_deadline_change_no_answer(monkeypatch):
    optimum = tw.solve(clustered(1), exact=True).cost
    monkeypatch.setattr(simplex, "FEWEST_PIVOTS", 3)
    monkeypatch.setattr(simplex, "STINT_SHARE", 0)
    tour = tw.solve(clustered(1), exact=True, time_limit=600)
    assert (tour.cost, tour.optimal) == (pytest.approx(optimum, rel=1e-9), True)
