"""Branch and cut with optional stops, against enumeration and a table of subsets."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import distances, walk
from support.exact import KINDS, every_route, random_costs
from tourwright.exact.optional_stops import Question, Selector
from tourwright.model._kernels import Deadline

pytestmark = pytest.mark.kernels

NEVER = Deadline(math.inf)


def ask(selector, values=0, deadline=NEVER, incumbent=None, on_bound=lambda _: None, **limits):
    """The best route and the bounds. Its objective counts the values collected, not those forgone."""
    values, routes, bounds = values + 0 * selector.prizes, [], []

    def allowed(route):
        within_budget = math.fsum(selector.cost_terms(route)) <= question.budget
        return within_budget and math.fsum(selector.prizes[route]) >= question.quota

    def record(bound):
        bounds.append(bound - values.sum())
        on_bound(bound)

    question = Question(values, allowed, on_route=routes.append, on_bound=record, **limits)
    proven = selector.solve(question, deadline, incumbent)
    route, objective = routes[-1] if routes else None, math.inf
    if routes:
        objective = question.cost_weight * math.fsum(selector.cost_terms(route)) - values[route].sum()
    return SimpleNamespace(proven=proven, route=route, objective=objective, bounds=bounds)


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
            verdict = ask(selector, values=values, cost_weight=weight, **limits)
            best = pytest.approx(
                min(objectives.values(), default=math.inf), abs=1e-8 * values.sum(), rel=1e-8
            )
            assert verdict.proven
            assert verdict.objective == best == verdict.bounds[-1]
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
        cheapest = ask(selector, values=0, quota=quota)
        assert cheapest.proven
        assert cheapest.objective == walk(costs, cheapest.route) == loops[collected >= quota].min()
        richest = ask(selector, values=prizes, cost_weight=0, budget=cheapest.objective)
        assert -richest.objective == collected[loops <= cheapest.objective].max()
        quota = 1 - richest.objective


def test_a_limit_missed_by_a_hair_is_missed():
    costs = distances(np.random.default_rng(2).random((12, 2)))
    prizes = np.random.default_rng(3).random(12)
    selector = Selector(costs, prizes)
    first = ask(selector, values=0, quota=prizes.sum() / 2)
    prize = math.fsum(prizes[first.route])
    richer = ask(selector, values=0, quota=prize * (1 + 1e-12))
    assert richer.proven
    assert prizes[richer.route].sum() > prize * (1 + 1e-9)
    poorer = ask(selector, values=prizes, cost_weight=0, budget=first.objective * (1 - 1e-13))
    assert poorer.proven
    assert -poorer.objective < prizes.sum() / 2


def test_a_search_cut_short_keeps_its_incumbent_and_a_valid_bound():
    rng = np.random.default_rng(4)
    costs, prizes = np.rint(distances(rng.random((30, 2)) * 100)), rng.integers(1, 99, 30).astype(float)
    problem = {"values": prizes, "cost_weight": 0, "budget": 250}
    best = ask(Selector(costs, prizes), **problem)
    assert best.bounds == sorted(best.bounds)
    assert best.bounds[-1] == best.objective

    deadline, incumbent = Deadline(math.inf), best.route[:3]
    cut_short = ask(
        Selector(costs, prizes),
        **problem,
        deadline=deadline,
        incumbent=incumbent,
        on_bound=lambda _: deadline.cancel(),
    )
    assert not cut_short.proven
    assert -prizes.sum() <= cut_short.bounds[-1] <= best.objective
    assert cut_short.objective <= -prizes[incumbent].sum()
