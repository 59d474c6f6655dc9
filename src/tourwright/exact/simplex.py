"""A linear program over variables from 0 to 1, kept in HiGHS between solves.

No proof relies on its answers: bounds are recomputed from the duals that it returns.
"""

import time
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import highspy
import numpy as np

from tourwright.model._kernels import Deadline
from tourwright.model.arrays import Flags, Floats, Nodes

# HiGHS returns after each stint, so that Ctrl-C is heard. Counting pivots keeps a run repeatable, and the
# stints grow because each return undoes its remedy for degeneracy.
STINTS = tuple(1000 * count for count in (1, 2, 3, 5, 8, 12, 20, 30, 50))
DUAL_TOLERANCE = 1e-7  # HiGHS's default.
LARGEST_ENTRY = 1e9
OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "threads": 1,
    "simplex_strategy": 0,  # Dual after new rows, and primal after new columns.
    "simplex_scale_strategy": 0,
}
# Steepest edge halves the pivots, but recomputes its weights at each start, which a probe cannot repay.
PRICING, DEVEX, STEEPEST_EDGE = "simplex_dual_edge_weight_strategy", 1, 2
FEWEST_PIVOTS = 200  # Of a stint that is cut short for the deadline.
STINT_SHARE = 0.5  # Of the time left.

Status = highspy.HighsModelStatus


class Ending(Enum):
    OPTIMAL = auto()
    INFEASIBLE = auto()
    FAILED = auto()


class OutOfTime(Exception):
    """The deadline passed. Unwinds the search to where its bound is collected."""


@dataclass(frozen=True)
class Sparse:
    """Rows or columns: line i has `values[starts[i]:starts[i + 1]]`, at those `indices`."""

    starts: Nodes
    indices: Nodes
    values: Floats

    def arguments(self) -> tuple[int, Nodes, Nodes, Floats]:
        return len(self.values), self.starts[:-1], self.indices, _clipped(self.values)


class Simplex:
    def __init__(self) -> None:
        self._highs = highspy.Highs()
        for name, value in OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self._seconds_per_pivot = 1e-3  # As last measured. HiGHS's own clock is not used.

    def add_rows(self, floors: Floats, ceilings: Floats, rows: Sparse | None = None) -> None:
        rows = rows or Sparse(np.zeros(len(floors) + 1, np.int32), np.zeros(0, np.int32), np.zeros(0))
        self._highs.addRows(len(floors), floors, ceilings, *rows.arguments())

    def add_columns(self, costs: Floats, columns: Sparse) -> None:
        count = len(costs)
        self._highs.addCols(count, _clipped(costs), np.zeros(count), np.ones(count), *columns.arguments())

    def delete(self, rows: Nodes, columns: Nodes) -> None:
        if len(rows):
            self._highs.deleteRows(len(rows), rows)
        if len(columns):
            self._highs.deleteCols(len(columns), columns)

    def set_costs(self, costs: Floats) -> None:
        self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), _clipped(costs))

    def set_sides(self, row: int, floor: float, ceiling: float) -> None:
        self._highs.changeRowBounds(row, floor, ceiling)

    def set_bounds(self, columns: Nodes, lows: Floats, highs: Floats) -> None:
        self._highs.changeColsBounds(len(columns), columns, lows, highs)

    def solve(self, deadline: Deadline) -> Ending:
        self._highs.setOptionValue(PRICING, STEEPEST_EDGE)
        for _ in range(2):
            for pivots in STINTS:
                if (status := self._run(pivots, deadline)) != Status.kIterationLimit:
                    break
            if status in (Status.kOptimal, Status.kInfeasible):
                return Ending.OPTIMAL if status == Status.kOptimal else Ending.INFEASIBLE
            self._highs.clearSolver()
            # HiGHS also refuses to run on one thread where the caller has already used it with more.
            self._highs.setOptionValue("threads", 0)
        return Ending.FAILED

    def probe(self, basis: Any, pivots: int, deadline: Deadline) -> float:
        """Roughly the objective, after a few pivots. Then goes back to `basis`."""
        self._highs.setOptionValue(PRICING, DEVEX)
        try:
            return np.inf if self._run(pivots, deadline) == Status.kInfeasible else self.objective()
        finally:
            self.set_basis(basis)

    def basis(self) -> Any:
        return self._highs.getBasis()

    def set_basis(self, basis: Any) -> None:
        self._highs.setBasis(basis)

    def objective(self) -> float:
        return float(self._highs.getObjectiveValue())

    def solution(self) -> tuple[Floats, Floats]:
        """The columns' values and the rows' duals."""
        solution = self._highs.getSolution()
        return np.array(solution.col_value).clip(0, 1), np.array(solution.row_dual)

    def ray(self) -> Floats | None:
        """Multipliers of the rows that show the program to be infeasible."""
        _, exists, ray = self._highs.getDualRay()
        return np.array(ray) if exists else None

    def basic(self) -> tuple[Flags, Flags]:
        """Which rows are slack in the basis, and which columns are in it."""
        rows, columns = np.zeros(self._highs.getNumRow(), bool), np.zeros(self._highs.getNumCol(), bool)
        variables = self._highs.getBasicVariables()[1]
        rows[-1 - variables[variables < 0]] = columns[variables[variables >= 0]] = True
        return rows, columns

    def _run(self, pivots: int, deadline: Deadline) -> Any:
        highs = self._highs
        while not deadline.passed():
            affordable = STINT_SHARE * deadline.remaining() / self._seconds_per_pivot
            stint = int(min(pivots, max(FEWEST_PIVOTS, affordable)))
            highs.setOptionValue("simplex_iteration_limit", stint)
            began = time.perf_counter()
            highs.run()
            if (done := highs.getInfoValue("simplex_iteration_count")[1]) >= FEWEST_PIVOTS:
                self._seconds_per_pivot = (time.perf_counter() - began) / done
            pivots -= stint
            if (status := highs.getModelStatus()) != Status.kIterationLimit or pivots == 0:
                return status
        raise OutOfTime


def _clipped(values: Floats) -> Floats:
    return values.clip(-LARGEST_ENTRY, LARGEST_ENTRY)
