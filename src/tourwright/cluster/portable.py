"""What of a problem is sent to another machine."""

from tourwright.model.problem import Problem


def portable(problem: Problem) -> Problem:
    """Only what `solve` reads: a problem may also hold a whole table, or a road map."""
    return Problem(
        points=problem.points,
        matrix=problem.matrix,
        metric=problem.metric,
        ids=problem.ids,
        unit=problem.unit,
        fixed_edges=problem.fixed_edges,
        **{
            name: getattr(problem, name)
            for name in ("depot", "service", "required", "hours", "after", "_break", "_unread")
        },
    )
