"""The result of a comparison."""

import dataclasses
import os
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean
from typing import TYPE_CHECKING, Any, cast

from tourwright.model.errors import InputError
from tourwright.model.results.base import JSON_VERSION, Result
from tourwright.model.values import plain_number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

OK, REFUSED, NO_ANSWER, FAILED = "ok", "refused", "no answer", "failed"
PARTIAL, UNFINISHED = "partial", "unfinished"

Pairs = tuple[tuple[float, float], ...]


@dataclass(frozen=True, kw_only=True)
class RunResult:
    """One finished run. Unless its `status` is "ok", `message` says why it has no answer."""

    problem: str
    method: str
    seed: int
    status: str
    message: str
    seconds: float
    cost: float | None
    optimal: bool
    history: Pairs  # (seconds, cost) as the tour improved.
    points: Pairs  # (cost, prize) along a front.
    hypervolume: float | None = None


@dataclass(frozen=True, kw_only=True)
class Row:
    """One method on one problem. The figures are costs or, for fronts, hypervolumes."""

    problem: str
    stops: int
    method: str
    runs: int  # Those with an answer, which are all that the figures count.
    best: float | None
    mean: float | None
    optimum: float | None
    best_gap_percent: float | None
    mean_gap_percent: float | None
    mean_seconds: float | None
    max_seconds: float | None
    status: str  # "ok" if every run gave an answer; else "partial", "unfinished" or that of its runs.
    message: str


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Comparison(Result):
    """`rows` summarise `runs`. Printing it shows the table."""

    _kind = "comparison"
    problems: dict[str, int]  # From each name to its number of stops.
    methods: tuple[str, ...]
    seeds: range
    runs: tuple[RunResult, ...]
    optima: dict[str, float]  # Supplied or proven. For fronts, the hypervolume of all the runs together.
    measure: str = "cost"  # Or "hypervolume".
    time_limit: float | None = None
    iterations: int | None = None
    interrupted: bool = False
    _files: tuple[str | os.PathLike[str] | None, ...] = ()

    @cached_property
    def rows(self) -> tuple[Row, ...]:
        """One for each problem and method."""
        cells: dict[tuple[str, str], list[RunResult]] = {
            (problem, method): [] for problem in self.problems for method in self.methods
        }
        for run in self.runs:
            cells[run.problem, run.method].append(run)
        return tuple(self._row(problem, method, runs) for (problem, method), runs in cells.items())

    def to_dict(self) -> dict[str, Any]:
        return {
            "measure": self.measure,
            "rows": [_plain(row) for row in self.rows],
            "runs": [_plain(run) for run in self.runs],
            "time_limit": self.time_limit,
            "iterations": self.iterations,
            "interrupted": self.interrupted,
            "version": JSON_VERSION,
        }

    def plot(self, problem: str | None = None, ax: "Axes | None" = None) -> "Axes":  # type: ignore[override]
        """The convergence of each run, or the methods' fronts, on one problem: by default, the first."""
        if problem is not None and problem not in self.problems:
            raise InputError(f"no problem is called {problem!r}; there are {', '.join(self.problems)}")
        return cast(
            "Axes", self._output("plot", next(iter(self.problems)) if problem is None else problem, ax)
        )

    def plot_time(self, ax: "Axes | None" = None) -> "Axes":
        """Each method's mean time against the number of stops."""
        return cast("Axes", self._output("plot_time", ax))

    def _inputs(self) -> Iterable[str | os.PathLike[str] | None]:
        return self._files

    def __str__(self) -> str:
        return self.summary()

    def __repr__(self) -> str:
        counts = f"{len(self.methods)} × {len(self.problems)} × {len(self.seeds)}"
        return f"<Comparison: {len(self.runs)} runs of {counts} methods, problems and seeds>"

    def _row(self, problem: str, method: str, runs: list[RunResult]) -> Row:
        answered = [run for run in runs if run.status == OK]
        marked = next((run for run in runs if run.status != OK), None)
        values = [getattr(run, self.measure) for run in answered]
        seconds = [run.seconds for run in answered]
        best = (min if self.measure == "cost" else max)(values, default=None)
        # Rounding must not set the mean of equal costs apart from them.
        mean = min(max(fmean(values), min(values)), max(values)) if values else None
        if marked is not None:
            status = PARTIAL if answered else marked.status
        else:
            status = OK if len(runs) == len(self.seeds) else UNFINISHED
        return Row(
            problem=problem,
            stops=self.problems[problem],
            method=method,
            runs=len(answered),
            best=best,
            mean=mean,
            optimum=self.optima.get(problem),
            best_gap_percent=self._gap(problem, best),
            mean_gap_percent=self._gap(problem, mean),
            mean_seconds=fmean(seconds) if seconds else None,
            max_seconds=max(seconds, default=None),
            status=status,
            message="" if marked is None else marked.message,
        )

    def _gap(self, problem: str, value: float | None) -> float | None:
        optimum = self.optima.get(problem)
        if value is None or optimum is None:
            return None
        if optimum == 0:
            return 0.0 if value == 0 else None
        return 100 * (value - optimum if self.measure == "cost" else optimum - value) / abs(optimum)


def _plain(record: Row | RunResult) -> dict[str, Any]:
    fields = dataclasses.asdict(record)
    return {
        name: plain_number(value) if isinstance(value, float) else value for name, value in fields.items()
    }
