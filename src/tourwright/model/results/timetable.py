"""When each stop of an answer is reached, served and left."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from tourwright.model.hours import Windows, as_lists, parse_hours
from tourwright.model.values import json_number


class Visit(NamedTuple):
    """The times at one stop."""

    id: str
    arrival: float
    start: float  # Of the service.
    leave: float  # After the service, and after any break that follows it.
    late: float = 0.0  # By how much the start is past the last closing.


class Rest(NamedTuple):
    at: str  # The id of the stop.
    start: float
    end: float


@dataclass(frozen=True, kw_only=True)
class Timetable:
    visits: tuple[Visit, ...]  # In order, and then the return of a loop.
    hours: Mapping[str, Windows]  # By id, of the stops that have any.
    closed: bool
    depart: float
    finish: float
    minimize: str
    on_clock: bool  # Whether times are seconds since midnight, and not in the unit of a matrix.
    rest: Rest | None = None
    skipped: Mapping[str, str] = field(default_factory=dict)  # For being late: from the id to the reason.
    conflicts: Sequence[str] = ()

    @property
    def stops(self) -> tuple[Visit, ...]:
        """One for each stop of the order."""
        return self.visits[:-1] if self.closed and len(self.visits) > 1 else self.visits

    @property
    def late(self) -> dict[str, float]:
        return {visit.id: visit.late for visit in self.visits if visit.late > 0}

    @property
    def lateness(self) -> float:
        return math.fsum(visit.late for visit in self.visits)

    @property
    def spend(self) -> float:
        """The time of what it minimises."""
        if self.minimize == "travel":
            return sum(goal.arrival - origin.leave for origin, goal in itertools.pairwise(self.visits))
        return self.finish - self.depart

    def wait(self, visit: Visit) -> float:
        """Before the service, without the break."""
        rest = self.rest
        resting = rest is not None and rest.at == visit.id and visit.arrival <= rest.start < visit.start
        return max(0.0, visit.start - visit.arrival - (rest.end - rest.start if rest and resting else 0))

    def to_dict(self) -> dict[str, Any]:
        def record(times: Visit | Rest, *names: str) -> dict[str, Any]:
            return {times._fields[0]: times[0]} | {name: json_number(getattr(times, name)) for name in names}

        return {
            "minimize": self.minimize,
            "depart": json_number(self.depart),
            "finish": json_number(self.finish),
            "schedule": [record(visit, "arrival", "start", "leave") for visit in self.stops],
            "break": self.rest and record(self.rest, "start", "end"),
            "late": list(self.late),
            "late_by": {id: json_number(amount) for id, amount in self.late.items()},
            "conflicts": list(self.conflicts),
            "windows": {id: as_lists(windows) for id, windows in self.hours.items()},
        }

    @classmethod
    def from_dict(cls, answer: Mapping[str, Any], on_clock: bool) -> Self:
        late, finish = answer["late_by"], answer["finish"]
        visits = [Visit(**visit, late=late.get(visit["id"], 0.0)) for visit in answer["schedule"]]
        if answer["closed"] and len(visits) > 1:
            visits.append(Visit(visits[0].id, finish, finish, finish, visits[0].late))
            visits[0] = visits[0]._replace(late=0.0)
        return cls(
            **{name: answer[name] for name in ("closed", "depart", "finish", "minimize", "conflicts")},
            visits=tuple(visits),
            hours={id: parse_hours(windows) for id, windows in answer["windows"].items()},
            on_clock=on_clock,
            rest=answer["break"] and Rest(**answer["break"]),
        )
