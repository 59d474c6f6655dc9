"""Formats that are not read, so that each is refused by its name."""

import re
from collections.abc import Sequence

from tourwright.readers.source import Source

SAVE_AS = "save it as xlsx or CSV"
EXPORT = "export its points as CSV, GeoJSON or GPX"
UNPACK = "unpack it first"
A_MAP = "give it to --map, with a file of stops"
# How each begins, its name, and what to do.
BY_CONTENT = (
    (rb"\xd0\xcf\x11\xe0", "an old or password-protected workbook", "save it as plain xlsx or as CSV"),
    (rb"%PDF-", "a PDF", f"copy its table into a spreadsheet, and {SAVE_AS}"),
    (rb"\{\\rtf", "a document in RTF", "save it as plain text"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*", "a picture", "give a table of stops"),
    (rb"PAR1", "a Parquet file", "read it with pandas and give tw.solve the frame, or save it as CSV"),
    (rb"ARROW1|FEA1", "an Arrow file", "read it with pandas and give tw.solve the frame, or save it as CSV"),
    (
        rb"\x93NUMPY",
        "a NumPy array",
        "load it and give it to tw.solve or tw.Problem.from_matrix, or use np.savetxt",
    ),
    (rb"\x80[\x02-\x05]", "a Python pickle", "load it yourself, and give its content to tw.solve"),
    (rb"RD[XA][23]\n|X\n\0\0\0", "R's own format", "save it with write.csv"),
    (rb"MATLAB \d", "a MATLAB file", "save it with writematrix"),
    (rb"\x89HDF", "an HDF5 file", "save its table as CSV"),
    (rb"SQLite format 3\0", "an SQLite database", "export its table as CSV"),
    (rb"....Standard (Jet|ACE) DB", "an Access database", "export its table as xlsx or CSV"),
    (
        rb"7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|BZh\d1AY|\x28\xb5\x2f\xfd|.{257}ustar",
        "an archive of a kind other than zip or gzip",
        UNPACK,
    ),
    (rb"\0\0\0.\n\tOSMHeader", "an OpenStreetMap extract", A_MAP),
    (rb"fgb\x03", "a FlatGeobuf file", EXPORT),
    (rb".{8}\.FIT", "a Garmin FIT file", EXPORT),
    (rb"(?:[;%][^\n]*\n\s*)*M48\s", "an Excellon drill file", "list its holes as a CSV of x and y"),
    (
        rb"(?:G04[^\n]*\n|%TF[^\n]*\n)*%(?:FS[LT]|MO(?:MM|IN))",
        "a Gerber file",
        "list its points as a CSV of x and y",
    ),
    (
        rb"\s*(?:999\s[^\n]*\n\s*)?0\s+SECTION\s|AC10\d\d\0",
        "a CAD drawing",
        "list its points as a CSV of x and y",
    ),
    (rb"BEGIN:VC(?:ARD|ALENDAR)", "a file of contacts or events", "export it as CSV, and add lat and lon"),
    (rb"(?i)\s*<(?:!doctype html|html|table)", "a web page", f"open it in a spreadsheet, and {SAVE_AS}"),
    (rb'\s*\{\s*"type"\s*:\s*"Topology"', "TopoJSON", EXPORT),
)
BY_SUFFIX = {
    ".dbf": ("a dBASE table", f"give the .shp beside it, or {SAVE_AS}"),
    **dict.fromkeys((".shx", ".prj", ".cpg"), ("one part of a Shapefile", "give the .shp beside it")),
    **dict.fromkeys((".gcode", ".nc", ".ngc"), ("G-code", "list its points as a CSV of x and y")),
    ".mif": ("a MapInfo file", EXPORT),
}
BY_MEMBER = {
    "content.xml": ("an OpenDocument file", SAVE_AS),
    "xl/workbook.bin": ("a binary workbook (xlsb)", SAVE_AS),
    "word/document.xml": ("a Word document", f"copy its table into a spreadsheet, and {SAVE_AS}"),
    ".iwa": ("a Numbers document", "export it as xlsx or CSV"),
    ".npy": ("a NumPy archive", "load it and give an array to tw.solve or tw.Problem.from_matrix"),
    ".gdbtable": ("an Esri geodatabase", "export its points as a GeoPackage"),
}
BY_ROOT = {
    "osm": ("an OpenStreetMap extract", A_MAP),
    "graphml": ("a GraphML network", A_MAP),
    "FeatureCollection": ("GML", EXPORT),
    "TrainingCenterDatabase": ("a Garmin TCX file", EXPORT),
    "Workbook": ("a workbook in XML", SAVE_AS),
    "svg": ("a picture", "give a table of stops"),
}


def refuse_other_formats(source: Source, members: Sequence[str] = (), root: str = "") -> None:
    """`members` are those of a zip, and `root` is the first element of XML."""
    head = source.data[:2048].removeprefix(b"\xef\xbb\xbf")
    found = [known for end, known in BY_MEMBER.items() if any(name.endswith(end) for name in members)]
    found += [(name, advice) for start, name, advice in BY_CONTENT if re.match(start, head, re.DOTALL)]
    for name, advice in (*found, *filter(None, [BY_ROOT.get(root), BY_SUFFIX.get(source.suffix)])):
        raise source.error(f"is {name}, which is not read as stops; {advice}")
