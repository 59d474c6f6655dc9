"""Reads GPX: its waypoints, or else the points of its routes, or else those of its tracks."""

from tourwright.model.problem import Problem
from tourwright.readers.geo.features import Places
from tourwright.readers.options import ReadOptions
from tourwright.readers.safe_xml import Element
from tourwright.readers.source import Source


def read_gpx(root: Element, source: Source, options: ReadOptions) -> Problem:
    places = Places(source.name)
    waypoints, route_points = list(root.walk("wpt")), list(root.walk("rtept"))
    for point in waypoints or route_points or root.walk("trkpt"):
        fields = {child.tag: child.text for child in point.children if child.text}
        places.add(point.line, fields, point.attributes.get("lon"), point.attributes.get("lat"))
    unused = ("rte", "trk") if waypoints else ("trk",) if route_points else ()
    places.warn_of_lines(sum(child.tag in unused for child in root.children))
    return places.problem(options, source.stem)
