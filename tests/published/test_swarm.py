import pytest

import tourwright as tw
from support import DATA, needs_data
from support.published import reduction_of
from tourwright.model.budget import Budget
from tourwright.model.tour_run import TourRun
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
