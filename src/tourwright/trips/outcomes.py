"""The answer of `tw.simulate`."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from tourwright.model.results.base import Result
from tourwright.model.values import json_number
from tourwright.roads.planning.route import Route


@dataclass(frozen=True, eq=False)
class Outcome:
    """One policy's trip, as it was truly driven."""

    seconds: float | None  # From departure to the end. None if closures stranded the vehicle.
    route: Route  # As far as it got.
    exact: bool = False  # Whether it is proven that no trip is faster.

    @property
    def order(self) -> list[str]:
        return self.route.ids

    def rank(self) -> tuple[bool, float, float]:
        """Being on time comes before being fast."""
        times = self.route._timetable
        return self.seconds is None, round(times.lateness, 6) if times else 0.0, self.seconds or 0.0

    def to_dict(self) -> dict[str, Any]:
        return (self.route._timetable.to_dict() if self.route._timetable else {}) | {
            "seconds": json_number(self.seconds),
            "order": self.order,
            "exact": self.exact,
            "meters": json_number(self.route.meters),
            "legs": [leg.to_dict() for leg in self.route.legs],
        }


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Simulation(Result):
    """What `tw.simulate` returns."""

    _kind = "simulation"
    policies: dict[str, Outcome]
    depart: float
    seed: int
    seconds: float  # Spent simulating.
    interrupted: bool = False
    skipped: dict[str, str] = field(default_factory=dict)
    _notes: dict[str, Any] = field(default_factory=dict)

    @property
    def best(self) -> Outcome:
        """The least late trip, and then the fastest. Of equal ones, that of the last policy."""
        return min(reversed(self.policies.values()), key=Outcome.rank)

    def label(self, policy: str) -> str:
        if policy != "hindsight":
            return policy
        return f"hindsight ({'exact' if self.policies[policy].exact else 'best found'})"

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints. Besides `policies`, it describes the fastest trip."""
        best = self.best
        return best.route._fields(best.order, "s", json_number) | {
            "cost": json_number(best.seconds),
            "lower_bound": json_number(best.seconds) if best.exact else None,
            "seconds": round(self.seconds, 4),
            "depart": json_number(self.depart),
            "policies": {name: outcome.to_dict() for name, outcome in self.policies.items()},
            "skipped": list(self.skipped),
            **self._notes,
        }

    def _inputs(self) -> Iterable[str | None]:
        return self.best.route._inputs()

    def __repr__(self) -> str:
        durations = (
            f"{name} {'stranded' if run.seconds is None else f'{run.seconds:.0f} s'}"
            for name, run in self.policies.items()
        )
        return f"<Simulation: {', '.join(durations)}>"
