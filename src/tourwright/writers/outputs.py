"""The table of every result's outputs, and the one way to save."""

import importlib.util
import json
import os
import pkgutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any, cast

from tourwright.model.errors import InputError, import_extra
from tourwright.model.problem import Problem
from tourwright.model.results.base import Result
from tourwright.writers.atomic import check_writable, write_atomically
from tourwright.writers.geo.track import earth_places

# For each kind of result, the function behind each output. A writer is imported only if it is used.
OUTPUTS = {
    "tour": {
        "summary": "summaries:describe_tour",
        "plot": "pictures.tour:plot_tour",
        "picture": "pictures.tour:render_tour",
        "frame": "tables.itinerary:itinerary_frame",
        "sketch": "pages.sketches:notebook_html",
        ".tour": "benchmarks:format_tour",
        ".csv": "tables.itinerary:format_itinerary",
        ".xlsx": "tables.workbook:format_tour_workbook",
        ".geojson": "geo.geojson:format_geojson",
        ".gpx": "geo.gpx:format_gpx",
        ".html": "pages.tour:format_tour_page",
        ".vroom.json": "vroom:format_vroom",
    },
    "front": {
        "summary": "summaries:describe_front",
        "plot": "pictures.front:plot_front",
        "picture": "pictures.figures:render_result",
        ".csv": "tables.front:format_front_csv",
        ".xlsx": "tables.front:format_front_workbook",
        ".html": "pages.front:format_front_page",
    },
    "route": {
        "summary": "route_summaries:describe_route",
        "plot": "pictures.route:plot_route",
        "picture": "pictures.route:render_route",
        "frame": "route_tour:route_frame",
        "sketch": "pages.route:route_sketch",
        ".tour": "route_tour:format_route_tour",
        ".csv": "route_tour:format_route_csv",
        ".xlsx": "route_tour:format_route_workbook",
        ".geojson": "route_tour:format_route_geojson",
        ".gpx": "route_tour:format_route_gpx",
        ".html": "pages.route:format_route_page",
        ".txt": "route_summaries:format_directions",
        ".vroom.json": "route_tour:format_route_vroom",
    },
    "simulation": {
        "summary": "route_summaries:describe_simulation",
        "plot": "pictures.simulation:plot_simulation",
        "picture": "pictures.figures:render_result",
        ".csv": "tables.simulation:format_legs",
        ".html": "pages.simulation:format_simulation_page",
    },
    "comparison": {
        "summary": "tables.comparison:format_table",
        "plot": "pictures.comparison:plot_problem",
        "plot_time": "pictures.comparison:plot_time",
        "picture": "pictures.comparison:render_comparison",
        ".csv": "tables.comparison:format_rows",
    },
    "locations": {
        "summary": "tables.locations:describe_locations",
        "frame": "tables.locations:locations_frame",
        ".csv": "tables.locations:format_locations_csv",
        ".xlsx": "tables.locations:format_locations_workbook",
    },
    "batch": {},
}
PICTURES = (".png", ".svg")
EARTH_FORMATS = {".geojson": "GeoJSON", ".gpx": "GPX"}

File = str | os.PathLike[str]


def output(result: Result, name: str, *arguments: Any) -> Any:
    if name == "save":
        return save(result, *arguments)
    return pkgutil.resolve_name(f"{__package__}.{OUTPUTS[result._kind][name]}")(result, *arguments)


def save(result: Result, path: File) -> None:
    check_path(result._kind, path, result._inputs())
    write_atomically(path, content(result, path))


def content(result: Result, path: File) -> str | bytes:
    """What a file of this name holds of the result."""
    suffix = suffix_among(path, suffixes(result._kind))
    if suffix == ".json":
        return format_json(result.to_dict())
    try:
        return cast(
            str | bytes,
            output(result, "picture", suffix[1:]) if suffix in PICTURES else output(result, suffix),
        )
    except InputError as error:
        raise InputError(error.cause, file=os.fspath(path)) from None


def suffixes(kind: str) -> list[str]:
    files = [name for name in OUTPUTS[kind] if name.startswith(".")]
    return [".json", *files, *(PICTURES if "picture" in OUTPUTS[kind] else ())]


def suffix_among(path: File, known: Iterable[str]) -> str:
    name = Path(path).name.lower()
    if not (suffix := max((end for end in known if name[1:].endswith(end)), key=len, default="")):
        raise InputError(f"the extension must be one of {', '.join(known)}", file=os.fspath(path))
    return suffix


def check_path(kind: str, path: File, inputs: Iterable[File | None]) -> None:
    """Refuses what could not be saved. Matplotlib is only looked for: importing it takes half a second."""
    if suffix_among(path, suffixes(kind)) in PICTURES and importlib.util.find_spec("matplotlib") is None:
        import_extra("matplotlib", "plots")
    check_writable(path, inputs)


def check_fits(path: File, problem: Problem) -> None:
    """Refuses, before solving, a format that cannot hold these stops."""
    if kind := EARTH_FORMATS.get(Path(path).suffix.lower()):
        earth_places(problem, kind, os.fspath(path))
    if Path(path).suffix.lower() == ".xlsx":
        from tourwright.writers.tables.workbook import check_size

        check_size(len(problem))


def format_json(content: Any) -> str:
    return json.dumps(content, allow_nan=False) + "\n"
