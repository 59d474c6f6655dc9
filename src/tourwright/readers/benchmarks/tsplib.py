"""Reads TSPLIB problems, with the prizes and limits that OPLib adds, and the windows that LKH-3 does."""

import numpy as np

from tourwright.model.arrays import Floats, Nodes, no_links
from tourwright.model.ids import RowNumbers
from tourwright.model.limits import MOST_MATRIX_STOPS
from tourwright.model.metrics import METRICS
from tourwright.model.problem import Problem
from tourwright.readers.benchmarks.sop import with_precedence
from tourwright.readers.benchmarks.tsplib_file import TsplibFile
from tourwright.readers.source import Source

TYPES = ("TSP", "ATSP", "OP", "PCTSP", "SOP", "TSPTW")
POINT_METRICS = tuple(name for name, metric in METRICS.items() if metric.rounded)
SECTIONS: tuple[str, ...] = (
    "NODE_COORD",
    "EDGE_WEIGHT",
    "DISPLAY_DATA",
    "FIXED_EDGES",
    "NODE_SCORE",
    "DEPOT",
)
SECTIONS += ("TIME_WINDOW", "SERVICE_TIME")
# Whether a layout, read row by row, is the upper triangle, and whether it has the diagonal.
TRIANGLES = {
    "UPPER_ROW": (True, False),
    "LOWER_COL": (True, False),
    "UPPER_DIAG_ROW": (True, True),
    "LOWER_DIAG_COL": (True, True),
    "LOWER_ROW": (False, False),
    "UPPER_COL": (False, False),
    "LOWER_DIAG_ROW": (False, True),
    "UPPER_DIAG_COL": (False, True),
}


def read_tsplib(source: Source) -> Problem:
    file = TsplibFile(source)
    weights = _weight_type(file)
    size = file.dimension()
    matrix = _matrix(file, size) if weights == "EXPLICIT" else None
    ids, points = _points(file, weights)
    depots = file.node_list("DEPOT_SECTION", ids).tolist() if "DEPOT_SECTION" in file.sections else []
    if len(depots) > 1:
        raise source.error("one vehicle has one depot", file.section("DEPOT_SECTION").line_of_value(1))
    scores = _by_node(file, "NODE_SCORE_SECTION", ids, 1)
    problem = Problem(
        points=points,
        matrix=matrix,
        metric=weights if matrix is None else "euclidean",
        ids=RowNumbers(size)
        if (ids == np.arange(1, size + 1)).all()
        else [f"{id:.0f}" for id in ids.tolist()],
        name=file.headers.get("NAME", ("", 0))[0] or source.stem,
        fixed_edges=_fixed_edges(file, ids),
        depot=depots[0] if depots else 0,
        prizes=None if scores is None else scores[:, 0],
        service=_service(file, ids),
        hours=_windows(file, ids),
        budget=file.number("COST_LIMIT"),
        quota=file.number("PRIZE_LIMIT"),
    )
    return with_precedence(problem, source) if file.word("TYPE") == "SOP" and matrix is not None else problem


def _weight_type(file: TsplibFile) -> str:
    kind, weights = file.word("TYPE") or "TSP", file.word("EDGE_WEIGHT_TYPE")
    if kind == "TOUR":
        raise file.source.error("this is a tour, not a problem; give it to --initial", file.line("TYPE"))
    if kind not in TYPES:
        raise file.source.error(f"TYPE {kind} is not one of {', '.join(TYPES)}", file.line("TYPE"))
    for key, block in file.sections.items():
        if key.removesuffix("_SECTION") not in SECTIONS:
            raise file.source.error(f"{key} is not supported", block.first_line)
    if weights is None:
        raise file.source.error("there is no EDGE_WEIGHT_TYPE line, such as EDGE_WEIGHT_TYPE : EUC_2D")
    if weights not in (*POINT_METRICS, "EXPLICIT"):
        cause = f"EDGE_WEIGHT_TYPE {weights} is not one of EXPLICIT, {', '.join(POINT_METRICS)}"
        raise file.source.error(cause, file.line("EDGE_WEIGHT_TYPE"))
    return weights


