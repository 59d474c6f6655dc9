"""Small maps, and driving times found without Tourwright."""

import heapq
import itertools
import math
from xml.sax.saxutils import quoteattr

import networkx as nx
import numpy as np
import pytest

import tourwright as tw

METERS_PER_DEGREE = 6_371_008.8 * math.pi / 180
STREET = {"highway": "tertiary", "maxspeed": "45"}  # 10 m/s, at 80% of the limit.


def at_nodes(*nodes, **service):
    return [{"id": str(node), "node": node, "service": service.get(str(node), 0)} for node in nodes]


def both_ways(**roads):
    """`AB=5` is a road of 5 seconds from A to B, and one back."""
    return {pair: seconds for (a, b), seconds in roads.items() for pair in ((a, b), (b, a))}


def map_of(roads, meters=None):
    graph = nx.DiGraph()
    for pair, seconds in roads.items():
        graph.add_edge(*pair, seconds=seconds, meters=(meters or {}).get(pair, 10 * seconds))
    return tw.RoadMap.from_graph(graph)


def random_roads(seed, nodes=12, extra=14):
    """A one-way ring, so that every node reaches every other, and some more roads."""
    random = np.random.default_rng(seed)
    pairs = [(node, (node + 1) % nodes) for node in range(nodes)]
    pairs += [
        pair
        for a, b in random.integers(nodes, size=(extra, 2)).tolist()
        if a != b
        for pair in ((a, b), (b, a))
    ]
    return {(str(a), str(b)): float(random.integers(10, 100)) for a, b in pairs}


def random_timeline(seed, roads, changes=25, until=500, closures=True):
    """Every closure ends."""
    random, pairs, rows = np.random.default_rng(seed), list(roads), []
    for _ in range(changes):
        a, b = pairs[random.integers(len(pairs))]
        time = int(random.integers(until))
        if closures and random.random() < 0.2:
            rows.append({"time": time, "from": a, "to": b, "speed": 0})
            rows.append(
                {"time": time + int(random.integers(1, 200)), "from": a, "to": b, "seconds": roads[a, b]}
            )
        else:
            rows.append({"time": time, "from": a, "to": b, "seconds": int(random.integers(5, 300))})
    return rows


class PlainTraffic:
    """Dijkstra's algorithm on the nodes, with each road driven at the pace that it has at each moment."""

    def __init__(self, roads, rows=()):
        self.paces = {pair: [(-math.inf, seconds)] for pair, seconds in roads.items()}
        for row in sorted(rows, key=lambda row: row["time"]):
            self.paces[row["from"], row["to"]].append((row["time"], row.get("seconds", math.inf)))
        self.leaving = {}
        for a, b in roads:
            self.leaving.setdefault(a, []).append(b)
        self.known = {}

    def cross(self, a, b, time):
        left, paces = 1.0, self.paces[a, b]
        for (_, pace), (until, _) in zip(paces, [*paces[1:], (math.inf, 0)], strict=True):
            if until > time:
                if time + left * pace <= until + 1e-7:
                    return time + left * pace
                left, time = left - (until - time) / pace, until
        return math.inf

    def arrivals(self, source, time):
        if (source, time) not in self.known:
            times, queue = {}, [(time, source)]
            while queue:
                now, node = heapq.heappop(queue)
                if node not in times and now < math.inf:
                    times[node] = now
                    for head in self.leaving.get(node, ()):
                        heapq.heappush(queue, (self.cross(node, head, now), head))
            self.known[source, time] = times
        return self.known[source, time]

    def duration(self, visits, depart=0, service=None):
        time = depart
        for a, b in itertools.pairwise(visits):
            time = self.arrivals(a, time + (service or {}).get(a, 0)).get(b, math.inf)
        return time - depart

    def best_loop(self, stops, depart=0, service=None):
        loops = ([stops[0], *order, stops[0]] for order in itertools.permutations(stops[1:]))
        return min(self.duration(loop, depart, service) for loop in loops)


def lat_lon(east, north):
    """Metres from a point on the equator."""
    return north / METERS_PER_DEGREE, 10 + east / METERS_PER_DEGREE


def stop_at(id, east, north):
    return dict(zip(("id", "lat", "lon"), (id, *lat_lon(east, north)), strict=True))


def write_osm(path, nodes, ways, restrictions=(), node_tags=None):
    """`nodes` are metres east and north. A way is (nodes, tags), and ways are numbered from 1.

    A restriction is (from way, via node or list of ways, to way, tags).
    """

    def tags(pairs):
        return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in pairs.items())

    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for node, point in nodes.items():
        lat, lon = lat_lon(*point)
        lines.append(
            f'<node id="{node}" lat="{lat:.7f}" lon="{lon:.7f}">'
            f"{tags((node_tags or {}).get(node, {}))}</node>"
        )
    for way, (refs, pairs) in enumerate(ways, 1):
        lines.append(
            f'<way id="{way}">' + "".join(f'<nd ref="{ref}"/>' for ref in refs) + f"{tags(pairs)}</way>"
        )
    for number, (source, via, target, pairs) in enumerate(restrictions, 1):
        over = [("way", way, "via") for way in via] if isinstance(via, list) else [("node", via, "via")]
        members = (("way", source, "from"), *over, ("way", target, "to"))
        text = "".join(f'<member type="{kind}" ref="{ref}" role="{role}"/>' for kind, ref, role in members)
        lines.append(f'<relation id="{number}">{text}{tags({"type": "restriction"} | pairs)}</relation>')
    path.write_text("\n".join([*lines, "</osm>"]), encoding="utf-8")
    return path


def write_edges(path, roads):
    path.write_text(
        "from,to,seconds\n" + "".join(f"{a},{b},{seconds}\n" for (a, b), seconds in roads.items())
    )
    return path


def drive(road_map, origin, destination, **options):
    """The route from one node or stop to another."""
    ends = [end if isinstance(end, dict) else {"node": end} for end in (origin, destination)]
    return tw.route([ends[0] | {"id": "from"}, ends[1] | {"id": "to"}], road_map, end="to", **options)


def assert_adds_up(route, service=None):
    clock = route.depart
    visits = route.ids + route.ids[:1] * (route.closed and bool(route.legs))
    assert [(leg.origin, leg.destination) for leg in route.legs] == list(itertools.pairwise(visits))
    for at, leg in enumerate(route.legs):
        clock += leg.seconds + (service or {}).get(leg.origin, 0) * (at > 0)
        assert leg.arrival == pytest.approx(clock)
    assert route.cost == pytest.approx(clock - route.depart)
