"""Drives a round through a traffic timeline under each policy."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from tourwright.model.arrays import Flags, Floats
from tourwright.model.budget import Budget
from tourwright.model.errors import InfeasibleError, InputError
from tourwright.model.options import Hours, Rules
from tourwright.roads.network.graph import Network
from tourwright.roads.network.weights import Weights
from tourwright.roads.planning.request import Request
from tourwright.roads.planning.timed_planning import plan_in_traffic
from tourwright.roads.traffic.timed_roads import TimedNetwork
from tourwright.roads.traffic.timeline import Timeline
from tourwright.trips.driving import World
from tourwright.trips.forecasting import Forecast
from tourwright.trips.outcomes import Outcome, Simulation
from tourwright.trips.policies import ItsTsp, Policy, Replan, Static
from tourwright.trips.setting_out import Outset

DIGITS = 6  # Two policies that drive the same trip then report the same seconds.


@dataclass(frozen=True)
class Scenario:
    network: Network
    base: Floats
    timeline: Timeline
    forecast: Timeline | None
    outset: Outset
    rules: Rules
    budget: Budget
    near: Flags | None = None  # The roads to which its-tsp keeps.

    def under(self, name: str, budget: Budget) -> Outcome | None:
        """None if the budget ends first."""
        if budget.exhausted():
            return None
        trip, stops = self.outset.trip, self.outset.trip.stops
        weights = Weights(self.network, self.timeline.at(self.base, self.outset.depart))
        course, keeper = self.outset.begin(weights, self.rules, self.budget.seed)
        service = {stops[position].id: trip.service(position) for position in trip.kept}
        policy: Policy
        if name == "forecast" and self.forecast is not None:
            policy = Forecast(course, self.base, self.forecast, service)
        elif name == "its-tsp":
            policy = ItsTsp(course, self.near)
        else:
            policy = (Static if name == "static" else Replan)(course)
        finished = World(self.timeline, service).drive(policy, keeper.log, budget)
        if not finished and budget.exhausted():
            return None
        places = {stops[position].id: place for position, place in trip.places.items()}
        route = keeper.log.route(stops, places, self.network, method=name, seed=self.budget.seed)
        route = replace(
            route, _problem=trip.problem, _timetable=keeper.as_logged() if keeper.active else None
        )
        return Outcome(round(route.cost, DIGITS) if finished else None, route)

    def in_hindsight(self, roads: TimedNetwork, others: list[Outcome], overhead: float) -> Outcome:
        """It starts from the best order driven, so that no policy beats it even where it is not exact.

        `overhead` is the seconds that it needs besides its search, and which cannot be cut short.
        """
        finished = [outcome for outcome in others if outcome.seconds is not None]
        best = sorted(finished, key=Outcome.rank)[:1]
        if best and self.budget.remaining() <= overhead:
            warnings.warn("the time limit left hindsight no search, so it is the best drive", stacklevel=5)
            return Outcome(best[0].seconds, replace(best[0].route, method="hindsight"), exact=False)
        starts = [np.array(outcome.route.order, dtype=np.int32) for outcome in best]
        outset, terms = self.outset, self.outset.terms
        # Every policy leaves at the same time, with the same stops.
        minimize = terms.minimize if outset.steps else None
        hours = Hours(outset.depart, minimize, break_=terms.rest, ignore_hours=terms.ignore_hours)
        budget = self.budget.capped(self.budget.remaining() - overhead / 2)
        request = Request(budget, outset.depart, starts=starts, hours=hours)
        route = plan_in_traffic(roads, replace(outset.trip, may_skip=None), request)
        route = replace(route, method="hindsight")
        return Outcome(round(route.cost, DIGITS), route, exact=route.optimal)


def drive_each(day: Scenario, roads: TimedNetwork, policies: Iterable[str]) -> Simulation:
    trip, budget = day.outset.trip, day.budget
    if day.outset.steps and "its-tsp" in policies:
        cause = "its-tsp cannot keep to hours, a break or `after`"
        if not (policies := [name for name in policies if name != "its-tsp"]):
            raise InputError(f"{cause}; choose another policy")
        warnings.warn(f"{cause}, so it is left out", stacklevel=4)
    outcomes: dict[str, Outcome] = {}
    interrupted, began, first_took = False, budget.elapsed(), 0.0
    try:
        for name in policies:
            # No step that cannot be cut short takes longer than the whole of the first policy did.
            later = budget.capped(budget.remaining() - first_took / 2)
            if name == "hindsight":
                outcomes[name] = day.in_hindsight(roads, list(outcomes.values()), first_took)
                interrupted = outcomes[name].route.interrupted
            # The first policy runs to its end whatever the time, so that there is an answer.
            elif outcome := day.under(name, later if outcomes else Budget.of()):
                first_took = first_took or budget.elapsed() - began
                outcomes[name] = outcome
            else:
                warnings.warn(
                    f"the time limit passed before {name} was driven, so it is left out", stacklevel=4
                )
    except KeyboardInterrupt:
        if not outcomes:
            raise
        interrupted = True
    if all(outcome.seconds is None for outcome in outcomes.values()):
        raise InfeasibleError("closures strand the vehicle under every policy")
    return Simulation(
        policies=outcomes,
        depart=day.outset.depart,
        seed=budget.seed,
        seconds=budget.elapsed(),
        interrupted=interrupted,
        skipped=trip.reasons,
        _notes={"unmatched_traffic": day.timeline.unmatched} | trip.problem.notes(),
    )
