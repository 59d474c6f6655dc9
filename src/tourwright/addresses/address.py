"""What is asked, and what is answered."""

from typing import NamedTuple

GRADES = EXACT, NEAR, STREET, NONE = "exact", "near", "street", "none"
LONGEST = 300  # Characters of an address.


class Address(NamedTuple):
    street: str  # With its house number. It may hold the rest too.
    locality: str = ""  # What is known to be only the postcode, the town and the country.

    @property
    def line(self) -> str:
        return ", ".join(filter(None, self))


class Candidate(NamedTuple):
    """A place that an address may mean."""

    label: str
    lat: float
    lon: float
    match: str


class Match(NamedTuple):
    """Where one address was placed, and how surely."""

    query: str  # The address as one line.
    match: str  # "exact", "near", "street" or "none".
    best: Candidate | None  # None if it was not placed.
    alternatives: list[Candidate]
    why: str  # The doubt, in plain words. Empty if it is exact.

    def in_words(self) -> str:
        """For one that is not exact."""
        if not self.query:
            return self.why
        fate = "was not found" if self.best is None else f"is placed at {self.best.label}"
        others = "; ".join(other.label for other in self.alternatives[:3])
        return f"{self.query[:80]!r} {fate}: {self.why}" + f" (alternatives: {others})" * bool(others)
