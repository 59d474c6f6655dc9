"""Good orders that differ from each other, to breed from."""

import statistics
from typing import NamedTuple

import numpy as np

from tourwright.model.arrays import Nodes
from tourwright.schedule.kernel import Outcome

SIZE = 24
KIN = 0.5  # Orders are too alike if they differ in less than this share of what the members usually do.


class Member(NamedTuple):
    outcome: Outcome
    order: Nodes
    successors: Nodes  # Of each stop, or 0 if it is left out.

    @classmethod
    def of(cls, outcome: Outcome, order: Nodes) -> "Member":
        successors = np.zeros(order[-1], np.int32)
        successors[order[:-1]] = order[1:]
        return cls(outcome, order, successors)


def admitted(members: list[Member], new: Member) -> list[Member]:
    """Best first. Of two that are too alike only the better stays, so that no one kind takes over."""
    apart = [int(np.count_nonzero(member.successors != new.successors)) for member in members]
    near = KIN * statistics.median(apart or [0])
    kin = [member for member, links in zip(members, apart, strict=True) if links <= near]
    if new.outcome.excess or any(member.outcome <= new.outcome for member in kin):
        return members
    others = [member for member in members if all(member is not relative for relative in kin)]
    return sorted([*others, new], key=lambda member: member.outcome)[:SIZE]
