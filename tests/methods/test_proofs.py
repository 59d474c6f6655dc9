"""Claims of optimality and bounds where one number dwarfs the rest, against exact fractions."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tourwright as tw
from support.prizes import ENDS, Judge, points_of

TOLERANCE = Fraction(1, 10**9)
PROVERS = [{}, {"exact": True}, {"method": "branch-and-cut"}]
FRONT_PROVERS = [{}, {"exact": True}, {"method": "epsilon-constraint"}]
FAR_CORNER = tw.Problem.from_matrix(
    [[0, 1, 50, 1e18], [1, 0, 50, 50], [50, 50, 0, 50], [2e18, 50, 50, 0]], prizes=[0, 5, 6, 0]
)


def on_a_line(places, **columns):
    return tw.Problem.from_points([(x, 0) for x in places], **columns)


@pytest.mark.parametrize("how", PROVERS)
class TestProfits:
    def test_a_must_visit_penalty_hides_no_small_one(self, how):
        tour = tw.profits(on_a_line([0, 1, 100], prizes=[0] * 3, penalties=[0, 1e18, 1]), net=True, **how)
        assert (tour.objective, tour.order, tour.optimal) == (3, [0, 1], True)

    def test_a_prize_out_of_reach_hides_none_within_it(self, how):
        tour = tw.profits(on_a_line([0, 1, -2, 1000], prizes=[0, 1, 100, 1e18]), budget=4, **how)
        assert (tour.prize, tour.prize_bound, tour.optimal) == (100, 100, True)

    def test_an_unused_link_hides_no_cheap_one(self, how):
        tour = tw.profits(FAR_CORNER, quota=5, **how)
        assert (tour.cost, tour.optimal) == (2, True)

    def test_a_near_tie_is_told_apart(self, how):
        costs = [[0, 10.0004, 10, 20], [10.0004, 0, 20, 20], [10, 20, 0, 1e10], [20, 20, 1e10, 0]]
        tour = tw.profits(tw.Problem.from_matrix(costs, prizes=[0, 5, 5, 0]), quota=5, **how)
        assert (tour.cost, tour.optimal) == (20, True)


@pytest.mark.parametrize("how", FRONT_PROVERS)
def test_an_unused_link_hides_no_point_of_a_front(how):
    front = tw.front(FAR_CORNER, **how)
    assert (points_of(front), front.exact) == ([(0, 0), (2, 5), (100, 6), (101, 11)], True)


@pytest.mark.parametrize("time_limit", [0, None])
def test_a_huge_penalty_does_not_lift_a_bound(time_limit):
    rng = np.random.default_rng(0)
    columns = {"prizes": rng.random(30) * 100, "penalties": np.eye(30)[7] * 1e18}
    points = rng.random((30, 2)) * 100
    required = tw.Problem.from_points(points, prizes=columns["prizes"], required=np.eye(30, dtype=bool)[7])
    optimum = tw.profits(required, net=True, exact=True).objective
    tour = tw.profits(tw.Problem.from_points(points, **columns), net=True, exact=True, time_limit=time_limit)
    assert tour.lower_bound <= optimum * (1 - 1e-12) < 0
    assert time_limit == 0 or (tour.optimal, tour.objective) == (True, pytest.approx(optimum))


@pytest.mark.parametrize("how", [*PROVERS, {"method": "branch-and-bound"}, {"method": "brute-force"}])
def test_whole_costs_are_told_apart_beside_huge_ones(how):
    extra = [[0, 1, 1, 0, 1], [1, 0, 1, 1, 0], [0, 1, 0, 1, 1], [1, 0, 1, 0, 1], [1, 1, 0, 1, 0]]
    costs = 1e10 + 60 * np.array(extra, dtype=float)
    costs[0, 2], costs[2, 4] = 1e15, 2e15
    tour = tw.solve(tw.Problem.from_matrix(costs), **how)
    assert (tour.cost, tour.optimal) == (5e10, True)


def mixed(rng, shape):
    """Ordinary numbers of one magnitude, and a share of any magnitude from 1e-9 to 1e18."""
    values = rng.integers(0, 100, shape) if rng.random() < 0.5 else rng.random(shape) * 100
    values = values * rng.choice([1, 1, 1, 1e-9, 1e-3, 1e10])
    odd = rng.choice([1, 1, rng.random() + 0.1], shape) * 10.0 ** rng.integers(-9, 19, shape)
    return np.where(rng.random(shape) < rng.choice([0, 0.1, 0.3, 1]), odd, values)


def mixed_problem(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(3, 7)
    columns = {"prizes": mixed(rng, size), "penalties": mixed(rng, size) * (rng.random() < 0.6)}
    if rng.random() < 0.25:
        return tw.Problem.from_points(mixed(rng, (size, 2)), **columns)
    costs = mixed(rng, (size, size))
    if rng.random() < 0.5:
        costs = np.triu(costs) + np.triu(costs).T
    if rng.random() < 0.2:
        columns |= {"service": mixed(rng, size), "unit": "s"}
    return tw.Problem.from_matrix(costs, **columns)


class ExactJudge(Judge):
    """Limits are judged on the sums that users see, and losses with no rounding at all."""

    def tours(self):
        sizes = range(1, self.size + 1)
        orders = (order for size in sizes for order in itertools.permutations(range(self.size), size))
        return [order for order in orders if self.is_tour(order)]

    def travel(self, order):
        return sum(
            Fraction(self.costs[a][b]) for a, b in itertools.pairwise([*order, *order[:1] * self.closed])
        )

    def terms(self, order, budget=None, quota=None, net=False):
        prize = sum(Fraction(self.prizes[stop]) for stop in order)
        if budget is not None:
            return [-prize]
        service = sum(Fraction(self.service[stop]) for stop in order if stop != self.start)
        penalty = sum(Fraction(self.penalties[stop]) for stop in range(self.size) if stop not in order)
        return [self.travel(order), service, penalty, -prize * net]


seeds, ends = st.integers(0, 2**32), st.sampled_from(ENDS)


@settings(max_examples=150)
@given(seeds, ends, st.sampled_from(PROVERS))
def test_a_shortest_tour_is_proven_and_right(seed, ends, how):
    problem = mixed_problem(seed)
    judge, tour = ExactJudge(problem, **ends), tw.solve(problem, **ends, **how)
    optimum = min(judge.travel(order) for order in judge.tours() if len(order) == len(problem))
    assert tour.optimal
    assert judge.travel(tour.order) <= optimum * (1 + TOLERANCE)


@settings(max_examples=300)
@given(seeds, ends, st.sampled_from(["budget", "quota", "net"]), st.sampled_from(PROVERS))
def test_no_claim_about_a_choice_of_stops_is_false(seed, ends, kind, how):
    problem = mixed_problem(seed)
    judge = ExactJudge(problem, **ends)
    some = judge.score(judge.tours()[seed % len(judge.tours())])
    goal = {kind: {"budget": min(some.spent, 1e18), "quota": min(some.prize, 1e18), "net": True}[kind]}
    # A tour that meets a budget only in its last digits may be missed.
    inside = {kind: goal[kind] * (1 - 1e-10 * (kind == "budget"))}
    allowed = [order for order in judge.tours() if judge.score(order).loss(**inside) < math.inf]
    if not allowed:
        return
    tour = tw.profits(problem, **goal, **ends, **how)
    optimum, terms = (
        min(sum(judge.terms(order, **goal)) for order in allowed),
        judge.terms(tour.order, **goal),
    )
    slack = TOLERANCE * (sum(map(abs, terms)) or abs(optimum))
    assert judge.score(tour.order).loss(**goal) < math.inf
    assert Fraction(-tour.prize_bound if kind == "budget" else tour.lower_bound) <= optimum + slack
    assert not tour.optimal or sum(terms) <= optimum + slack
    assert tour.optimal or "method" in how


@settings(max_examples=100)
@given(seeds, ends, st.sampled_from(FRONT_PROVERS))
def test_an_exact_front_lacks_no_point(seed, ends, how):
    problem = mixed_problem(seed)
    front = tw.front(problem, **ends, **how)
    assert front.exact or "method" in how
    for cost, prize in Judge(problem, **ends).front() if front.exact else ():
        assert any(at <= cost * (1 + 1e-9) and won >= prize for at, won in points_of(front))
