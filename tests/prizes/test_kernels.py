import numpy as np
import pytest

from support.prizes import random_problem
from tourwright.model._kernels import Deadline
from tourwright.model.ends import Ends
from tourwright.prizes._kernels import Archive, Goal, Search, SubsetTable
from tourwright.prizes.evaluator import Evaluator
from tourwright.prizes.objective import Objective
from tourwright.prizes.reduction import PrizeReduction
from tourwright.prizes.tactics import Tactics

pytestmark = pytest.mark.kernels
NEVER = Deadline(float("inf"))


def reduction_of(size, kind="points"):
    return PrizeReduction(Evaluator(random_problem(size, 0, kind), Ends()), Objective("quota"))


@pytest.mark.parametrize("order", [[], [0], [1, 0], [0, 2, 2, 1], [0, 99, 1], [0, -1, 1]])
def test_a_broken_route_is_refused(order):
    with pytest.raises(ValueError, match=r"route|node"):
        reduction_of(5).instance.plan(np.array(order, np.int32))


def test_a_plan_of_another_instance_is_refused():
    small, plan = reduction_of(5).instance, reduction_of(9).to_plan(np.arange(9, dtype=np.int32))
    with pytest.raises(ValueError, match="unknown"):
        Search(small, Goal(small, True, 10), plan, Tactics().compiled(), 0, NEVER)


def test_indices_and_sizes_are_checked():
    instance = reduction_of(5).instance
    with pytest.raises(IndexError):
        Archive(instance).plan(0)
    with pytest.raises(ValueError, match="no route in the table"):
        SubsetTable(np.ones((6, 6)), np.zeros(6), NEVER).order(16)
    with pytest.raises(ValueError, match="too many stops"):
        SubsetTable(np.ones((40, 40)), np.zeros(40), NEVER)


@pytest.mark.parametrize("kind", ["points", "symmetric", "directed", "sparse"])
@pytest.mark.parametrize("tactics", [Tactics(heat=3), Tactics(leeway=3, span=10)])
@pytest.mark.parametrize("budgeted", [False, True])
def test_running_sums_stay_true_through_every_move(kind, tactics, budgeted):
    reduction = reduction_of(90, kind)
    instance, plans = reduction.instance, []
    goal = Goal(instance, budgeted, 200 if budgeted else reduction.total_prize // 2)
    for seed in range(3):
        search = Search(instance, goal, reduction.least_plan(), tactics.compiled(), seed, NEVER)
        search.grow(2 * goal.limit)
        search.settle()
        search.anneal(300)
        plans.append(search.best())
        search = Search(instance, goal, plans[-1], tactics.compiled(), seed, NEVER)
        search.breed(plans[0], 100)
        child = search.best()
        assert goal.feasible(child) and not goal.better(plans[-1], child)
        assert (child.length, child.prize) == ((fresh := instance.plan(child.order)).length, fresh.prize)
