"""Reads KML: each placemark's point is a stop, in whichever folder."""

import re

from tourwright.model.problem import Problem
from tourwright.readers.geo.features import Places
from tourwright.readers.options import ReadOptions
from tourwright.readers.safe_xml import Element
from tourwright.readers.source import Source


def read_kml(root: Element, source: Source, options: ReadOptions) -> Problem:
    places = Places(source.name)
    lines = []
    for placemark in root.walk("Placemark"):
        fields = _fields(placemark)
        if points := list(placemark.walk("Point")):
            for point in points:
                _add(places, placemark.line, fields, " ".join(_tuples(point)))
        elif any(placemark.walk("LineString")) or any(placemark.walk("Track")):
            lines.append(placemark)
        else:
            places.add_fault(placemark.line, fields, "the placemark has no point")
    if places.records:
        places.warn_of_lines(len(lines))
    else:
        for placemark in lines:
            for position in _tuples(placemark):
                _add(places, placemark.line, {}, position)
    if links := sum(1 for _ in root.walk("NetworkLink")):
        advice = 'export the map again, without "Keep data up to date with network link"'
        if not places.records:
            raise source.error(f"holds only a link to a map elsewhere, which is not followed; {advice}")
        source.warn(f"{links:,} of its parts are links to maps elsewhere, which are not followed")
    return places.problem(options, source.stem)


def _fields(placemark: Element) -> dict[str, str]:
    fields = {
        child.tag: child.text
        for child in placemark.children
        if child.tag in ("name", "address", "description")
    }
    for item in (*placemark.walk("Data"), *placemark.walk("SimpleData")):
        fields.setdefault(item.attributes.get("name", ""), (item.find("value") or item).text)
    return fields


def _tuples(shape: Element) -> list[str]:
    # The standard allows no space after a comma, but people type one.
    texts = (re.sub(" ?, ?", ",", " ".join(element.text.split())) for element in shape.walk("coordinates"))
    return " ".join(texts).split() + [",".join(element.text.split()) for element in shape.walk("coord")]


def _add(places: Places, line: int, fields: dict[str, str], position: str) -> None:
    parts = position.split(",")
    if len(parts) in (2, 3):
        places.add(line, fields, parts[0], parts[1])
    else:
        places.add_fault(
            line, fields, f"the coordinates {position[:40]!r} are not a longitude and a latitude"
        )
