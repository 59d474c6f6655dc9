"""Maps a problem and its ends to a `Cycle`, and that cycle's tours and lengths back."""

import math
from dataclasses import replace

import numpy as np

from tourwright.model.arrays import Nodes
from tourwright.model.cycle import NO_HUB
from tourwright.model.ends import Ends
from tourwright.model.feasibility import check_fixed_links, check_links
from tourwright.model.problem import Problem
from tourwright.model.scaling import scaled


class Reduction:
    """Node i of `cycle` is stop i. A path has one more node, the hub, which comes last."""

    def __init__(self, problem: Problem, ends: Ends, cap: float = math.inf) -> None:
        self.problem, self.ends = problem, ends
        hub = NO_HUB if ends.closed else len(problem)
        cycle, self.scale = scaled(problem, spare_nodes=0 if ends.closed else 1, cap=cap)
        links = problem.fixed_edges.tolist()
        if not ends.closed:
            links += [link for link in ([hub, ends.start], [ends.end, hub]) if None not in link]
        unique = {tuple(sorted(link) if cycle.symmetric else link): None for link in links}
        self.cycle = replace(cycle, fixed=np.array(list(unique), dtype=np.int32).reshape(-1, 2), hub=hub)
        check_fixed_links(self.cycle, problem)
        check_links(self.cycle, problem)
        self.shifts = self.scale.shift * (len(problem) - (not ends.closed))

    @property
    def rounding(self) -> float:
        """The most by which rounding can misjudge one tour against another."""
        return self.scale.error * self.cycle.size

    def cost_of(self, length: float) -> float:
        return math.ldexp(length + self.cycle.rewards, -self.scale.exponent) + self.shifts

    def length_of(self, cost: float) -> int:
        """The greatest length that a tour of this cost can have."""
        try:
            length = math.ldexp(cost - self.shifts + self.rounding, self.scale.exponent)
        except OverflowError:
            length = math.copysign(math.inf, cost)
        return math.floor(min(max(length, -(2.0**61)), 2.0**61)) - self.cycle.rewards

    def to_cycle(self, order: Nodes) -> Nodes:
        return order if self.ends.closed else np.append(order, np.int32(self.cycle.hub))

    def to_order(self, tour: Nodes) -> Nodes:
        """The stops from the start. Where both directions cost the same, one of them is always chosen."""
        start, end = self.ends.start, self.ends.end
        at = int(np.argmax(tour == (start if self.ends.closed else self.cycle.hub)))
        rest = np.concatenate([tour[at + 1 :], tour[:at]])
        if self.cycle.symmetric and len(rest) > 1:
            if self.ends.closed or (start is None and end is None):
                backwards = rest[0] > rest[-1]
            else:
                backwards = rest[0] != start if start is not None else rest[-1] != end
            rest = rest[::-1] if backwards else rest
        return np.concatenate([tour[at : at + 1], rest]) if self.ends.closed else rest.copy()
