"""The engine's order of a round without rules."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tourwright.methods.tours import find_tour
from tourwright.model.arrays import Floats, Nodes
from tourwright.model.budget import Budget
from tourwright.model.ends import Ends
from tourwright.model.errors import InfeasibleError
from tourwright.model.options import Search
from tourwright.model.problem import Problem
from tourwright.model.progress import Progress
from tourwright.model.proof import judge
from tourwright.model.results.tour import Tour
from tourwright.roads.network.hierarchy import meters_and_seconds
from tourwright.roads.planning.headings import Headings
from tourwright.roads.planning.request import Request, search_budget, total_service
from tourwright.roads.planning.round import Round

FIRST_SHARE = 0.25  # Of the time, for an order that takes no heed of headings.


def order_on(matrix: Floats, trip: Round, request: Request) -> Tour:
    """Of `trip.kept`, where no stop has a choice of stances."""
    return StanceSearch(Headings.of_matrix(matrix), trip, request).best()[0]


@dataclass(frozen=True)
class StanceSearch:
    """Orders are of rows among `trip.kept`. Service takes the same time in any order, so it is left out."""

    headings: Headings[Any]
    trip: Round
    request: Request

    def best(self) -> tuple[Tour, float | None]:
        """The order, and any lower bound on its seconds."""
        headings, search, budget = self.headings, self.request.search, search_budget(self.trip, self.request)
        kept, ends = np.array(self.trip.kept), Ends(*self.trip.end_rows, self.trip.ends.closed)
        starts = [
            np.searchsorted(kept, order[np.isin(order, kept)]).astype(np.int32)
            for order in self.request.starts
        ]
        problem = Problem.from_matrix(
            self._costs(headings.least), ids=[self.trip.stops[at].id for at in kept], unit="s"
        )
        goes_on = not headings.settled and search.method == "auto" and headings.table is not None
        first_search = replace(search, exact=False, target=None) if goes_on else search
        part = budget.share(FIRST_SHARE) if goes_on else budget
        tour = find_tour(problem, ends, self._watched(first_search, np.asarray, 0.0), part, starts)
        if headings.settled:
            return tour, tour.lower_bound
        orders = [tour.positions, *(_from_its_ends(order, ends) for order in starts)]
        bounds, best = [tour.lower_bound], min(orders, key=self._cost)
        if goes_on and not tour.interrupted and not judge(self._cost(best), tour.lower_bound).optimal:
            proof = search.exact or tour.optimal
            second, order, bound = self._with_stances(replace(search, exact=proof), budget, best, ends)
            bounds, best = [*bounds, bound], min(order, best, key=self._cost)
            tour = replace(
                tour,
                interrupted=second.interrupted,
                details=second.details,
                method=second.method if search.exact else tour.method,
            )
        if (cost := self._cost(best)) == np.inf:
            raise InfeasibleError("no route was found that can leave every stop the way that it arrives")
        optimal, lower = judge(cost, max((bound for bound in bounds if bound is not None), default=None))
        return replace(tour, positions=best, optimal=optimal), lower

    def _with_stances(
        self, search: Search, budget: Budget, start: Nodes, ends: Ends
    ) -> tuple[Tour, Nodes, float | None]:
        headings, owners = self.headings, self.headings.owners
        assert headings.table is not None
        costs, toll = headings.as_one_tour(self._costs(headings.table))
        tolls = toll * (len(start) - (not ends.closed))
        first, last = (None if end is None else int(headings.first[end]) for end in (ends.start, ends.end))
        chosen = headings.along(self._visits(start))[0][: len(start)]
        rings = np.array([stance for entered in chosen for stance in headings.ring(entered)], dtype=np.int32)

        def rows_of(order: Sequence[int] | Nodes) -> Nodes:
            return np.array(list(dict.fromkeys(owners[order].tolist())), dtype=np.int32)

        watched, starts = self._watched(search, rows_of, tolls), [rings] * (self._cost(start) < np.inf)
        tour = find_tour(Problem.from_matrix(costs), Ends(first, last, ends.closed), watched, budget, starts)
        return tour, rows_of(tour.positions), None if tour.lower_bound is None else tour.lower_bound - tolls

    def _watched(self, search: Search, rows_of: Callable[[Any], Nodes], tolls: float) -> Search:
        """With its target and its reports in the terms of the route."""
        kept, shift = np.array(self.trip.kept, dtype=np.int32), total_service(self.trip) - tolls

        def report(state: Progress) -> bool | None:
            assert search.progress is not None
            if state.cost is None:
                return search.progress(Progress(state.seconds))
            cost, bound = state.cost + shift, None if state.lower_bound is None else state.lower_bound + shift
            if self.request.shortest or not self.headings.settled:
                price = np.array(self.headings.along(self._visits(rows_of(state.order)))[1])
                cost = float(meters_and_seconds(price)[1] if self.request.shortest else price) + shift + tolls
            bound = None if self.request.shortest else bound
            return search.progress(
                Progress(state.seconds, cost, bound, _find_order=lambda: kept[rows_of(state.order)])
            )

        target = None if search.target is None else search.target - shift
        return replace(search, target=target, progress=search.progress and report)

    def _visits(self, order: Nodes) -> list[int]:
        return list(order.tolist() + order[:1].tolist() * self.trip.ends.closed)

    def _costs(self, prices: Floats) -> Floats:
        return meters_and_seconds(prices)[0] if self.request.shortest else prices

    def _cost(self, order: Nodes) -> float:
        return float(self._costs(np.array(self.headings.along(self._visits(order))[1])))


def _from_its_ends(order: Nodes, ends: Ends) -> Nodes:
    """An earlier answer may have had other ends."""
    if ends.closed:
        return np.roll(order, -int(np.argmax(order == ends.start)))
    first, last = ([] if end is None else [end] for end in (ends.start, ends.end))
    return np.array([*first, *order[~np.isin(order, first + last)], *last], dtype=np.int32)
