"""How a population's tours are made and mended."""

from typing import NamedTuple

from tourwright.model.cycle import Cycle

SHALLOW_SIZE = 5000  # A small problem affords so many members that more of them beat deeper chains.
ALTERNATING_SIZE = 2500  # Up to here, every other round is a varied one in any case.


class Recipe(NamedTuple):
    noise: float  # Of the greedy start. Drilling instances need 40 to differ in their overall shape.
    depth: int  # Of the chains that seed a tour.
    repair_depth: int  # Of those that mend a child.
    wide: bool = False  # Whether to try more links.


# A large tour has too few members to spare any for odd shapes.
DEEP, SHALLOW = Recipe(3, 25, 5), Recipe(40, 10, 5)
VARIED = Recipe(1000, 1, 1, wide=True)
MATRIX, VARIED_MATRIX = Recipe(6, 25, 5), Recipe(40, 10, 5, wide=True)
# A directed step has only one form, so it is quick and a chain needs many.
DIRECTED, VARIED_DIRECTED = Recipe(6, 50, 5), Recipe(40, 50, 5, wide=True)


def recipe_for(cycle: Cycle, rounds: int, *, stuck: bool) -> Recipe:
    """Once a round has gained nothing, the optimum probably needs a link that the usual tours lack."""
    if not cycle.symmetric:
        return VARIED_DIRECTED if stuck and rounds % 2 else DIRECTED
    if cycle.points is None:
        return VARIED_MATRIX if stuck and rounds % 2 else MATRIX
    if stuck or (rounds % 2 and cycle.size <= ALTERNATING_SIZE):
        return VARIED
    return DEEP if cycle.size > SHALLOW_SIZE else SHALLOW
