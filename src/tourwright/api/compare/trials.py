"""One run of a comparison: one method, on one problem, with one seed."""

import math
from dataclasses import dataclass, replace

import numpy as np

from tourwright.api.compare import functions
from tourwright.api.compare.entrants import Entrant
from tourwright.api.compare.instances import Instance
from tourwright.methods import registry
from tourwright.methods.tours import find_tour
from tourwright.model.budget import Budget
from tourwright.model.errors import InfeasibleError, InputError, MissingExtraError
from tourwright.model.options import Search
from tourwright.model.results.comparison import FAILED, NO_ANSWER, OK, REFUSED, Pairs

MOST_HISTORY = 200
LONGEST_MESSAGE = 500


@dataclass(frozen=True)
class Outcome:
    """What a run found. This is what the resume file stores."""

    status: str = OK
    message: str = ""
    seconds: float = 0.0
    cost: float | None = None
    optimal: bool = False
    history: Pairs = ()  # (seconds, cost) at each improvement.
    points: Pairs = ()  # (cost, prize) along a front.


@dataclass(frozen=True)
class Trial:
    instance: Instance
    entrant: Entrant
    job: str  # "solve" or "front".
    seed: int
    time_limit: float | None
    iterations: int | None
    target: float | None

    @property
    def identity(self) -> str:
        settings = (self.job, self.seed, self.time_limit, self.iterations, self.target)
        return f"{self.instance.identity} {self.entrant.identity} {settings}"


def run_trial(trial: Trial, whole: Budget) -> Outcome | None:
    """None if the comparison was stopped, since a run cut short would count against its method."""
    if whole.exhausted():
        return None
    try:
        outcome = (_find_front if trial.job == "front" else _find_tour)(trial, whole)
    except (InputError, MissingExtraError) as error:
        outcome = Outcome(REFUSED, str(error))
    except InfeasibleError as error:
        outcome = Outcome(NO_ANSWER, str(error))
    except functions.FunctionError as error:
        outcome = Outcome(FAILED, str(error))
    except Exception as error:
        outcome = Outcome(FAILED, functions.describe(error))
    message = " ".join(outcome.message.encode(errors="replace").decode().split())[:LONGEST_MESSAGE]
    return None if whole.exhausted() else replace(outcome, message=message)


def _own_budget(trial: Trial, whole: Budget) -> Budget:
    if isinstance(trial.entrant.method, str):
        # Importing is no part of a method's time.
        registry.find(trial.entrant.method, trial.job).load()
    own = whole.part(math.inf if trial.time_limit is None else trial.time_limit)
    return replace(own, seed=trial.seed, time_limit=trial.time_limit, iterations=trial.iterations)


def _find_tour(trial: Trial, whole: Budget) -> Outcome:
    budget = _own_budget(trial, whole)
    problem, ends, entrant = trial.instance.problem, trial.instance.ends, trial.entrant
    if isinstance(entrant.method, str):
        tour = find_tour(problem, ends, Search(entrant.method, entrant.parameters, trial.target), budget)
        history = _thinned(tour.history)
        return Outcome(seconds=tour.seconds, cost=tour.cost, optimal=tour.optimal, history=history)
    answer = functions.call(entrant.method, problem, ends, budget)
    seconds = budget.elapsed()
    cost = problem.cost(functions.checked_order(answer, problem, ends, every_stop=True), closed=ends.closed)
    return Outcome(seconds=seconds, cost=cost, history=((seconds, cost),))


def _find_front(trial: Trial, whole: Budget) -> Outcome:
    from tourwright.api.compare.fronts import points_of_orders
    from tourwright.methods.prizes import find_front
    from tourwright.prizes.checks import check_problem

    problem, ends, entrant = trial.instance.problem, trial.instance.ends, trial.entrant
    budget = _own_budget(trial, whole)
    if isinstance(entrant.method, str):
        front = find_front(problem, ends, Search(entrant.method, entrant.parameters), budget)
        points = tuple(zip(front.costs.tolist(), front.prizes.tolist(), strict=True))
        return Outcome(seconds=front.seconds, optimal=front.exact, points=points)
    check_problem(problem)
    answer = functions.call(entrant.method, problem, ends, budget)
    seconds = budget.elapsed()
    return Outcome(seconds=seconds, points=points_of_orders(answer, problem, ends))


def _thinned(history: Pairs) -> Pairs:
    """Keeps the first and last improvements, and a share of the rest that suits a logarithmic time axis."""
    if len(history) <= MOST_HISTORY:
        return history
    kept = np.unique(np.rint(np.geomspace(1, len(history), MOST_HISTORY)).astype(int)) - 1
    return tuple(history[index] for index in kept)
