"""`tourwright profits`."""

from typing import Annotated

from tourwright.cli.flags import argument
from tourwright.cli.output import Output
from tourwright.cli.reading import Reading
from tourwright.cli.terminal import progress_bar, since_start
from tourwright.model.options import Effort, EndsChoice, Hours, PrizeGoal, Search

RANK = 20
EXAMPLE_GOAL = PrizeGoal(budget=6_000_000)  # Metres.


def command(
    *,
    file: Annotated[
        str | None,
        argument("Stops with prizes, or - for standard input. Default: Brazil's capitals, within 6,000 km."),
    ] = None,
    goal: PrizeGoal,
    effort: Effort,
    search: Search,
    ends: EndsChoice,
    hours: Hours,
    reading: Reading,
    output: Output,
) -> None:
    """Choose the stops worth visiting: within a budget, up to a quota, or for net profit."""
    from tourwright.api.profits import profits_within

    budget = since_start(effort)
    output.check("tour", [file, search.initial, reading.roads.map])
    output.check_problem(problem := reading.load(file))
    if file is None and goal == PrizeGoal():
        goal = EXAMPLE_GOAL
    with progress_bar(search, budget, problem.unit) as search:
        tour = profits_within(problem, ends, search, budget, goal, hours)
    output.deliver(tour)
