import numpy as np
import pytest

import tourwright as tw
from support.prizes import random_problem

LINE = [(0, 0), (3, 0), (10, 0)]


def line(**details):
    return tw.Problem.from_points(LINE, ids=["a", "b", "c"], **{"prizes": [1, 2, 3]} | details)


@pytest.mark.parametrize("job", [tw.front, lambda problem: tw.profits(problem, net=True)])
@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (line(prizes=None), "no prizes"),
        (line(prizes=[1, -2, 3]), "stop 'b': its prize is -2"),
        (line(prizes=[1, 2, np.nan]), "stop 'c': its prize is missing"),
        (line(prizes=[1, np.inf, 3]), "stop 'b': its prize is inf"),
        (line(penalties=[-1, 0, 0]), "stop 'a': its penalty is -1"),
        (line(service=[0, -1, 0], unit="s"), "stop 'b': its service time is -1"),
        (line(fixed_edges=[(0, 1)]), "fixed edges"),
        (tw.Problem.from_matrix([[0, 1], [-4, 0]], prizes=[1, 1]), "from stop '2' to '1' is -4"),
    ],
)
def test_bad_problems(job, problem, message):
    with pytest.raises(tw.InputError, match=message):
        job(problem)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "no limit of its own"),
        ({"budget": 1, "net": True}, "only one of"),
        ({"budget": -1}, "the budget must be"),
        ({"budget": np.nan}, "the budget must be"),
        ({"quota": "3"}, "the quota must be"),
        ({"net": True, "target": np.inf}, "the target must be"),
        ({"net": True, "initial": [0, 1, 1]}, "visits stop 'b' 2 times"),
        ({"net": True, "initial": ["z"]}, "'z'"),
        ({"net": True, "method": "pcs"}, "unknown method"),
        ({"net": True, "heat": 1}, "no parameter 'heat'"),
    ],
)
def test_bad_settings(options, message):
    with pytest.raises(tw.InputError, match=message):
        tw.profits(line(), **options)


def test_a_limit_that_is_given_replaces_the_problems_own():
    assert tw.profits(line(budget=6)).ids == ["a", "b"]
    assert tw.profits(line(budget=6), quota=6).prize == 6
    with pytest.raises(tw.InputError, match="both a budget and a quota"):
        tw.profits(line(budget=6, quota=1))


@pytest.mark.parametrize(
    ("problem", "options", "message"),
    [
        (
            line(),
            {"budget": 9.5, "end": "c"},
            "budget of 9.5 is below the direct trip from 'a' to 'c', which costs 10",
        ),
        (line(required=[0, 1, 0]), {"budget": 5}, "budget of 5 is below .* required stop 'b', which costs 6"),
        (line(), {"quota": 7}, "quota of 7 is more than all the prizes together, 6"),
        (
            tw.Problem.from_matrix([[0, 1], [np.inf, 0]], prizes=[1, 1], required=[0, 1]),
            {"net": True},
            "allowed links do not make the trip through the required stop '2'",
        ),
        (
            tw.Problem.from_points([(0, 0), (-3, 0), (3, 0)], prizes=[1, 1, 1], required=[1, 1, 1]),
            {"budget": 7},
            r"budget of 7 \(the shortest found costs 12\)",
        ),
    ],
)
def test_impossible_limits_name_their_numbers(problem, options, message):
    with pytest.raises(tw.InfeasibleError, match=message) as refusal:
        tw.profits(problem, **options)
    assert refusal.value.proven


def test_a_search_that_finds_nothing_does_not_claim_a_proof():
    problem = tw.Problem.from_points(random_problem(30, 0).points, prizes=np.ones(30), required=np.ones(30))
    for exact in (False, True):
        with pytest.raises(tw.InfeasibleError, match="no tour exists" if exact else "may exist") as refusal:
            tw.profits(problem, budget=170, iterations=10, exact=exact)
        assert refusal.value.proven is exact


@pytest.mark.parametrize(
    ("size", "options", "message"),
    [
        (22, {"method": "subset-table"}, "at most 20 stops besides the ends"),
        (2001, {"exact": True}, "2,000 at most"),
        (5001, {"method": "psa"}, "at most 5,000 stops"),
        (5, {"method": "pcs", "exact": True}, "pcs cannot prove"),
        (5, {"method": "pcs", "cooling": 2}, "cooling must be at most"),
    ],
)
def test_methods_state_their_limits(size, options, message):
    with pytest.raises(tw.InputError, match=message):
        tw.front(random_problem(size, 0), **options)