def _points(file: TsplibFile, weights: str) -> tuple[Floats, Floats | None]:
    if weights != "EXPLICIT":
        return file.numbered_rows("NODE_COORD_SECTION", METRICS[weights].axes[0])
    ids = np.arange(1.0, file.dimension() + 1)
    for key in ("DISPLAY_DATA_SECTION", "NODE_COORD_SECTION"):
        if key in file.sections:
            solid = key == "NODE_COORD_SECTION" and file.word("NODE_COORD_TYPE") == "THREED_COORDS"
            drawn, points = file.numbered_rows(key, 3 if solid else 2)
            return ids, points[np.argsort(drawn)]
    return ids, None


def _matrix(file: TsplibFile, size: int) -> Floats:
    error, layout = file.source.error, file.word("EDGE_WEIGHT_FORMAT")
    if size > MOST_MATRIX_STOPS:
        raise error(
            f"DIMENSION {size:,} is past a matrix's limit of {MOST_MATRIX_STOPS:,}", file.line("DIMENSION")
        )
    if layout != "FULL_MATRIX" and layout not in TRIANGLES:
        cause = f"EDGE_WEIGHT_FORMAT is {layout or 'missing'}, not one of FULL_MATRIX, {', '.join(TRIANGLES)}"
        raise error(cause, file.line("EDGE_WEIGHT_FORMAT") or file.line("EDGE_WEIGHT_TYPE"))
    block = file.section("EDGE_WEIGHT_SECTION")
    values = block.values(allow_infinity=True)
    upper, diagonal = TRIANGLES.get(layout, (False, False))
    wanted = size * size if layout == "FULL_MATRIX" else size * (size + 1 if diagonal else size - 1) // 2
    if file.word("TYPE") == "SOP" and len(values) == wanted + 1 and values[0] == size:
        values = values[1:]  # These files repeat the dimension.
    if len(values) != wanted:
        cause = f"DIMENSION {size:,} and {layout} need {wanted:,} weights, but there are {len(values):,}"
        raise error(cause + ("; is it cut short?" * (len(values) < wanted)), block.line_of_value(wanted))
    if layout == "FULL_MATRIX":
        return values.reshape(size, size)
    triangle = np.tri(size, k=0 if diagonal else -1, dtype=bool)
    triangle = triangle.T if upper else triangle
    matrix = np.zeros((size, size))
    matrix[triangle] = matrix.T[triangle] = values
    return matrix


def _fixed_edges(file: TsplibFile, ids: Floats) -> Nodes:
    if "FIXED_EDGES_SECTION" not in file.sections:
        return no_links()
    block, ends = file.section("FIXED_EDGES_SECTION"), file.node_list("FIXED_EDGES_SECTION", ids)
    if len(ends) % 2:
        raise file.source.error("a fixed edge lacks its second node", block.line_of_value(len(ends) - 1))
    edges = ends.reshape(-1, 2)
    if (loops := edges[:, 0] == edges[:, 1]).any():
        raise file.source.error(
            "a fixed edge joins a node to itself", block.line_of_value(2 * int(loops.argmax()))
        )
    return edges


def _service(file: TsplibFile, ids: Floats) -> Floats | None:
    if (each := _by_node(file, "SERVICE_TIME_SECTION", ids, 1)) is not None:
        return each[:, 0]
    return None if (alike := file.number("SERVICE_TIME")) is None else np.full(len(ids), alike)


def _windows(file: TsplibFile, ids: Floats) -> list[list[float]] | None:
    key = "TIME_WINDOW_SECTION"
    if file.word("TYPE") != "TSPTW" and key not in file.sections:
        return None
    file.section(key).check_windows(file.numbered_rows(key, 2)[1])
    windows = _by_node(file, key, ids, 2)
    return None if windows is None else list(windows.tolist())


def _by_node(file: TsplibFile, key: str, ids: Floats, width: int) -> Floats | None:
    if key not in file.sections:
        return None
    named, values = file.numbered_rows(key, width)
    rows = np.empty((len(ids), width))
    rows[file.positions(file.section(key), named, ids, stride=width + 1)] = values
    return rows
