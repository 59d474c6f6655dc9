"""`tourwright front`."""

from dataclasses import replace
from typing import Annotated

from tourwright.cli.flags import argument, flag
from tourwright.cli.output import Output
from tourwright.cli.reading import Reading
from tourwright.cli.terminal import progress_bar, since_start
from tourwright.model.errors import InputError
from tourwright.model.options import BUDGET_UNITS, Effort, EndsChoice, PrizeGoal, Search

RANK = 30


def command(
    *,
    file: Annotated[
        str | None, argument("Stops with prizes, or - for standard input. Default: Brazil's capitals.")
    ] = None,
    budget: Annotated[
        str | None,
        flag("Choice", f"Show the best point within this cost, not the knee. {BUDGET_UNITS}", metavar="COST"),
    ] = None,
    quota: Annotated[
        float | None, flag("Choice", "Show the cheapest point that reaches this prize.", metavar="PRIZE")
    ] = None,
    effort: Effort,
    search: Search,
    ends: EndsChoice,
    reading: Reading,
    output: Output,
) -> None:
    """Every best trade-off between cost and prize."""
    from tourwright.api.front import front_within

    allowance, point = since_start(effort), PrizeGoal.of({"budget": budget, "quota": quota})
    if budget is not None and quota is not None:
        raise InputError("choose a point by --budget or by --quota, not by both")
    output.check("front", [file, search.initial, reading.roads.map])
    problem = reading.load(file)
    most = point.budget_in(problem.unit)
    with progress_bar(search, allowance, problem.unit) as search:
        front = front_within(problem, ends, search, allowance)
    try:
        if most is not None:
            front = replace(front, chosen=front.within(most))
        if point.quota is not None:
            front = replace(front, chosen=front.reaching(point.quota))
    finally:
        # The curve took time to find, and is worth having without that point.
        output.deliver(front)
