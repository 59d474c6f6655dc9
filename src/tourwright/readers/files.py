"""`tw.read`: finds a file's format and hands it to that format's reader.

Readers are imported as they are needed, so that no format waits for another's libraries.
"""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from tourwright.model.declaring import documented
from tourwright.model.errors import InputError
from tourwright.model.limits import LARGEST_FILE
from tourwright.model.problem import Problem
from tourwright.readers.benchmarks.pctsp import read_pctsp
from tourwright.readers.benchmarks.plain import looks_like_plain, read_plain
from tourwright.readers.benchmarks.tsplib import read_tsplib
from tourwright.readers.benchmarks.tsplib_file import looks_like_tsplib
from tourwright.readers.options import ReadOptions
from tourwright.readers.other_formats import refuse_other_formats
from tourwright.readers.source import SHAPEFILE_MARK, Source, read_limited

if TYPE_CHECKING:
    from tourwright.model.table import Table
    from tourwright.readers.archive import Archive

ZIP_MARK = b"PK\x03\x04"
GEOPACKAGE_START = re.compile(rb"SQLite format 3\0.{52}GP(KG|1\d)", re.DOTALL)
SUFFIXES = {".pctsp": "pctsp", ".tsp": "tsplib", ".atsp": "tsplib", ".oplib": "tsplib"}
DOCUMENT_SUFFIXES = {".json": "json", ".jsonl": "json", ".geojson": "json", ".gpx": "xml", ".kml": "xml"}
JSON_START = re.compile(r'[\s\x1e]*(\{\s*["}]|\[\s*[\[{\]])')
XML_START = re.compile(r"\s*<(\?xml|!|(\w+:)?(gpx|kml)\b)")


@documented(ReadOptions)
def read(
    path: str | os.PathLike[str] | IO[Any],
    *,
    format: str | None = None,
    columns: Mapping[str, str | int | None] | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
    skip_bad_rows: bool = False,
    visible_rows: bool = False,
    hash_rows: str | None = None,
    service_unit: str | None = None,
    lon_first: bool | None = None,
    east: str | None = None,
    crs: str | int | None = None,
    mirror: bool | None = None,
    costs: str | None = None,
) -> Problem:
    """The problem in a file, in an open file, or on standard input for "-".

    Every option is found from the file unless given. A guess that could be wrong raises a warning.

    Args:
        columns: From a role to a column's name or 1-based number, as in `{"lat": "Breite", "lon": 3}`.
            None leaves a role unused.
        skip_bad_rows: Go on without rows that cannot be used. The problem's `left_out` lists them.

    Raises:
        InputError: Names the file, the line and the cause.
    """
    return read_with(path, ReadOptions.of(locals()))


def read_with(path: str | os.PathLike[str] | IO[Any], options: ReadOptions) -> Problem:
    if isinstance(path, str | os.PathLike):
        problem = read_source(Source.open(path), options)
        # `replace` would check and copy every array again.
        object.__setattr__(problem, "file", None if path == "-" else str(Path(path).absolute()))
        return problem
    if not is_open_file(path):
        raise InputError(
            f"read takes a path or an open file, not {type(path).__name__}; tw.solve takes stops"
        )
    name = str(getattr(path, "name", "the open file"))
    if isinstance(path.read(0), str):
        data = path.read(LARGEST_FILE + 1).encode(errors="replace")
        return read_source(Source.of(name, data), replace(options, encoding="utf-8"))
    return read_source(Source.of(name, read_limited(path)), options)


def is_open_file(thing: object) -> bool:
    """A `RoadMap` has a `read` too, but it is the class's."""
    return hasattr(thing, "read") and not isinstance(getattr(thing.read, "__self__", None), type)


def read_source(source: Source, options: ReadOptions | None = None) -> Problem:
    options = options or ReadOptions()
    source = replace(source, encoding=options.encoding) if options.encoding else source
    if source.data.startswith(ZIP_MARK):
        from tourwright.readers.archive import Archive
        from tourwright.readers.tables.workbook import is_workbook

        archive = Archive(source)
        if is_workbook(archive):
            return _read_table(source, options, archive)
        if _holds_shapefile(archive):
            from tourwright.readers.geo.layers import read_zipped_shapefile

            return read_zipped_shapefile(archive, options)
        refuse_other_formats(source, archive.names)
        source = archive.only_document()
    if (shapes := _is_shapefile(source)) or GEOPACKAGE_START.match(source.data):
        from tourwright.readers.geo.layers import read_geopackage, read_shapefile

        return (read_shapefile if shapes else read_geopackage)(source, options)
    match _text_format(source, options):
        case "tsplib":
            return read_tsplib(source)
        case "pctsp":
            return read_pctsp(source)
        case "plain":
            return read_plain(source)
        case "json" | "geojson":
            from tourwright.readers.records import read_json
            from tourwright.readers.safe_json import parse_json

            return read_json(parse_json(source), options, source.name, source.stem)
        case "xml" | "gpx" | "kml":
            return _read_xml(source, options)
    return _read_table(source, options)


