"""Problems and tours in the formats of public benchmarks."""

from tourwright.model.ids import node_numbers
from tourwright.model.metrics import METRICS
from tourwright.model.problem import Problem
from tourwright.model.results.tour import Tour
from tourwright.model.values import plain_number


def format_tsplib(problem: Problem) -> str:
    """Unrounded points are written as EUC_2D or EUC_3D, the nearest that TSPLIB has."""
    kind = "TSP" if problem.symmetric else "ATSP"
    lines = [f"NAME : {' '.join(problem.name.split())}", f"TYPE : {kind}", f"DIMENSION : {len(problem)}"]
    if problem.matrix is not None:
        lines += ["EDGE_WEIGHT_TYPE : EXPLICIT", "EDGE_WEIGHT_FORMAT : FULL_MATRIX", "EDGE_WEIGHT_SECTION"]
        lines += [" ".join(f"{cost:.15g}" for cost in row) for row in problem.matrix.tolist()]
    else:
        assert problem.points is not None
        axes = problem.points.shape[1]
        metric = problem.metric if METRICS[problem.metric].rounded else f"EUC_{axes}D"
        lines += [f"EDGE_WEIGHT_TYPE : {metric}", "NODE_COORD_SECTION"]
        pattern = "%d" + " %.15g" * axes
        lines += [
            pattern % row for row in zip(range(1, len(problem) + 1), *problem.points.T.tolist(), strict=True)
        ]
    return "\n".join([*lines, "EOF", ""])


def format_plain(problem: Problem) -> str:
    assert problem.points is not None
    rows = (" ".join(f"{value:.15g}" for value in point) for point in problem.points.tolist())
    return "\n".join([str(len(problem)), *rows, ""])


def format_tour(tour: Tour) -> str:
    numbers = node_numbers(tour.problem.ids)
    lines = [
        f"NAME : {' '.join(tour.problem.name.split()) or 'stops'}.tour",
        f"COMMENT : Length = {plain_number(tour.cost)}{'' if tour.closed else ', as an open path'}",
        "TYPE : TOUR",
        f"DIMENSION : {len(tour.positions)}",
        "TOUR_SECTION",
        *map(str, numbers[tour.positions].tolist()),
    ]
    return "\n".join([*lines, "-1", "EOF", ""])
