import bz2
import gzip

import networkx as nx
import osmium
import pytest
import shapely

import tourwright as tw
from support import DATA, needs_data
from support.roads import STREET, at_nodes, drive, lat_lon, stop_at, write_osm

# A crossing at node 1, with arms to the south, north, west and east. A street joins north and west.
CROSS = {1: (0, 0), 2: (0, -100), 3: (0, 100), 4: (-100, 0), 5: (1000, 0), 6: (-100, 100)}
ARMS = [([2, 1], STREET), ([1, 3], STREET), ([1, 4], STREET), ([1, 5], STREET), ([3, 6, 4], STREET)]


def meters(road_map, origin, destination):
    return round(drive(road_map, origin, destination).meters)


@pytest.mark.parametrize(
    ("profile", "rule", "to_way", "west", "east"),
    [
        ("car", "no_left_turn", 3, 400, 1100),
        ("car", "only_straight_on", 2, 400, 1500),
        ("car", "only_straight_on", 99, 200, 1100),
        ("foot", "no_left_turn", 3, 200, 1100),
    ],
)
def test_turn_restrictions(tmp_path, profile, rule, to_way, west, east):
    path = write_osm(tmp_path / "cross.osm", CROSS, ARMS, [(1, 1, to_way, {"restriction": rule})])
    roads = tw.RoadMap.read(path, profile=profile)
    assert (meters(roads, 2, 4), meters(roads, 2, 5), meters(roads, 4, 2)) == (west, east, 200)


@pytest.mark.parametrize(
    ("tags", "profile", "expected"),
    [
        ({"barrier": "bollard"}, "car", 400),
        ({"barrier": "bollard"}, "bicycle", 200),
        ({"barrier": "bollard", "access": "no"}, "bicycle", 200),
        ({"barrier": "bollard", "bicycle": "no"}, "bicycle", 400),
        ({"barrier": "sump_buster"}, "car", 400),
        ({"barrier": "gate"}, "car", 200),
        ({"barrier": "gate", "locked": "yes"}, "car", 400),
        ({"barrier": "gate", "access": "private"}, "car", 400),
    ],
)
def test_barriers(tmp_path, tags, profile, expected):
    ways = [*ARMS[:2], ([1, 7, 4], STREET), ARMS[4]]
    path = write_osm(tmp_path / "cross.osm", CROSS | {7: (-50, 0)}, ways, node_tags={7: tags})
    assert meters(tw.RoadMap.read(path, profile=profile), 2, 4) == expected


def test_missing_nodes_break_a_way_and_are_not_bridged(tmp_path):
    path = write_osm(tmp_path / "cut.osm", CROSS, [([98, 2, 1, 99, 4], STREET), ([1, 3, 6, 4], STREET)])
    assert meters(path, 2, 4) == 400


def test_negative_ids_and_nodes_after_their_ways(tmp_path):
    path = write_osm(tmp_path / "edited.osm", {-1: (0, 0), -2: (70, 0)}, [([-1, -2], STREET)])
    head, tag, first, second, way, tail = path.read_text().split("\n")
    path.write_text("\n".join([head, tag, way, second, first, tail]))
    assert meters(path, -1, -2) == 70


def test_pbf_and_packed_xml_are_the_same_map(tmp_path):
    xml = write_osm(tmp_path / "cross.osm", CROSS, ARMS, [(1, 1, 3, {"restriction": "no_left_turn"})])
    with osmium.SimpleWriter(str(tmp_path / "cross.osm.pbf")) as writer:
        for item in osmium.FileProcessor(str(xml)):
            writer.add(item)
    (tmp_path / "cross.osm.gz").write_bytes(gzip.compress(xml.read_bytes()))
    (tmp_path / "cross.osm.bz2").write_bytes(bz2.compress(xml.read_bytes()))
    (tmp_path / "export").write_bytes(xml.read_bytes())
    for name in ("cross.osm.pbf", "cross.osm.gz", "cross.osm.bz2", "export"):
        assert meters(tmp_path / name, 2, 4) == 400


def street_graph():
    """Two nodes 300 m apart, joined by a street that bends through 500 m."""
    graph, points = (
        nx.MultiDiGraph(),
        [lat_lon(*point)[::-1] for point in ((0, 0), (0, 100), (300, 100), (300, 0))],
    )
    graph.add_node(1, x=points[0][0], y=points[0][1])
    graph.add_node(2, x=points[-1][0], y=points[-1][1])
    tags = {"length": 500, "highway": ["residential", "tertiary"], "maxspeed": ["25 mph", "30 mph"]}
    graph.add_edge(1, 2, geometry=shapely.LineString(points), **tags)
    graph.add_edge(2, 1, geometry=shapely.LineString(points[::-1]), travel_time=50, **tags)
    return graph


