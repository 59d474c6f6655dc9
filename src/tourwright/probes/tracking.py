"""Matches a vehicle's fixes as they come in."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Self

from tourwright.probes.fixes import Fix, Visit, visits_of
from tourwright.probes.matching import Drive, Matcher

CONTEXT = 2  # Visits before the first new drive, which show the street that the vehicle is on.
REMEMBERED_TIMES = 256
QUIET = 30.0  # Seconds without a fix, after which the last drive no longer waits for the next to confirm it.
MOST_AT_ONCE = 200  # Fixes. A backlog is matched in parts, so that it holds nothing else up.


@dataclass
class Tracker:
    heard: float = 0.0  # When the server last received a fix.
    counted: float = 0.0  # Every drive that ends by this time has been reported.
    fixes: list[Fix] = field(default_factory=list)  # Not yet matched.
    visits: list[Visit] = field(default_factory=list)  # The last few.
    times: list[float] = field(default_factory=list)  # Of the latest fixes, to know repeats by.
    stops: list[float] = field(default_factory=list)  # Times at which it was serving a stop.

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> Self:
        fixes, visits = [Fix(*fix) for fix in state["fixes"]], [Visit(*visit) for visit in state["visits"]]
        return cls(state["heard"], state["counted"], fixes, visits, state["times"], state["stops"])

    def add(self, fixes: Iterable[Fix], now: float) -> list[Fix]:
        """Returns the fixes that are new, in order of time."""
        oldest = self.times[0] if len(self.times) == REMEMBERED_TIMES else 0.0
        known = set(self.times)
        new = sorted(
            {fix.time: fix for fix in fixes if fix.time >= oldest and fix.time not in known}.values()
        )
        self.times = sorted([*known, *(fix.time for fix in new)])[-REMEMBERED_TIMES:]
        self.fixes, self.heard = sorted(self.fixes + new), now
        return new

    def stop(self) -> None:
        """The vehicle has business where it now is, so its wait there says nothing of the traffic."""
        if self.fixes:
            self.stops.append(self.fixes[-1].time)
        elif self.visits:
            self.stops.append(self.visits[-1].left)

    def has_news(self, now: float) -> bool:
        held_back = len(self.visits) > 1 and self.visits[-1].arrived > self.counted
        return bool(self.fixes) or (held_back and now - self.heard > QUIET)

    def take_drives(self, matcher: Matcher, now: float) -> list[Drive]:
        """The drives not yet reported. Fixes that come after later ones were matched are matched apart."""
        fixes, self.fixes = self.fixes[:MOST_AT_ONCE], self.fixes[MOST_AT_ONCE:]
        late = [fix for fix in fixes if self.visits and fix.time < self.visits[-1].left]
        visits = [
            visit._replace(stopped=True)
            if any(visit.arrived <= time <= visit.left for time in self.stops)
            else visit
            for visit in visits_of(fixes, self.visits)
        ]
        self.stops = [time for time in self.stops if time > visits[-1].left]
        settled = visits if now - self.heard > QUIET else visits[:-1]
        drives = []
        if settled and settled[-1].arrived > self.counted:
            drives = [d for d in matcher.match(visits) if self.counted < d.end <= settled[-1].arrived]
            self.counted = settled[-1].arrived
        self.visits = visits[-CONTEXT - 1 :]
        return drives + matcher.match(visits_of(late))
