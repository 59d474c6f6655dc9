import itertools
import pickle
from collections import namedtuple

import geopandas
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import tourwright as tw
from support import enumerated_optimum
from support.files import PORTO, PORTO_POINTS
from tourwright.readers.objects import as_problem

SQUARE = [(0, 0), (1, 1), (0, 1), (1, 0)]
NAMED = dict(zip("abcd", SQUARE, strict=True))
XS, YS = zip(*SQUARE, strict=True)


@pytest.mark.parametrize(
    ("stops", "ids"),
    [
        (SQUARE, "1234"),
        (iter(SQUARE), "1234"),
        (np.array(SQUARE, dtype=[("y", float), ("x", float)]), "1234"),
        (NAMED, "abcd"),
        (dict(zip("wxyz", SQUARE, strict=True)), "wxyz"),
        (list(NAMED.items()), "abcd"),
        ([(name, *point) for name, point in NAMED.items()], "abcd"),
        ([{"id": name, "x": x, "y": y} for name, (x, y) in NAMED.items()], "abcd"),
        ([namedtuple("Stop", "name x y")(name, *point) for name, point in NAMED.items()], "abcd"),
        ({"x": XS, "y": np.array(YS)}, "1234"),
        (list(shapely.points(SQUARE)), "1234"),
        (pd.DataFrame(SQUARE), "1234"),
        (pd.DataFrame(SQUARE, index=list("abcd")), "abcd"),
        (pd.DataFrame({"X": XS, "Y": YS, "id": [5, 6, 7, 8]}).set_index("id"), "5678"),
        (pd.DataFrame({"x": XS, "y": YS, "name": list("abcd")}).convert_dtypes(), "abcd"),
        (geopandas.GeoSeries(shapely.points(SQUARE)), "1234"),
    ],
)
def test_the_unit_square_however_it_is_given(stops, ids):
    tour = tw.solve(stops)
    assert tour.cost == 4 and (tour.ids[0], tour.ids[2]) == (ids[0], ids[1])


def test_a_path_is_read(tmp_path):
    (path := tmp_path / "stops.csv").write_text(PORTO, encoding="utf-8")
    assert tw.solve(path).ids[0] == tw.solve(str(path)).ids[0] == "007"


def test_the_ends_are_the_users_own_keys():
    line = {3: (0, 0), 0: (1, 0), (1, 2): (2, 0), 1: (3, 0)}
    assert tw.solve(line, start=1, end=3).keys == [1, (1, 2), 0, 3]
    assert tw.solve(line, start=(1, 2)).order[0] == 2
    with pytest.raises(tw.InputError, match="not one of the stops"):
        tw.solve(line, start=2)
    assert tw.solve(NAMED, start=1).keys[0] == "b"
    tour = tw.solve(line)
    assert tw.solve(line, initial=tour).keys == tw.solve(line, initial=tour.keys).keys == tour.keys


def test_labelled_costs_are_a_matrix():
    frame = pd.DataFrame([[1, 0, None], [0, 9, 1], [9, 1, 0]], index=list("abc"), columns=list("bac"))
    for stops in (frame, frame.to_dict("index")):
        tour = tw.solve(stops)
        assert (tour.ids, tour.cost) == (list("abc"), 3)


def test_a_geodataframe_follows_its_system():
    lats, lons = zip(*PORTO_POINTS, strict=True)
    frame = geopandas.GeoDataFrame(
        {"name": list("abc")}, geometry=geopandas.points_from_xy(lons, lats), crs=4326
    )
    on_earth, projected = tw.solve(frame), tw.solve(frame.to_crs(32629))
    assert on_earth.problem.points.tolist() == PORTO_POINTS
    assert (projected.cost, projected.problem.unit) == (pytest.approx(on_earth.cost, rel=0.005), "m")
    assert on_earth.to_frame().crs == frame.crs


@pytest.mark.parametrize(
    ("stops", "message"),
    [
        (pd.DataFrame({"lat": [1, None], "lon": [2, 3]}), "row 2: the latitude is missing"),
        (pd.DataFrame({"a": [1], "b": [2]}), "no coordinates"),
        (pd.DataFrame({"x": [], "y": []}), "no stops"),
        (geopandas.GeoSeries([shapely.box(0, 0, 1, 1)]), "Polygon, not a point"),
        ({"a": (0, 0), "b": 5}, "item 2"),
        ({}, "no stops"),
        (np.ones((5, 5)), "from_matrix"),
        (None, "shape"),
    ],
)
def test_bad_objects(stops, message):
    with pytest.raises(tw.InputError, match=message):
        tw.solve(stops)


def test_a_graphs_weight_is_used_when_named_and_never_assumed():
    graph = nx.Graph()
    graph.add_weighted_edges_from([("a", "b", 2), ("b", "c", 3), ("a", "c", 4)], weight="distance")
    assert tw.solve(graph, weight="distance").cost == 9
    assert tw.solve(graph, weight=lambda *edge: 1).cost == 3
    for weight in (None, "time"):
        with pytest.raises(tw.InputError, match="it has 'distance'"):
            tw.solve(graph, weight=weight)
    graph.add_edge("c", "d", distance=-1)
    with pytest.raises(tw.InputError, match="costs -1"):
        tw.solve(graph, weight="distance")


def test_a_graph_is_walked_through_other_nodes():
    graph = nx.path_graph([5, 4, 3, 2, 1])
    nx.set_edge_attributes(graph, 1, "weight")
    nx.set_node_attributes(graph, {node: (node, 0) for node in graph}, "pos")
    tour = pickle.loads(pickle.dumps(tw.solve(graph, nodes=[4, 1], start=1)))
    assert (tour.cost, tour.keys, tour.path) == (6, [1, 4], [1, 2, 3, 4, 3, 2, 1])
    assert tour.problem.subset([1, 0]).trace(0, 1).points[:, 0].tolist() == [1, 2, 3, 4]
    with pytest.raises(tw.InputError, match="not in the graph"):
        tw.solve(graph, nodes=[4, 9])
    graph.add_node(9)
    with pytest.raises(tw.InfeasibleError):
        tw.solve(graph)


@given(st.integers(0, 1000), st.sampled_from([nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]))
def test_graphs_against_networkx_and_enumeration(seed, kind):
    random, graph = np.random.default_rng(seed), kind()
    for tail, head in [*itertools.pairwise([*range(9), 0]), *random.integers(0, 9, (12, 2)).tolist()]:
        graph.add_edge(tail, head, minutes=int(random.integers(0, 9)))
    stops = random.permutation(9)[:5].tolist()
    shortest = dict(nx.all_pairs_dijkstra_path_length(graph, weight="minutes"))
    costs = [[shortest[tail][head] for head in stops] for tail in stops]
    assert as_problem(graph, weight="minutes", nodes=stops).matrix.tolist() == costs
    tour = tw.solve(graph, weight="minutes", nodes=stops)
    assert tour.cost == enumerated_optimum(costs) == nx.path_weight(graph, tour.path, "minutes")