def _holds_shapefile(archive: "Archive") -> bool:
    return any(name.lower().endswith(".shp") for name in archive.names)


def _is_shapefile(source: Source) -> bool:
    return source.data.startswith(SHAPEFILE_MARK) and source.suffix != ".shx"


def _text_format(source: Source, options: ReadOptions) -> str:
    refuse_other_formats(source)
    if not source.text or source.text.isspace():
        raise source.error("is empty, so there are no stops")
    _check_count(source)
    if options.format is None or options.format in ("stops", "matrix", "pairs"):
        return _detect(source, options)
    return options.format


def _check_count(source: Source) -> None:
    """A value, and still more a record, takes far more memory than it does in the file."""
    if (most := source.most_cells) is not None:
        values, records = (sum(map(source.text.count, marks)) for marks in (",;\t|\n ", "<[{"))
        if values > 4 * most or records > most / 2:
            raise source.error(
                f"holds more than the limit of {most:,} values, or {most // 2:,} records and tags"
            )


def _detect(source: Source, options: ReadOptions) -> str:
    """The content decides before the name, since files get renamed and standard input has none."""
    if JSON_START.match(source.text):
        return "json"
    if XML_START.match(source.text):
        return "xml"
    if source.suffix in DOCUMENT_SUFFIXES:
        return DOCUMENT_SUFFIXES[source.suffix]
    if options.format or options.columns:
        return "table"
    if looks_like_tsplib(source):
        return "tsplib"
    if source.suffix != ".pctsp" and looks_like_plain(source):
        return "plain"
    return SUFFIXES.get(source.suffix, "table")


def _read_xml(source: Source, options: ReadOptions) -> Problem:
    from tourwright.readers.geo.gpx import read_gpx
    from tourwright.readers.geo.kml import read_kml
    from tourwright.readers.safe_xml import parse_xml

    root = parse_xml(source)
    if root.tag == "gpx":
        return read_gpx(root, source, options)
    if root.tag in ("kml", "Document", "Folder"):
        return read_kml(root, source, options)
    refuse_other_formats(source, root=root.tag)
    raise source.error(f"this XML is <{root.tag[:40]}>, not GPX or KML", root.line)


def table_of(source: Source, options: ReadOptions) -> "Table | None":
    """The rows of delimited text or of a workbook, which may have only addresses. None for other formats."""
    from tourwright.readers.archive import Archive
    from tourwright.readers.tables.workbook import is_workbook

    source = replace(source, encoding=options.encoding) if options.encoding else source
    if source.data.startswith(ZIP_MARK):
        if is_workbook(archive := Archive(source)):
            return _rows(source, options, archive, addresses=True)
        if _holds_shapefile(archive):
            return None
        refuse_other_formats(source, archive.names)
        source = archive.only_document()
    if _is_shapefile(source) or GEOPACKAGE_START.match(source.data):
        return None
    return _rows(source, options, addresses=True) if _text_format(source, options) == "table" else None


def _read_table(source: Source, options: ReadOptions, workbook: "Archive | None" = None) -> Problem:
    from tourwright.readers.tables.contents import read_contents

    table = _rows(source, options, workbook, addresses=options.by_address is not None)
    return read_contents(table, options, source.stem)


def _rows(
    source: Source, options: ReadOptions, workbook: "Archive | None" = None, *, addresses: bool
) -> "Table":
    """With `addresses`, rows of words that no known header tops are a list of them."""
    from tourwright.readers.tables.address_lists import is_list, read_lines
    from tourwright.readers.tables.addresses import is_address_header
    from tourwright.readers.tables.columns import is_stop_header
    from tourwright.readers.tables.delimited import read_table

    is_placed = partial(is_stop_header, choices=options.columns)

    def is_header(cells: list[str]) -> bool:
        return is_placed(cells) or (addresses and is_address_header(cells))

    is_data = is_list if addresses else None
    if workbook is not None:
        from tourwright.readers.tables.workbook import read_workbook

        return read_workbook(workbook, is_header, options.sheet, options.visible_rows, is_data, is_placed)
    if addresses and (table := read_lines(source, options, is_header)) is not None:
        return table
    return read_table(source, is_header, delimiter=options.delimiter, doubtful=True, is_data=is_data)
