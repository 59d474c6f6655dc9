import itertools

import numpy as np
import pytest

import tourwright as tw
from support import DATA, enumerated_optimum, needs_data, walk
from support.published import reduction_of
from tourwright.model._kernels import Deadline
from tourwright.model.budget import Budget
from tourwright.model.tour_run import TourRun
from tourwright.published import _kernels
from tourwright.published.particles import swarm_budget
from tourwright.published.swarm import Parameters, next_chances


def test_the_chances_follow_the_paper_until_p3_would_be_negative():
    p1, p2 = 0.6, 0.3
    for iteration in range(1, 2001):
        p1, p2 = next_chances(p1, p2, Parameters())
        if iteration < 121:
            assert (p1, p2) == pytest.approx((0.6 * 0.95**iteration, 0.3 * 1.01**iteration))
            assert p1 + p2 < 1
        else:
            assert p1 + p2 == pytest.approx(1)


@pytest.mark.parametrize(
    ("settings", "iterations", "rule"),
    [
        ({}, 20, "patience"),
        ({"patience": 3}, 3, "patience"),
        ({"patience": 10**6}, 2000, "iterations"),
        ({"iterations": 4}, 4, "iterations"),
        ({"time_limit": 0}, 0, "time"),
        ({"target": 4}, 0, "target"),
    ],
)
def test_each_stopping_rule(settings, iterations, rule):
    tour = tw.solve([(0, 0), (1, 1), (0, 1), (1, 0)], method="swarm", particles=2, **settings)
    assert tour.details == {"iterations": iterations, "stopped_by": rule}


@pytest.mark.parametrize(
    ("stops", "settings", "seconds"),
    [(999, {}, 60), (1000, {}, 300), (9, {"time_limit": 900}, 900), (9, {"iterations": 5}, float("inf"))],
)
def test_the_papers_time_limit_is_the_default(stops, settings, seconds):
    run = TourRun(reduction_of(tw.generate(stops), {}), Budget.of(**settings))
    assert swarm_budget(run).remaining() == pytest.approx(seconds, abs=20)


def test_each_velocity_adds_something():
    def mean(**settings):
        problem = tw.generate(70)
        return sum(tw.solve(problem, method="swarm", seed=seed, **settings).cost for seed in range(3)) / 3

    assert mean() < mean(p1=1, p2=0, p1_factor=1) < mean(iterations=0)
    assert mean() < mean(inversions="first")


@needs_data
def test_br17():
    assert tw.solve(tw.read(DATA / "tsplib" / "br17.atsp"), method="swarm").cost == 39


@pytest.mark.parametrize("local_search", ["or-opt", "lin-kernighan"])
@pytest.mark.parametrize("ends", [{}, {"start": 2, "end": 5}])
def test_other_local_searches_find_the_optimum_of_small_directed_problems(local_search, ends):
    costs = np.random.default_rng(1).integers(1, 100, (8, 8))
    tour = tw.solve(tw.Problem.from_matrix(costs), method="swarm", local_search=local_search, **ends)
    assert tour.cost == enumerated_optimum(costs, **ends, closed=not ends)


@pytest.mark.kernels
@pytest.mark.parametrize("size", [3, 4, 5, 12])
def test_or_opt_ends_where_no_stretch_of_up_to_three_is_better_elsewhere(size):
    costs = np.random.default_rng(size).integers(1, 100, (size, size))
    cycle = reduction_of(tw.Problem.from_matrix(costs), {}).cycle
    tour = _kernels.relocated(cycle.costs, np.arange(size, dtype=np.int32), True, Deadline(60)).tolist()
    assert (tour[0], sorted(tour)) == (0, list(range(size)))
    for first, length in itertools.product(range(1, size), (1, 2, 3)):
        stretch, rest = tour[first : first + length], tour[:first] + tour[first + length :]
        assert min(walk(costs, rest[:at] + stretch + rest[at:]) for at in range(1, len(rest) + 1)) == walk(
            costs, tour
        )


def test_wangs_swarm_goes_further_when_its_differences_miss_their_goal():
    def mean(**reading):
        return sum(
            tw.solve(tw.generate(40), method="swarm-wang", patience=30, seed=seed, **reading).cost
            for seed in range(2)
        )

    assert max(mean(difference="mismatches"), mean(scaling="chance", c1=0.5, c2=0.5)) < 0.9 * mean()
