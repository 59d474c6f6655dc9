"""Which stops must come before which."""

from collections.abc import Callable, Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import TypeVar

Key = TypeVar("Key", int, str)
After = Sequence[tuple[int, ...]]  # For each stop, the positions of those that must come earlier.


def find_cycle(after: After) -> list[int] | None:
    """Stops of which each must come before the next, and the last before the first."""
    try:
        TopologicalSorter({stop: earlier for stop, earlier in enumerate(after) if earlier}).prepare()
    except CycleError as error:
        cycle = list(error.args[1][:-1])
        return cycle[cycle.index(min(cycle)) :] + cycle[: cycle.index(min(cycle))]
    return None


def reached(stops: Iterable[Key], onward: Callable[[Key], Iterable[Key]]) -> set[Key]:
    """These stops, and all to which they lead."""
    found = set(stops)
    waiting = list(found)
    while waiting:
        new = set(onward(waiting.pop())) - found
        found |= new
        waiting += new
    return found


def followers(after: After) -> list[list[int]]:
    """For each stop, those that name it."""
    later: list[list[int]] = [[] for _ in after]
    for stop, earlier in enumerate(after):
        for first in earlier:
            later[first].append(stop)
    return later
