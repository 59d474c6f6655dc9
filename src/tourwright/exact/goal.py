"""What a branch-and-cut search minimises, with its best route and bound so far."""

import math
import threading
from collections.abc import Sequence
from typing import Any

import numpy as np

from tourwright.exact.network import LinkIds, Network
from tourwright.model.arrays import Floats, Nodes
from tourwright.model.proof import tolerance

FINEST = 2.0**-44  # Of a route's size. Float bounds cannot settle less, and the search would never end.


class Goal:
    """The cheapest cycle with every `forced` link, whose totals on the limits are within `ceilings`.

    A kind of problem subclasses it to judge routes and to hear of progress.
    """

    def __init__(
        self, network: Network, costs: Floats, forced: LinkIds, *, whole: bool, ceilings: Sequence[float] = ()
    ) -> None:
        self.network, self.costs, self.forced, self.ceilings = network, costs, forced, ceilings
        self.links = np.zeros(0, np.int32)  # Of the best route.
        self.value = self.size = math.inf  # Its cost, and the sum of its links' sizes.
        self.bound = math.fsum(costs[costs < 0].tolist())
        self.settled = False  # That no route beats the best by more than the slack.
        self.slack = 0.0
        self._whole = whole
        self._cutoff = math.inf
        self._lock = threading.Lock()  # Each of the search's threads offers routes.

    def accept(self, route: Nodes) -> bool:
        """Called with each better route. Returns whether it keeps to the limits, judged exactly."""
        return True

    def allowance(self, route: Nodes) -> float:
        """By how much a search may fail to beat an accepted route, and still prove it."""
        return math.inf

    def admits(self, forced: LinkIds) -> bool:
        """False if no route with these links could be accepted."""
        return True

    def round(self, links: LinkIds, values: Floats, branches: int) -> None:
        """A chance to `offer` a route that is like the relaxation's solution."""

    def report(self, bound: float) -> None:
        """Called with each rise of the bound, until it is settled."""

    def offer(self, route: Nodes) -> None:
        links = self.network.links_of(route)
        if links is not None and np.isin(self.forced, links).all():
            self.consider(route, links, self.costs[links])

    def consider(self, route: Nodes, links: LinkIds, terms: Floats) -> None:
        """Keeps the route if the sum of its `terms` is the least so far."""
        value = math.fsum(terms.tolist())
        with self._lock:
            if not (value < self.value and self.accept(route)):
                return
            self.links, self.value, self.size = links, value, float(np.abs(terms).sum())
            slack = min(self.allowance(route), tolerance(self.size, self._whole))
            self.slack = max(slack, FINEST * self.size)
            if self._whole:
                self.slack = math.floor(self.slack)
                self._cutoff = math.nextafter(value - self.slack - 1, math.inf)
            else:
                self._cutoff = value - self.slack

    def rules_out(self, bound: Any) -> Any:
        """Whether a bound, or each of an array, leaves no room for a better route."""
        return bound >= self._cutoff

    def raise_bound(self, bound: float) -> None:
        with self._lock:
            if self.rules_out(bound):
                self.settled, self.bound = True, self.value - self.slack
            elif bound > self.bound:
                self.bound = float(math.ceil(bound)) if self._whole else bound
                self.report(self.bound)

    def typical_cost(self) -> float:
        if 0 < self.size < math.inf:
            return self.size / self.network.size
        sizes = np.abs(self.costs[self.costs != 0])
        return float(np.quantile(sizes, 0.1)) if len(sizes) else 1.0
