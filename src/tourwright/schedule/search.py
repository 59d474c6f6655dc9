"""The search for a day's best order: beams and annealing side by side, then mixtures of their orders."""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, partial

from tourwright.model.budget import Budget
from tourwright.schedule.agenda import Agenda
from tourwright.schedule.annealing import Annealing
from tourwright.schedule.beams import Beams
from tourwright.schedule.breeding import Breeder
from tourwright.schedule.kernel import Times, measure
from tourwright.schedule.ladder import Ladder
from tourwright.schedule.record import Record, Stint

FIRST_BEAMS, FIRST_DESCENT, MIXING = 0.03, 0.01, 0.02  # Shares of the time. Mixing follows each phase.
# Each phase's share of the time, and of the heat.
PHASES = ((0.3, 1.0), (0.25, 0.5), (0.2, 0.35), (0.15, 0.25))
LONG_PHASES = ((0.75, 1.0), (0.17, 0.2))  # Where one run of annealing needs more than a phase.
DESCENT_HEAT, POLISH_HEAT = 0.2, 0.3
POLISH_SECONDS_PER_STOP = 3e-4

Job = Callable[[Record, Stint], None]  # Works on its own copy of the record.


class DaySearch:
    """Effort is in seconds. Without a time limit, or with `iterations`, they are counted as work.

    Beams win under tight rules, and annealing under loose ones, so the time goes to whichever gains.
    """

    def __init__(self, agenda: Agenda, times: Times, budget: Budget) -> None:
        self.record, self._budget = Record(agenda, times), budget
        self._agenda, self._times = agenda, times
        self._clocked = budget.time_limit is not None and budget.iterations is None
        self._beams = Beams(agenda, times, self.record.kernel)
        self._ladders = Ladder.each_way(self._beams)
        self._jobs, self._lanes = 0, max(2, budget.threads)

    @cached_property
    def _annealing(self) -> Annealing:
        return Annealing(self._agenda, self._times, self.record.kernel)

    def search(self, seconds: float, *, heat: float = 1.0) -> None:
        """With little `heat`, it stays near the orders that it was offered."""
        record, lanes = self.record, self._lanes
        ends = time.monotonic() + seconds
        self._together([ladder.climb for ladder in self._ladders], FIRST_BEAMS * seconds)
        if record.settled:
            return self._polish()
        phases = LONG_PHASES if self._annealing.seconds_for(record.order) > PHASES[0][0] * seconds else PHASES
        # A first descent shows how long the legs of a good order are, which sets the heat.
        self._together(
            [self._annealing_job(DESCENT_HEAT, fresh=True) for _ in range(lanes)], FIRST_DESCENT * seconds
        )
        for number, (share, phase_heat) in enumerate(phases):
            if record.settled:
                break
            if self._clocked:
                seconds = (ends - time.monotonic()) / sum(later + MIXING for later, _ in phases[number:])
            jobs: list[Job] = [ladder.climb for ladder in self._promising(number)[: lanes - 1]]
            jobs += [
                self._annealing_job(heat * phase_heat, fresh=number == 0) for _ in range(lanes - len(jobs))
            ]
            self._together(jobs, share * seconds)
            if self._beams.usable and len(record.pool) > 1 and not record.settled:
                mixtures = Ladder.each_way(
                    self._beams.along([member.order for member in record.pool]), proves=False
                )
                self._together([ladder.climb for ladder in mixtures], MIXING * seconds)
        if record.settled:
            self._polish()

    def prove(self) -> bool:
        """Widens the beams until one is a proof, or time or memory runs out."""
        while not (self.record.settled or self._budget.exhausted()):
            if not (ladders := [ladder for ladder in self._ladders if ladder.may_prove]):
                return False
            self._together(
                [partial(ladder.climb, rungs=None if self._clocked else 1) for ladder in ladders], math.inf
            )
        self._polish()
        return self.record.settled

    def _promising(self, phase: int) -> list[Ladder]:
        """Beams go on while they keep up with annealing. For an early finish, one is likely to be a proof."""
        by_finish = measure(self._agenda, self._times) == "finish" and self._agenda.choice is None
        if by_finish and 0 < phase <= 2 * len(self._ladders) - 1:
            return self._ladders[-1:] if phase % 2 else self._ladders[:1]
        ladders = sorted(self._ladders, key=lambda ladder: ladder.loss - ladder.gain)
        return [ladder for ladder in ladders if ladder.loss - ladder.gain < self.record.outcome.loss]

    def _polish(self) -> None:
        """A proof is of the loss alone. Among orders of equal loss, this looks for less travel."""
        if self._agenda.choice or measure(self._agenda, self._times) != "travel":
            seconds = min(POLISH_SECONDS_PER_STOP * len(self._agenda), self._budget.remaining())
            self._together([self._annealing_job(POLISH_HEAT) for _ in range(2)], seconds)

    def _together(self, jobs: Sequence[Job], seconds: float) -> None:
        """The jobs share no findings until all have ended, so that their timing changes no answer."""
        if not jobs or self._budget.exhausted() or self.record.hopeless:
            return
        threads, deadline = min(self._budget.threads, len(jobs)), self._budget.deadline.within(math.inf)
        seconds *= threads / len(jobs) if self._clocked else 1
        racing = self._clocked and not self.record.settled

        def work(job: Job) -> Record:
            stint = Stint(seconds, self._clocked, deadline.within(seconds if self._clocked else math.inf))
            job(record := self.record.copy(), stint)
            if racing and record.settled:
                deadline.cancel()
            return record

        with ThreadPoolExecutor(threads, thread_name_prefix="tourwright-day") as executor:
            records = list(executor.map(work, jobs) if threads > 1 else map(work, jobs))
        for record in records:
            self.record.merge(record)

    def _annealing_job(self, heat: float, *, fresh: bool = False) -> Job:
        self._jobs += 1
        return Breeder(
            self._annealing, self.record.order, heat, self._budget.seed, self._jobs, fresh=fresh
        ).breed
