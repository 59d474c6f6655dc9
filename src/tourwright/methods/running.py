"""Runs a method: from the earlier answers, with any bound, under Ctrl-C and progress, to its result."""

import importlib
from collections.abc import Callable, Iterable

from tourwright.model.arrays import Nodes
from tourwright.model.methods import Method
from tourwright.model.options import Search
from tourwright.model.progress import supervise
from tourwright.model.run import Found, Run


def run_method(
    run: Run[Found],
    method: Method,
    solve: Callable[[], None],
    search: Search,
    starts: Iterable[Nodes],
    bounder: str | None,
    *,
    supervised: bool = True,
) -> Found:
    """`solve` calls the method. `bounder` is the module whose `search_with_bound` adds a bound to it.

    A caller that needs neither Ctrl-C nor progress saves a thread by turning `supervised` off.
    """
    for order in starts:
        run.start_from(order)

    def work() -> None:
        while True:
            if search.bound and bounder is not None:
                importlib.import_module(bounder).search_with_bound(run, solve)
            else:
                solve()
            if not run.refocus():
                return

    if not supervised:
        work()
    interrupted = supervised and supervise(work, run.budget, run.progress, search.progress)
    return run.result(method.name, interrupted=interrupted)
