"""Beam searches of growing width from one end of the day."""

import itertools
import math
import time
from dataclasses import dataclass
from typing import Self

from tourwright.schedule.beams import Beams
from tourwright.schedule.record import Record, Stint

WIDENING = 3
FIRST_WIDTH = 10
HASTES = (0.3, 1.0, 0.05)  # Of what a unit of time is worth, in turn.
CHOICE_HASTES = (1.0, 1.3, 0.8)


@dataclass
class Ladder:
    beams: Beams
    backwards: bool
    proves: bool
    widest: int
    seconds_per_width: float
    width: int = 0  # Of the last beam.
    rungs: int = 0
    loss: float = math.inf  # Of the last order that it found.
    gain: float = 0.0  # What a wider beam is expected to take off that.

    @classmethod
    def each_way(cls, beams: Beams, *, proves: bool = True) -> list[Self]:
        ways = (False, True)[: beams.usable * (1 + beams.reversible)]
        proves = proves and beams.proves
        return [
            cls(beams, backwards, proves, beams.widest // len(ways), beams.seconds_per_width)
            for backwards in ways
        ]

    @property
    def may_prove(self) -> bool:
        return self.proves and self.width < self.widest

    def climb(self, record: Record, stint: Stint, rungs: int | None = None) -> None:
        seconds = stint.seconds
        for _ in itertools.islice(itertools.count(), rungs):
            left = stint.deadline.remaining() if stint.clocked and seconds < math.inf else seconds
            affordable = min(self.widest, 0.8 * left / self.seconds_per_width)
            width = max(FIRST_WIDTH, WIDENING * self.width)
            # A last rung that takes all the time is worth more than a short one and an idle rest.
            width = int(affordable if affordable < WIDENING * width else width)
            if record.settled or stint.deadline.passed() or width <= self.width:
                return
            began, bar, before = time.monotonic(), record.bar(), record.outcome
            beam = self.beams.backwards if self.backwards and bar.late == 0 else self.beams.forwards
            hastes = HASTES if record.agenda.choice is None else CHOICE_HASTES
            sweep = beam(
                bar, width, hastes[self.rungs % len(hastes)] * record.worth_of_time(), stint.deadline
            )
            if self.proves:
                record.learn(bar, sweep)
            elif sweep.order is not None:
                record.offer(sweep.order)
            if stint.clocked:
                self.seconds_per_width = (time.monotonic() - began) / width
            seconds, self.rungs = seconds - width * self.seconds_per_width, self.rungs + 1
            if record.outcome.beats(before) and record.outcome.keeps_the_rules:
                self.gain = min(self.loss - record.outcome.loss, abs(record.outcome.loss) / 10)
                self.loss = record.outcome.loss
            else:
                self.gain /= 2
            if sweep.bound == math.inf and not self.proves:
                return
            # Against a deadline any order will do, so one that is found is only a step, at this width.
            if not (self.backwards and self.beams.by_finish and record.bar() != bar):
                self.width = width
