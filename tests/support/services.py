"""Answers for `serving`, in place of a source of maps, a geocoder and a router."""

import hashlib
import itertools
import json
import math

import osmium

from support.roads import METERS_PER_DEGREE

NOMINATIM = [
    {
        "lat": "0.01",
        "lon": "-19.97",
        "category": "building",
        "display_name": "7, Mill Street, Eastwick",
        "address": {"house_number": "7", "road": "Mill Street", "village": "Eastwick", "country_code": "gb"},
    }
]
FILE = "/land/county-latest.osm.pbf"


def feature(name, path, *boxes):
    rings = [[[w, s], [e, s], [e, n], [w, n], [w, s]] for w, s, e, n in boxes]
    return {
        "properties": {"id": name, "name": name, "urls": {"pbf": f"https://elsewhere.invalid{path}"}},
        "geometry": {"type": "MultiPolygon", "coordinates": [rings]},
    }


class Source:
    """Laid out as Geofabrik's."""

    def __init__(self, content):
        index = [
            feature("Land", "/land-latest.osm.pbf", (0, -9, 20, 9)),
            feature("County", FILE, (9, -1, 12, 1)),
            feature("Ring", "/ring-latest.osm.pbf", (9.5, -0.5, 10.5, 0.5), (9.9, -0.1, 10.1, 0.1)),
            feature("Village", "/village-latest.osm.pbf", (9.99, -0.01, 10.002, 0.01)),
        ]
        self.files = {
            "/index-v1.json": json.dumps({"type": "FeatureCollection", "features": index}).encode(),
            FILE: content,
            f"{FILE}.md5": f"{hashlib.md5(content).hexdigest()}  county-latest.osm.pbf\n".encode(),
        }
        self.asked, self.cuts, self.ranges = [], 0, True

    def __call__(self, request):
        first = int(request.headers.get("Range", "bytes=0-")[6:-1]) * self.ranges
        self.asked.append((request.path, first))
        if request.path not in self.files:
            return request.reply(404, b"")
        cut = request.path == FILE and self.cuts > 0
        self.cuts -= cut
        return request.reply(206 if first else 200, self.files[request.path][first:], 20 if cut else None)


def valhalla(request):
    """Crow's flights at 10 m/s, and at most six pairs in a table."""

    def meters(a, b):
        return math.dist(a.values(), b.values()) * METERS_PER_DEGREE

    body = request.body
    if request.path == "/status":
        return request.reply(200, {"version": "3.5.1"})
    if request.path == "/locate":
        edges = [{"correlated_lat": at["lat"], "correlated_lon": at["lon"]} for at in body["locations"]]
        return request.reply(200, [{"edges": [edge]} for edge in edges])
    if request.path == "/route":
        legs = [
            {
                "distance": meters(*ends),
                "steps": [
                    {
                        "distance": meters(*ends),
                        "name": body["costing"],
                        "maneuver": {"type": "depart", "bearing_after": 90},
                        "geometry": {"coordinates": [[at["lon"], at["lat"]] for at in ends]},
                    }
                ],
            }
            for ends in itertools.pairwise(body["locations"])
        ]
        return request.reply(200, {"code": "Ok", "routes": [{"legs": legs}]})
    if len(body["sources"]) * len(body["targets"]) > 6:
        return request.reply(400, {"error_code": 150, "error": "Exceeded max locations: 6"})
    rows = [[{"time": meters(a, b) / 10} for b in body["targets"]] for a in body["sources"]]
    return request.reply(200, {"sources_to_targets": rows})


def as_pbf(xml):
    with osmium.SimpleWriter(str(path := xml.with_suffix(".osm.pbf"))) as writer:
        for item in osmium.FileProcessor(str(xml)):
            writer.add(item)
    return path