@pytest.mark.parametrize("saved", [False, True])
def test_osmnx_graphs_keep_their_bends_and_speeds(tmp_path, saved):
    source = street_graph()
    if saved:
        for *_, data in source.edges(data=True):
            data.update({key: str(value) for key, value in data.items()})
        nx.write_graphml(source, source := tmp_path / "streets.graphml")
    there = drive(source, 1, 2)
    assert (there.cost, drive(source, 2, 1).cost) == pytest.approx((500 * 3.6 / 25, 50))
    assert (len(there.lines()[0]), there.nodes()) == (4, [["1", "2"]])
    assert [meters(source, stop_at("", 100, 110), node) for node in (1, 2)] == [200, 300]
    slowed = drive(source, 1, stop_at("", 100, 110), traffic=[{"from": 1, "to": 2, "seconds": 1000}])
    assert slowed.cost == pytest.approx(400)
    assert drive(source, 2, 1, profile="foot").cost == pytest.approx(360)


def test_a_projected_graph_is_refused_with_advice():
    graph = street_graph()
    graph.nodes[1].update(x=500_000, y=4_400_000)
    with pytest.raises(tw.InputError, match="to_latlong"):
        tw.RoadMap.from_graph(graph)


def test_edge_lists_may_have_parallel_roads_loops_and_no_lengths(tmp_path):
    path = tmp_path / "roads.csv"
    path.write_text("To;From;Seconds\nb;007;9\nb;007;2,5\nb;b;1\n007;b;0\n", encoding="utf-16")
    route = tw.route(at_nodes("007", "b"), path)
    assert (route.cost, route.meters, route.lines()) == (2.5, None, None)
    with pytest.raises(tw.InputError, match="length"):
        tw.route(at_nodes("007", "b"), path, traffic=[{"from": "007", "to": "b", "speed": 30}])


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.csv", "from,to,seconds\nA,B,-1\n", "line 2: `seconds` must be"),
        ("a.csv", "from,to,seconds\nA,B,1\nB,A\n", "line 3: `seconds` is missing"),
        ("a.csv", "from,to,seconds\nA,,1\n", "line 2: the `to` node is missing"),
        ("a.csv", "from,to,seconds\nA,B,1,5\n", "line 2: the row has 4 cells"),
        ("a.csv", "from,to,seconds\n", "no roads"),
        ("a.csv", "lat,lon\n1,2\n", "is not a map"),
        ("a.csv", "", "is not a map"),
        ("a.osm.pbf", "junk", "not sound OpenStreetMap data"),
        ("a.osm", '<osm version="0.6"><way id="1"', "not sound OpenStreetMap data"),
        ("a.osm", '<osm version="0.6"><node id="1" lat="x" lon="1"/></osm>', "not sound OpenStreetMap data"),
        ("a.osm", '<!DOCTYPE osm [<!ENTITY a "b">]><osm version="0.6"/>', "not sound OpenStreetMap data"),
        ("a.osm", '<osm version="0.6"/>', "no roads"),
        ("a.graphml", "<gpx/>", "neither GraphML nor"),
        (
            "a.graphml",
            '<graphml><graph><node id="1"/>\n<edge source="1" target="2"/></graph></graphml>',
            "line 2",
        ),
    ],
)
def test_bad_maps(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(tw.InputError, match=f"{name}.*{cause}"):
        tw.RoadMap.read(tmp_path / name)


@pytest.mark.parametrize("name", ["absent.osm.pbf", ""])
def test_a_missing_map_or_a_folder(tmp_path, name):
    with pytest.raises(tw.InputError, match="cannot be read"):
        tw.RoadMap.read(tmp_path / name)


@needs_data
def test_denver_agrees_with_networkx():
    path = DATA / "maps" / "denver_downtown.graphml"
    graph = nx.read_graphml(path)
    nodes = list(graph)[::25]

    def walking(tail, head, edges):
        return (
            min(float(edge["length"]) for edge in (edges.values() if graph.is_multigraph() else [edges]))
            * 3.6
            / 5
        )

    matrix = tw.RoadMap.read(path, profile="foot").problem(at_nodes(*nodes)).matrix
    for row, node in zip(matrix, nodes, strict=True):
        times = nx.single_source_dijkstra_path_length(graph, node, weight=walking)
        assert row == pytest.approx([times.get(other, float("inf")) for other in nodes], abs=0.02)
