"""Stops in a pandas DataFrame or a GeoDataFrame, read without importing either library."""

from dataclasses import replace
from typing import Any

import numpy as np

from tourwright.model.errors import InputError
from tourwright.model.problem import Problem
from tourwright.model.table import Cells, Table, cell_text
from tourwright.readers.options import ReadOptions
from tourwright.readers.source import warn
from tourwright.readers.tables.columns import is_stop_header
from tourwright.readers.tables.matrices import read_matrix
from tourwright.readers.tables.pairs import looks_like_pairs, read_pairs
from tourwright.readers.tables.stops import read_stops


def is_frame(stops: Any) -> bool:
    return hasattr(stops, "iloc") and (hasattr(stops, "columns") or hasattr(stops, "geom_type"))


def frame_table(frame: Any) -> Table:
    return Table(
        header=tuple(map(cell_text, frame.columns)),
        columns=tuple(_cells(frame.iloc[:, at]) for at in range(len(frame.columns))),
        lines=np.arange(1, len(frame) + 1),
        widths=np.full(len(frame), len(frame.columns)),
        counted_in="row",
        frame=frame,
    )


def read_frame(frame: Any, options: ReadOptions) -> Problem:
    if not hasattr(frame, "columns"):
        frame = frame.to_frame("geometry")
    table, index = frame_table(frame), _cells(frame.index.to_series())
    titles = table.header or ()
    numbered = list(frame.columns) == list(range(len(titles)))
    if numbered and index.dtype.kind != "O":
        return replace(Problem.from_points(frame), table=replace(table, header=tuple("xyz"[: len(titles)])))
    if len(frame) == len(titles) and set(frame.index) == set(frame.columns) and not is_stop_header(titles):
        return read_matrix(_with(table, "", index, first=True), ReadOptions())
    if numbered:
        table = replace(table, header=(*"xyz"[: len(titles)], *titles[3:]))
    # An index of names, or one that has a name, is a column like any other.
    if frame.index.name is not None or index.dtype.kind == "O":
        title = cell_text(frame.index.name) or "name"
        table = table if title in titles else _with(table, title, index, first=True)
    if hasattr(frame, "geom_type"):
        return _read_geometry(frame, table)
    if options.by_address and (found := options.by_address(table, options)):
        return found
    return (read_pairs if looks_like_pairs(table) else read_stops)(table, ReadOptions())


def _read_geometry(frame: Any, table: Table) -> Problem:
    shapes = frame.geometry
    for row, kind in enumerate(shapes.geom_type):
        if kind != "Point":
            raise table.error(
                row, f"its geometry is {kind}, not a point; try the frame's .representative_point()"
            )
    on_earth = shapes.crs is not None and shapes.crs.is_geographic
    if on_earth and shapes.crs.axis_info[0].unit_name != "degree":
        raise InputError("the frame's angles are not in degrees; convert it with .to_crs(4326)")
    assert table.header is not None
    kept = [at for at, title in enumerate(table.header) if title != cell_text(shapes.name)]
    table = replace(
        table, header=tuple(table.header[at] for at in kept), columns=tuple(table.columns[at] for at in kept)
    )
    chosen: dict[str, int | None] = {"z": None}
    for role, values in zip(("lon", "lat") if on_earth else ("x", "y"), (shapes.x, shapes.y), strict=True):
        table = _with(table, f"geometry {role}" if role in frame.columns else role, values.to_numpy())
        chosen[role] = len(table.columns)
    problem = read_stops(table, ReadOptions(columns=chosen))
    if shapes.crs is not None and "Mercator" in shapes.crs.name and "Transverse" not in shapes.crs.name:
        warn(
            None,
            f"{shapes.crs.name} stretches distances; for true ones, convert the frame with .to_crs(4326)",
        )
    in_metres = shapes.crs is not None and shapes.crs.axis_info[0].unit_name == "metre"
    return replace(problem, unit="m") if in_metres else problem


def _cells(series: Any) -> Cells:
    if isinstance(series.dtype, np.dtype) and series.dtype.kind in "fiu":
        return np.array(series)
    cells = np.array(series.astype(object), dtype=object)
    cells[np.asarray(series.isna())] = None
    return cells


def _with(table: Table, title: str, cells: Cells, *, first: bool = False) -> Table:
    assert table.header is not None
    header = (title, *table.header) if first else (*table.header, title)
    columns = (cells, *table.columns) if first else (*table.columns, cells)
    return replace(table, header=header, columns=columns, widths=np.full(len(table), len(columns)))
