"""`front` by epsilon constraints: the shortest tour with more prize than the last, until there is none."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from tourwright.model.arrays import Nodes
from tourwright.model.scaling import is_whole
from tourwright.prizes.capping import Capped
from tourwright.prizes.engine import whole_front
from tourwright.prizes.evaluator import Evaluator, total
from tourwright.prizes.front_run import FrontRun
from tourwright.prizes.objective import Objective
from tourwright.prizes.proofs.prover import Prover, check_fits, head_start


def solve(run: FrontRun) -> None:
    check_fits(run.evaluator)
    whole_front.search(run, head_start(run.budget))
    if run.budget.exhausted():
        return
    run.capacity = math.inf
    evaluator = Evaluator(replace(run.evaluator.problem, penalties=None), run.evaluator.ends)
    prover = Prover(evaluator, Capped(evaluator, Objective("quota")), run.budget.racing_threads)
    whole = is_whole(evaluator.prizes)
    found: list[Nodes] = []
    bounds: list[Fraction | float] = []

    def offer(order: Nodes) -> None:
        found.append(order)
        run.offer(run.reduction.to_plan(order))

    prize = -math.inf
    while (quota := max(0.0, prize + whole, math.nextafter(prize, math.inf))) <= total(evaluator.prizes):
        objective = Objective("quota", quota)
        found.clear()
        if not prover.solve(
            objective, _cheapest_known(run, objective), run.budget.deadline, offer, bounds.append
        ):
            return
        if not found:
            break
        run.kept.append(run.reduction.to_order(run.reduction.to_plan(found[-1])))
        run.steps.append((prize, float(bounds[-1])))
        run.details["proven_up_to_prize"] = prize = evaluator.sums(found[-1]).prize
    run.details.pop("proven_up_to_prize", None)
    run.steps.append((prize, math.inf))


def _cheapest_known(run: FrontRun, objective: Objective) -> Nodes | None:
    first = int(np.searchsorted(run.archive.prizes(), run.reduction.goal(objective).limit))
    orders = (run.reduction.to_order(run.archive.plan(at)) for at in range(first, len(run.archive)))
    return next((order for order in orders if objective.allows(run.evaluator.sums(order))), None)
