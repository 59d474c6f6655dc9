"""What a job computes. A job is plain JSON, so that it can run again, or be drawn, after a restart."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tourwright.api.front import front_within
from tourwright.api.profits import profits_within
from tourwright.api.road_map import RoadMap
from tourwright.api.solve import solve_within
from tourwright.methods import registry
from tourwright.model.budget import Budget, available_cores
from tourwright.model.errors import InputError
from tourwright.model.options import Effort, EndsChoice, Hours, PrizeGoal, Search
from tourwright.model.problem import Problem
from tourwright.model.progress import ProgressCallback
from tourwright.model.results.front import Front
from tourwright.model.results.profit_tour import ProfitTour
from tourwright.model.results.timetable import Timetable
from tourwright.model.results.tour import Tour
from tourwright.model.values import time_of_day
from tourwright.prizes.checks import check_problem
from tourwright.prizes.objective import Objective
from tourwright.readers.road_stops import load_stops
from tourwright.roads.network.graph import Network
from tourwright.roads.network.renumbering import GONE
from tourwright.roads.network.weights import Weights
from tourwright.roads.planning.round import Round
from tourwright.roads.planning.snapping import SNAP_DISTANCE
from tourwright.server import limits, rounds
from tourwright.server.day import play_day
from tourwright.server.problems import check_size, problem_of
from tourwright.server.requests.plans import JOB_BODIES, DayJob, ProfitsJob, RouteJob, SolveJob, Source


@dataclass
class JobSearch:
    kind: str
    body: Source
    network: Network
    traffic: Mapping[str, Any] | None = None  # The roads that were not at their usual pace when it was asked.

    @classmethod
    def checked(cls, kind: str, body: Source, road_map: RoadMap) -> "JobSearch":
        """Refuses at once whatever can be refused without searching."""
        search, network, seconds = (
            cls(kind, body, road_map.network),
            road_map.network,
            road_map.weights.seconds,
        )
        stops = search.stops
        body.ends().on(stops)
        if isinstance(body, DayJob):
            check_size(stops, limits.MOST_DAY_STOPS, "a simulated day")
            time_of_day(body.depart, "`depart`")
        elif isinstance(body, SolveJob):
            registry.find(body.method, kind)
            if body.day() != Hours() and kind == "front":
                raise InputError(
                    "a front does not keep to hours or a break, so it takes no settings for them"
                )
            if kind != "solve":
                check_problem(stops, timed=bool(stops.hours))
            if kind == "front":
                check_size(stops, limits.MOST_FRONT_STOPS, "a front")
            if isinstance(body, ProfitsJob):
                Objective.of(stops, PrizeGoal.of(vars(body)), closes=bool(stops.hours))
            if not body.roads:
                if not stops.has_costs:
                    raise InputError("these stops have map nodes but no coordinates, so set `roads`")
                return search
            check_size(stops, limits.MOST_MATRIX_STOPS, "stops on the roads")
        if not isinstance(body, DayJob):
            changed = np.flatnonzero(seconds != network.seconds)
            search.traffic = {
                "network": network.fingerprint,
                "segments": changed.tolist(),
                "seconds": seconds[changed].tolist(),
            }
        if isinstance(body, RouteJob):
            rounds.asked(stops, body, road_map.weights, Budget.of(), body.arrangement())
        else:
            Round.on(network, *load_stops(stops), EndsChoice(), SNAP_DISTANCE)
        return search

    @classmethod
    def from_state(cls, kind: str, state: Mapping[str, Any], road_map: RoadMap) -> "JobSearch":
        network, traffic = road_map.network, state["traffic"]
        changed = traffic and traffic["segments"] and traffic["network"] != network.fingerprint
        if changed and (earlier := road_map._earlier(traffic["network"])):
            segments, seconds = earlier.segments[traffic["segments"]], np.array(traffic["seconds"])
            kept = segments != GONE
            traffic = {"network": network.fingerprint, "segments": segments[kept], "seconds": seconds[kept]}
        return cls(kind, JOB_BODIES[kind].model_validate(state["body"]), network, traffic)

    def state(self) -> dict[str, Any]:
        return {"body": self.body.model_dump(exclude_defaults=True, by_alias=True), "traffic": self.traffic}

    @cached_property
    def stops(self) -> Problem:
        return problem_of(self.body)

    @cached_property
    def problem(self) -> Problem:
        if self.traffic is None or isinstance(self.body, RouteJob):
            return self.stops
        return RoadMap(self.weights(), "").problem(self.stops)

    def weights(self) -> Weights:
        """Its own, which keep a long job from holding up the trips."""
        weights = Weights(self.network)
        if self.traffic and self.traffic["network"] == self.network.fingerprint:
            weights.set(self.traffic["segments"], self.traffic["seconds"])
        return weights

    def budget(self) -> Budget:
        """One core is left for the requests."""
        effort = Effort.of(vars(self.body) | {"threads": max(1, available_cores() - 1)})
        return effort.budget().capped(limits.LONGEST_SEARCH)

    def run(self, budget: Budget, progress: ProgressCallback) -> dict[str, Any]:
        body = self.body
        if isinstance(body, DayJob):
            return play_day(self.stops, self.network, body, budget)
        if isinstance(body, RouteJob):
            return rounds.searched(
                self.stops, body, self.weights(), budget, Search(progress=progress)
            ).to_dict()
        assert isinstance(body, SolveJob)
        asked = self.problem, body.ends(), Search.of(vars(body) | {"progress": progress}), budget
        if self.kind == "profits":
            return profits_within(*asked, PrizeGoal.of(vars(body)), body.day()).to_dict()
        return (
            solve_within(*asked, hours=body.day()) if self.kind == "solve" else front_within(*asked)
        ).to_dict()

    def answer(self, result: Mapping[str, Any], point: int | None) -> Tour | Front:
        """The object that a stored result describes: a tour, a front, or one point of a front."""
        positions = {id: position for position, id in enumerate(self.problem.ids)}
        on_clock = self.problem.unit is not None or "speed" in self.body.rules()

        def fields(tour: Mapping[str, Any]) -> dict[str, Any]:
            order = np.array([positions[id] for id in tour["order"]], dtype=np.int32)
            shared = {key: result[key] for key in ("closed", "optimal", "method", "seed", "seconds")}
            cost = self.problem.cost(order, closed=result["closed"])
            return shared | {
                "problem": self.problem,
                "positions": order,
                "cost": cost,
                "lower_bound": tour.get("lower_bound"),
                "_timetable": Timetable.from_dict(tour, on_clock) if "schedule" in tour else None,
            }

        if self.kind == "solve":
            return Tour(**fields(result))
        if self.kind == "profits":
            keys = ("prize", "penalty", "service", "goal", "limit", "objective", "prize_bound")
            return ProfitTour(**fields(result), **{key: result[key] for key in keys})
        points = tuple(
            ProfitTour(
                **fields(tour),
                prize=tour["prize"],
                service=tour.get("service", 0.0),
                goal="quota",
                limit=tour["prize"],
                objective=tour["cost"],
            )
            for tour in (result["points"] if point is None else result["points"][point : point + 1])
        )
        if not points:
            raise InputError(f"`point` must be below {len(result['points'])}, the number of points")
        return Front(points=points, exact=result["exact"]) if point is None else points[0]
