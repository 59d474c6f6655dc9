"""Which way the vehicle faces at each stop. Turning round takes time, so a leg depends on the one before."""

import itertools
from collections.abc import Callable, Collection, Sequence
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np

from tourwright.model.arrays import Floats, Integers
from tourwright.roads.network.places import Place, stances
from tourwright.roads.network.weights import Weights

MOST_TABULATED = 3000  # Stances. With more, only the legs of an order are looked up.


Site = TypeVar("Site")


class Headings(Generic[Site]):
    """The stances of several places, numbered end to end, and the prices of the drives between them."""

    def __init__(
        self,
        places: Sequence[Site],
        options: Sequence[Sequence[Site]],
        matrix: Callable[[Sequence[Site], Sequence[Site]], Floats],
    ) -> None:
        self._places, self._matrix = places, matrix
        self.stances = list(itertools.chain.from_iterable(options))
        self.first = np.cumsum([0, *map(len, options)])
        self.settled = len(self.stances) == len(places)  # Whether there is nothing to choose.

    @staticmethod
    def on(weights: Weights, places: Sequence[Place], free: Collection[int | None] = ()) -> "Headings[Place]":
        """At the places in `free`, such as a depot, the vehicle may face any way."""
        options = [
            [place] if at in free else stances(weights.network, place) for at, place in enumerate(places)
        ]
        return Headings(places, options, weights.matrix)

    @staticmethod
    def of_matrix(prices: Floats) -> "Headings[int]":
        """Where it is all one which way the vehicle faces."""
        rows = range(len(prices))
        return Headings(rows, [[row] for row in rows], lambda *_: prices)

    @cached_property
    def table(self) -> Floats | None:
        """Between all the stances."""
        if not self.settled and len(self.stances) > MOST_TABULATED:
            return None
        return self._matrix(self.stances, self.stances)

    @cached_property
    def least(self) -> Floats:
        """Between the places, whichever way the vehicle faces."""
        if self.table is None:
            return self._matrix(self._places, self._places)
        if self.settled:
            return self.table
        return np.minimum.reduceat(np.minimum.reduceat(self.table, self.first[:-1]), self.first[:-1], axis=1)

    @property
    def owners(self) -> Integers:
        """The place of each stance."""
        return np.repeat(np.arange(len(self._places)), np.diff(self.first))

    def between(self, origins: Sequence[int] | Integers, destinations: Sequence[int] | Integers) -> Floats:
        if self.table is not None:
            return self.table[np.asarray(origins)[:, None], destinations]
        return self._matrix(*([self.stances[at] for at in ends] for ends in (origins, destinations)))

    def along(self, visits: Sequence[int]) -> tuple[list[int], float]:
        """The best stance for each visit, by Viterbi's algorithm, and the price of the drive."""
        options = [range(self.first[place], self.first[place + 1]) for place in visits]
        prices, choices = np.zeros(len(options[0])), []
        for before, after in itertools.pairwise(options):
            totals = prices[:, None] + self.between(before, after)
            choices.append(totals.argmin(axis=0))
            prices = totals.min(axis=0)
        chosen = [int(prices.argmin())]
        for choice in reversed(choices):
            chosen.append(choice[chosen[-1]])
        return [option[at] for option, at in zip(options, reversed(chosen), strict=True)], float(prices.min())

    def of_each(self, visits: Sequence[int]) -> Integers:
        """For each place, its stance in `along`; its first if it is not visited."""
        chosen = self.first[:-1].copy()
        chosen[list(visits)] = self.along(visits)[0]
        return chosen

    def ring(self, stance: int) -> list[int]:
        """The stances of its place, from itself on."""
        place = self.first.searchsorted(stance, side="right")
        return [*range(stance, self.first[place]), *range(self.first[place - 1], stance)]

    def as_one_tour(self, table: Floats) -> tuple[Floats, float]:
        """Costs on which a tour of every stance is a tour of the places, and the toll on each leg.

        A place's stances form a free ring, which is left from the stance before the one at which it was
        entered (Noon and Bean 1993). A toll on each other link keeps a tour from entering a ring twice.
        """
        owners, stances = self.owners, np.arange(len(self.stances))
        following = np.where(stances + 1 < self.first[owners + 1], stances + 1, self.first[owners])
        toll = float(table.max(where=np.isfinite(table), initial=0))
        costs = np.where(owners[:, None] == owners, np.inf, table[following] + toll)
        costs[stances, following] = costs[stances, stances] = 0
        return costs, toll
