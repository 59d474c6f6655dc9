"""`tourwright solve`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from tourwright.cli.flags import argument
from tourwright.cli.output import Output
from tourwright.cli.reading import Reading
from tourwright.cli.terminal import progress_bar, since_start
from tourwright.model.errors import InputError
from tourwright.model.options import Checkpointing, Cluster, Effort, EndsChoice, Hours, Search

if TYPE_CHECKING:
    from tourwright.model.problem import Problem

RANK = 10


def command(
    *,
    files: Annotated[
        list[str] | None,
        argument(
            "The stops, or - for standard input. Each file is one problem. Default: Brazil's capitals.",
            "FILE",
        ),
    ] = None,
    effort: Effort,
    search: Search,
    keeping: Checkpointing,
    cluster: Cluster,
    ends: EndsChoice,
    hours: Hours,
    reading: Reading,
    output: Output,
) -> None:
    """The shortest tour or path through every stop."""
    from tourwright.api.solve import solve_within
    from tourwright.cli import batch

    def load(file: str | None) -> "Problem":
        output.check_problem(problem := reading.for_every_stop(hours).load(file))
        return problem

    budget, checkpoint = since_start(effort), keeping.checkpoint
    if files is not None and len(files) > 1:
        from tourwright.api.many import solve_each

        if search.initial is not None or checkpoint is not None:
            raise InputError("--initial and --checkpoint belong to one problem, so they take one file")
        batch.check(output, files, reading.roads.map)
        with progress_bar(search, budget, None) as search:
            results, interrupted = solve_each(files, load, ends, search, budget, cluster.client, hours)
        return batch.deliver(output, batch.Batch(files, results), interrupted=interrupted)
    file = files[0] if files else None
    output = replace(output, output=[batch.named(path, file) for path in output.output])
    if checkpoint is not None and Path(checkpoint).resolve() in [
        Path(path).resolve() for path in output.output
    ]:
        raise InputError("cannot be both the checkpoint and an output", file=checkpoint)
    output.check("tour", [file, search.initial, reading.roads.map])
    problem = load(file)
    with progress_bar(search, budget, problem.unit) as search:
        tour = solve_within(problem, ends, search, budget, checkpoint, cluster.client, hours)
    output.deliver(tour)
