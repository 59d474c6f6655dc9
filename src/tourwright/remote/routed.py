"""Rounds and problems on a router's times and streets."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from tourwright.model.arrays import Floats
from tourwright.model.legs import Leg
from tourwright.model.metrics import great_circle
from tourwright.model.options import EndsChoice, Snapping
from tourwright.model.problem import Problem
from tourwright.remote.routers import Drive, Router
from tourwright.roads.network.delays import wrapped
from tourwright.roads.planning.directions import Direction
from tourwright.roads.planning.drawing import Drawing
from tourwright.roads.planning.driving_problem import without_skipped
from tourwright.roads.planning.fixed_times import plan_on
from tourwright.roads.planning.headings import Headings
from tourwright.roads.planning.request import Request
from tourwright.roads.planning.round import Round
from tourwright.roads.planning.route import Route
from tourwright.roads.planning.snapping import FAR, warn_of_far
from tourwright.roads.stops import Stop

SECONDS_PER_LEG = 0.004  # Kept back from the search, to fetch the streets within the time limit.


@dataclass(frozen=True)
class RoutedRound:
    router: Router
    trip: Round
    points: Floats  # Of all the stops, as given.
    snapped: Floats

    @classmethod
    def of(
        cls, router: Router, problem: Problem, stops: list[Stop], ends: EndsChoice, snapping: Snapping
    ) -> Self:
        if missing := [at for at, stop in enumerate(stops) if stop.lat is None or stop.lon is None]:
            raise problem.error(missing[0], "a router needs each stop's `lat` and `lon`")
        points = np.array([(stop.lat, stop.lon) for stop in stops], dtype=np.float64)
        points[:, 1] = wrapped(points[:, 1])
        snapped, most = router.snapped(points), snapping.snap_distance
        moved = great_circle(points, snapped).tolist()
        faults = {
            at: f"{stops[at]} at {points[at, 0]:.5f}, {points[at, 1]:.5f} has no road of the router's "
            f"within {most:,g} m" + f"; the nearest is {meters / 1000:,.1f} km away" * (meters > most)
            for at, meters in enumerate(moved)
            if not meters <= most
        }
        warn_of_far(
            [(meters, stop) for meters, stop in zip(moved, stops, strict=True) if FAR < meters <= most]
        )
        return cls(router, Round.of(problem, stops, faults, ends, snapping.skip_unreachable), points, snapped)

    def route(self, request: Request) -> Route:
        trip, seconds = self.trip.connected(self._matrix())
        budget = request.budget.capped(max(0.0, request.budget.remaining() - SECONDS_PER_LEG * len(seconds)))
        found, _ = plan_on(Headings.of_matrix(seconds), trip, replace(request, budget=budget))
        drives = self.router.drives(self.points[(found.order * 2)[: len(found.legs) + 1]])
        return found._drawn(_Fetched(self.snapped[found.order], drives), [drive.meters for drive in drives])

    def problem(self) -> Problem:
        trace = _Trace(self.router, self.points[self.trip.kept])
        return replace(without_skipped(self.trip), matrix=self._matrix(), unit="s", trace=trace)

    def _matrix(self) -> Floats:
        seconds = self.router.matrix(*[self.points[self.trip.kept]] * 2)
        np.fill_diagonal(seconds, 0)
        return seconds


class _Fetched(Drawing):
    network = None

    def __init__(self, points: Floats, drives: list[Drive]) -> None:
        self._points, self._drives = points, drives

    @property
    def points(self) -> Floats:
        return self._points

    def lines(self) -> list[Floats]:
        return [drive.line for drive in self._drives]

    def nodes(self) -> None:
        return None

    def directions(self) -> list[list[Direction]]:
        return [drive.directions for drive in self._drives]


@dataclass(eq=False)
class _Trace:
    router: Router
    points: Floats
    known: dict[tuple[int, int], Leg] = field(default_factory=dict)

    def __call__(self, *ends: int) -> Leg:
        if ends not in self.known:
            self.known[ends[0], ends[1]] = Leg(self.router.drives(self.points[list(ends)])[0].line)
        return self.known[ends[0], ends[1]]
