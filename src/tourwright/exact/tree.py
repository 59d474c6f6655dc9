"""The branch-and-cut search for the cheapest cycle of a network.

Padberg and Rinaldi 1991, "A branch-and-cut algorithm for the resolution of large-scale symmetric traveling
salesman problems".
"""

import heapq
import math
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from tourwright.exact.branch_solver import Branch, BranchSolver
from tourwright.exact.goal import Goal
from tourwright.exact.network import LinkIds
from tourwright.exact.relaxation import Relaxation
from tourwright.exact.simplex import OutOfTime
from tourwright.model._kernels import Deadline


class Tree:
    """Each thread solves branches on a relaxation of its own, and passes on the cuts that bind."""

    def __init__(self, relaxation: Relaxation, goal: Goal, deadline: Deadline, threads: int = 1) -> None:
        self.branches = 0  # Entered so far, after the root.
        self._goal, self._threads = goal, threads
        self._deadline = deadline.within(math.inf)
        self._solvers = [self._solver(relaxation)]
        self._waiting: list[Branch] = []
        self._changed = threading.Condition()  # Guards those, and which solvers are busy.
        self._busy: set[BranchSolver] = set()

    def search(self, first_columns: LinkIds) -> None:
        """Runs until the goal's bound meets its best route, or the deadline passes."""
        goal, (first,) = self._goal, self._solvers
        links = np.arange(len(goal.network), dtype=np.int32)
        first.aim()
        first.relaxation.add_columns(np.concatenate([first_columns, goal.links]))
        first.bound = goal.bound
        root = Branch(goal.bound, 0, links, np.packbits(np.ones(len(links), bool)), goal.forced)
        try:
            self._waiting = first.solve(root, self._threads)
            first.bound = math.inf
            if self._waiting:
                self._solvers += [self._solver(first.relaxation.copy()) for _ in range(self._threads - 1)]
            with ThreadPoolExecutor(self._threads, thread_name_prefix="tourwright-branches") as executor:
                others = [executor.submit(self._work, solver) for solver in self._solvers[1:]]
                finished = [self._work(first), *(other.result() for other in others)]
        except OutOfTime:
            return
        if all(finished):
            goal.raise_bound(math.inf)

    def _solver(self, relaxation: Relaxation) -> BranchSolver:
        return BranchSolver(relaxation, self._goal, self._deadline, self._report_bound)

    def _work(self, solver: BranchSolver) -> bool:
        """Returns whether every branch that it took was solved, and none is left."""
        try:
            children: list[Branch] = []
            while (branch := self._next(solver, children)) is not None:
                children = solver.solve(branch, max(1, self._threads + 1 - len(self._busy)))
                if children and len(self._solvers) > 1:
                    cuts = solver.relaxation.pool.only(solver.relaxation.binding_cuts())
                    for other in self._solvers:
                        if other is not solver:
                            other.inbox.append(cuts)
            return True
        except BaseException as error:
            with self._changed:
                self._deadline.cancel()
                self._changed.notify_all()
            if not isinstance(error, OutOfTime):
                raise
            return False

    def _next(self, solver: BranchSolver, children: list[Branch]) -> Branch | None:
        with self._changed:
            # Diving into a child keeps the basis close and meets routes sooner.
            for child in children[1:]:
                heapq.heappush(self._waiting, child)
            self._changed.notify_all()
            if not children:
                self._busy.discard(solver)
                solver.bound = math.inf
                self._changed.wait_for(lambda: self._any_open() or not self._busy or self._deadline.passed())
                if not self._any_open() and not self._busy:
                    return None
            if self._deadline.passed():
                raise OutOfTime
            branch = children[0] if children else heapq.heappop(self._waiting)
            self._busy.add(solver)
            self.branches += 1
            branch.number, solver.bound = self.branches, branch.bound
            self._report_bound()
            return branch

    def _any_open(self) -> bool:
        return bool(self._waiting) and not self._goal.rules_out(self._waiting[0].bound)

    def _report_bound(self) -> None:
        with self._changed:
            waiting = self._waiting[0].bound if self._waiting else math.inf
            self._goal.raise_bound(min(waiting, *(solver.bound for solver in self._solvers)))
