"""Where a tour starts and ends."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Self

from tourwright.model.errors import InputError
from tourwright.model.problem import Problem


@dataclass(frozen=True)
class Ends:
    """A loop from `start`, or a path whose ends are free where they are None."""

    start: int | None = 0
    end: int | None = None
    closed: bool = True

    @classmethod
    def of(cls, problem: Problem, start: Hashable | None, end: Hashable | None, open: bool) -> Self:
        first = None if start is None else problem.position(start, "the start")
        last = None if end is None else problem.position(end, "the end")
        if open:
            if first is not None and first == last and len(problem) > 1:
                raise InputError("an open path cannot start and end at one stop; leave out open for a loop")
            return cls(first, last, closed=False)
        if first is None:
            first = problem.depot
        if last is None:
            last = problem.last
        if last is None or last == first:
            return cls(first, None, closed=True)
        return cls(first, last, closed=False)
