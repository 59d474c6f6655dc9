"""Branch and cut with optional stops, against enumeration and a table of subsets."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tourwright as tw
from support import distances, walk
from support.exact import KINDS, every_route, random_costs
from tourwright.exact.optional_stops import MOST_STOPS, Selector
from tourwright.model._kernels import Deadline

pytestmark = pytest.mark.kernels

NEVER = Deadline(math.inf)


@settings(max_examples=60)
@given(st.sampled_from(KINDS[:-1]), st.integers(1, 7), st.integers(0, 2**32))
def test_one_selector_matches_enumeration_on_each_objective_in_turn(kind, size, seed):
    rng = np.random.default_rng(seed)
    costs = random_costs(kind, size, rng)
    unit = costs[np.isfinite(costs)].max() or 1
    prizes = rng.integers(0, 9, size) * rng.choice([1, 1, 1e-9 / 3, 1e12 / 7])
    penalties = rng.random(size) * unit
    start = int(rng.integers(size))
    end = (start + 1) % size if size > 1 and rng.random() < 0.5 else None
    required, service = rng.random(size) < 0.15, rng.random(size) * unit * rng.choice([0, 0.3])
    routes = list(every_route(costs, start, end, required, service))
    selector = Selector(costs, prizes, start=start, end=end, required=required, service=service)
    for _ in range(2):
        budget, quota = rng.random() * 3 * unit, rng.random() * prizes.sum()
        for values, weight, limits in (
            (prizes, 0, {"budget": budget}),
            (penalties, 1, {"quota": quota}),
            (penalties, 1, {}),
            (prizes * 0, 1, {"quota": quota, "budget": 2 * budget}),
        ):
            objectives = {
                tuple(route): weight * cost - values[route].sum()
                for route, cost in routes
                if cost <= limits.get("budget", math.inf) and prizes[route].sum() >= limits.get("quota", 0)
            }
            verdict = selector.solve(values=values, cost_weight=weight, deadline=NEVER, **limits)
            best = pytest.approx(
                min(objectives.values(), default=math.inf), abs=1e-8 * values.sum(), rel=1e-8
            )
            assert verdict.proven
            assert verdict.objective == verdict.bound == best
            assert objectives[tuple(verdict.route)] == best if objectives else verdict.route is None


def shortest_loops(costs):
    """The shortest loop from stop 0 through each set of the other stops, indexed by the set's bits."""
    others = len(costs) - 1
    paths = np.full((1 << others, others), np.inf)
    paths[1 << np.arange(others), np.arange(others)] = costs[0, 1:]
    for bits in range(1, 1 << others):
        onward = (paths[bits][:, None] + costs[1:, 1:]).min(axis=0)
        outside = np.flatnonzero(~(bits >> np.arange(others)) & 1)
        paths[bits | 1 << outside, outside] = onward[outside]
    return np.append(0, (paths + costs[1:, 0]).min(axis=1)[1:])


@pytest.mark.parametrize("directed", [False, True])
def test_a_whole_front_matches_a_table_of_subsets(directed):
    rng = np.random.default_rng(1)
    costs = np.rint(distances(rng.random((14, 2)) * 100) + directed * rng.random((14, 14)) * 20)
    np.fill_diagonal(costs, 0)
    prizes = rng.integers(1, 4, 14).astype(float)
    loops = shortest_loops(costs)
    collected = prizes[0] + (np.arange(len(loops))[:, None] >> np.arange(13) & 1) @ prizes[1:]
    selector, quota = Selector(costs, prizes), 0
    while quota <= prizes.sum():
        cheapest = selector.solve(values=0, quota=quota, deadline=NEVER)
        assert cheapest.proven
        assert cheapest.objective == walk(costs, cheapest.route) == loops[collected >= quota].min()
        richest = selector.solve(values=prizes, cost_weight=0, budget=cheapest.objective, deadline=NEVER)
        assert -richest.objective == collected[loops <= cheapest.objective].max()
        quota = 1 - richest.objective


def test_a_limit_missed_by_a_hair_is_missed():
    costs = distances(np.random.default_rng(2).random((12, 2)))
    prizes = np.random.default_rng(3).random(12)
    selector = Selector(costs, prizes)
    first = selector.solve(values=0, quota=prizes.sum() / 2, deadline=NEVER)
    prize = math.fsum(prizes[first.route])
    richer = selector.solve(values=0, quota=prize * (1 + 1e-12), deadline=NEVER)
    assert richer.proven
    assert prizes[richer.route].sum() > prize * (1 + 1e-9)
    poorer = selector.solve(
        values=prizes, cost_weight=0, budget=first.objective * (1 - 1e-13), deadline=NEVER
    )
    assert poorer.proven
    assert -poorer.objective < prizes.sum() / 2


def test_a_search_cut_short_keeps_its_incumbent_and_a_valid_bound():
    rng = np.random.default_rng(4)
    costs, prizes = np.rint(distances(rng.random((30, 2)) * 100)), rng.integers(1, 99, 30).astype(float)
    problem = {"values": prizes, "cost_weight": 0, "budget": 250}
    bounds, routes = [], []
    best = Selector(costs, prizes).solve(
        **problem, deadline=NEVER, on_bound=bounds.append, on_route=routes.append
    )
    assert bounds == sorted(bounds)
    assert bounds[-1] <= best.objective == -prizes[routes[-1]].sum()

    deadline, incumbent = Deadline(math.inf), best.route[:3]
    cut_short = Selector(costs, prizes).solve(
        **problem, deadline=deadline, incumbent=incumbent, on_bound=lambda _: deadline.cancel()
    )
    assert not cut_short.proven
    assert -prizes.sum() <= cut_short.bound <= best.objective
    assert cut_short.objective <= -prizes[incumbent].sum()


def test_too_many_stops_are_refused():
    size = MOST_STOPS + 1
    with pytest.raises(tw.InputError, match="at most 2,000 stops"):
        Selector(np.zeros((size, size)), np.zeros(size))
