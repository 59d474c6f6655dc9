"""MAMUT's files of arrival functions, such as those of the Lyon benchmark."""

import os
import re
import warnings
from pathlib import Path
from typing import Any

from tourwright.readers.safe_json import parse_json
from tourwright.readers.source import Source

SUFFIX = re.compile(r"\.atf\.json(\.gz)?$", re.IGNORECASE)


def read_arrival_functions(path: str | os.PathLike[str]) -> tuple[list[Any], list[Any] | None]:
    """The arcs, and the service times from the instance's other file."""
    source = Source.open(path)
    content = parse_json(source)
    if not isinstance(content, dict) or not isinstance(content.get("arcs"), list):
        raise source.error("has no list of `arcs`")
    if (version := content.get("format_version", 1)) not in (1, "1"):
        raise source.error(f"its format version is {str(version)[:20]!r}; this release reads 1")
    if not SUFFIX.search(os.fspath(path)):
        return content["arcs"], None
    companion = Path(SUFFIX.sub(".vrp.json", os.fspath(path)))
    if not companion.is_file():
        warnings.warn(f"there is no {companion}, so the stops take no service time", stacklevel=3)
        return content["arcs"], None
    details = parse_json(other := Source.open(companion))
    if not isinstance(details, dict) or not isinstance(details.get("service_times"), list):
        raise other.error("has no list of `service_times`")
    return content["arcs"], details["service_times"]
