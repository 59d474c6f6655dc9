"""The shortest tour of a problem, by any method."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import Any

import numpy as np

from tourwright.cluster.pools import open_pool
from tourwright.methods import registry
from tourwright.methods.running import run_method
from tourwright.model.arrays import Nodes
from tourwright.model.budget import Budget
from tourwright.model.ends import Ends
from tourwright.model.errors import InputError
from tourwright.model.options import Hours, Search
from tourwright.model.problem import Problem
from tourwright.model.results.tour import Tour
from tourwright.model.tour_run import TourRun
from tourwright.search.focus import focused


def has_rules(problem: Problem, hours: Hours | None) -> bool:
    """A quick test, so that a problem without any waits for nothing."""
    return problem._has_rules or hours not in (None, Hours())


def find_tour(
    problem: Problem,
    ends: Ends,
    search: Search,
    budget: Budget,
    starts: Sequence[Nodes] = (),
    *,
    client: Any = None,
    keep: Callable[[TourRun], AbstractContextManager[None]] | None = None,
    supervised: bool = True,
    hours: Hours | None = None,
) -> Tour:
    """Stopping `budget` ends it from any thread. `keep` is entered for as long as the search runs."""
    if client is not None and (search.exact or search.method != "auto"):
        raise InputError("only the default method spreads one problem over a cluster, and without a proof")
    method, arguments = registry.chosen(search, "solve", len(problem))
    for order in starts:
        if len(order) < len(problem):
            missing = problem.ids[int(np.setdiff1d(np.arange(len(problem)), order)[0])]
            raise InputError(f"the initial tour visits stop {missing!r} 0 times, not once")
    if has_rules(problem, hours):
        from tourwright.methods import days
        from tourwright.schedule.agenda import Agenda

        if (agenda := Agenda.of(problem, ends, hours or Hours())) is not None:
            if not agenda.binds:
                plain = replace(problem, hours=None, after=None, _break=None, _unread={})
                tour = find_tour(
                    plain, ends, search, budget, starts, client=client, keep=keep, supervised=supervised
                )
                return days.with_timetable(replace(tour, problem=problem), agenda)
            if client is not None or keep is not None:
                raise InputError(
                    "a cluster and a checkpoint do not serve a day with hours, a break or `after`"
                )
            return days.find_day(problem, agenda, search, budget, starts, supervised)
    run = TourRun(focused(problem, ends, budget), budget, search.target)

    def solve() -> None:
        if run.cycle.size <= 2:
            run.offer(np.arange(run.cycle.size, dtype=np.int32))
            run.settle()
        elif client is None:
            method.load().solve(run, *arguments)
        else:
            from tourwright.cluster.searches import spread

            spread(run, pool)

    bounder = "tourwright.exact.bounding" if run.cycle.size > 2 else None
    with keep(run) if keep else nullcontext(), open_pool(client, budget.threads) as pool:
        return run_method(run, method, solve, search, starts, bounder, supervised=supervised)
