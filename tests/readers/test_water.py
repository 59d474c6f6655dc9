"""Water from small OSM files. Places are (x, y) in hundredths of a degree, and GEOS judges the shapes."""

import functools
import itertools

import numpy as np
import pytest

from tourwright.readers.maps.water import KINDS, read_water

pytest.importorskip("osmium")
pytest.importorskip("matplotlib")
shapely = pytest.importorskip("shapely")
LAKE, COAST = {"natural": "water"}, {"natural": "coastline"}


class Extract:
    def __init__(self, folder, sign=1):
        self.path, self.nodes, self.objects = folder / "map.osm", {}, []
        self.numbers = itertools.count(sign, sign)

    def way(self, points, tags=None):
        """A text stands for a node that the extract lacks."""
        refs = [self.nodes.setdefault(point, next(self.numbers)) for point in points]
        return self._add("way", [f'<nd ref="{ref}"/>' for ref in refs], tags or {})

    def multipolygon(self, ways, tags=LAKE):
        members = [f'<member type="way" ref="{way}" role=""/>' for way in ways]
        self._add("relation", members, tags | {"type": "multipolygon"})

    def _add(self, kind, parts, tags):
        parts += [f'<tag k="{key}" v="{value}"/>' for key, value in tags.items()]
        self.objects.append(f'<{kind} id="{(number := next(self.numbers))}">{"".join(parts)}</{kind}>')
        return number

    def read(self, land=()):
        nodes = [
            f'<node id="{number}" lon="{point[0] / 100}" lat="{point[1] / 100}"/>'
            for point, number in self.nodes.items()
            if not isinstance(point, str)
        ]
        self.path.write_text(f'<osm version="0.6">{"".join(nodes + self.objects)}</osm>')
        return read_water(self.path, np.reshape(land, (-1, 2))[:, ::-1] / 100)

    def shapes(self, land=()):
        water, shapes = self.read(land), {}
        lines = np.split((100 * water["points"][:, ::-1]).round(5), water["first"][1:])[:-1]
        for shape, kind, line in zip(water["shape"], water["kind"], lines, strict=True):
            shapes.setdefault(shape, (KINDS[kind], []))[1].append(line.tolist())
        return list(shapes.values())

    def wet(self, land=()):
        return shapely.union_all([area(rings) for kind, rings in self.shapes(land) if kind == "area"])


@pytest.fixture
def extract(tmp_path):
    return Extract(tmp_path)


def area(rings):
    return functools.reduce(
        shapely.symmetric_difference, shapely.make_valid([shapely.Polygon(ring) for ring in rings])
    )


def square(low, high):
    """Anticlockwise."""
    return [(low, low), (high, low), (high, high), (low, high), (low, low)]


def grid(xs, ys):
    return list(itertools.product(xs, ys))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_lake_of_several_ways_keeps_its_island_and_the_island_its_pond(tmp_path, sign):
    extract, shore = Extract(tmp_path, sign), square(0, 10)
    ways = [shore[:2], shore[2:4], shore[2:0:-1], shore[:2:-1], square(2, 8), square(4, 5)]
    extract.multipolygon([extract.way(way) for way in ways])
    assert extract.wet().equals(shapely.box(0, 0, 10, 10) - shapely.box(2, 2, 8, 8) | shapely.box(4, 4, 5, 5))


def test_an_outer_way_that_repeats_the_tags_floods_no_island(extract):
    extract.multipolygon([extract.way(square(0, 10), LAKE), extract.way(square(2, 8))])
    assert extract.wet().area == 100 - 36


def test_only_open_water_is_read(extract):
    extract.way(square(0, 1), {"waterway": "riverbank"})
    extract.way(square(2, 4), LAKE | {"covered": "yes"})
    extract.way(square(5, 8), {"natural": "wood"})
    extract.way(square(9, 12)[:-1], LAKE)
    for y, tags in enumerate([{}, {"waterway": "canal"}, {"tunnel": "culvert"}, {"waterway": "dam"}]):
        extract.way([(20, y), (21, y)], {"waterway": "stream"} | tags)
    assert extract.wet().area == 1
    assert extract.shapes()[1:] == [("stream", [[[20, 0], [21, 0]]]), ("canal", [[[20, 1], [21, 1]]])]


def test_a_river_breaks_where_it_leaves_the_extract(extract):
    extract.way([(0, 0), (1, 0), "away", (1, 5), (0, 5), "gone"], {"waterway": "river"})
    assert extract.shapes() == [("river", [[[0, 0], [1, 0]]]), ("river", [[[1, 5], [0, 5]]])]


def test_a_lake_is_closed_along_the_edge_that_cuts_it(extract):
    extract.way(["far", (0, 4), (-3, 4), (-3, 0), (0, 0), "further", "far"], LAKE)
    assert extract.wet(grid([-4], range(5))).equals(shapely.box(-3, 0, 0, 4))


@pytest.mark.parametrize("step", [1, -1])
def test_two_banks_of_a_longer_river_are_joined(extract, step):
    banks = [(0, 0), (5, 3), (10, 0)], [(0, 1), (5, 4), (10, 1)]
    extract.multipolygon([extract.way(banks[0]), 999, extract.way(banks[1][::step]), 998])
    assert extract.wet(grid([4, 5, 6], [0.5, 1])).equals(shapely.Polygon(banks[0] + banks[1][::-1]))


def test_one_bank_is_not_closed_across_the_town(extract):
    extract.multipolygon([extract.way([(0, 0), (5, 3), (10, 0)]), 999])
    assert extract.wet(grid([1, 9], [2, 3])).area == 15
    assert extract.wet(grid([4, 5, 6], [0.5, 1])).is_empty


@pytest.mark.parametrize("quarters", range(4))
@pytest.mark.parametrize("step", [1, -1])
def test_the_sea_is_on_the_right_of_the_coast(extract, quarters, step):
    def turned(points):
        return [(z.real, z.imag) for z in (complex(*point) * 1j**quarters for point in points)]

    coast = turned([(-10, 0), (-3, -1), (0, 2), (4, -1), (10, 0)])[::step]
    for way in (coast[3:], coast[:2], coast[1:4]):
        extract.way(way, COAST)
    sea = extract.wet(land := turned(grid(range(-10, 11, 2), [3 * step, 9 * step])))
    assert shapely.contains_xy(sea, turned(grid([-15, -9, 0, 9, 15], [-3 * step, -20 * step]))).all()
    assert not shapely.contains_xy(sea, land).any()
    assert shapely.contains_xy(sea, *turned([(0, 1)])[0]) == (step == 1)


def test_a_strait_has_two_coasts_and_an_island(extract):
    extract.way([(0, 7), (20, 7)], COAST)
    extract.way([(20, 2), (0, 2)], COAST)
    extract.way(square(4, 5), COAST)
    sea = extract.wet(grid(range(21), [-5, 0, 9, 15])) & shapely.box(0, -5, 20, 15)
    assert sea.equals(shapely.box(0, 2, 20, 7) - shapely.box(4, 4, 5, 5))


def test_the_sea_goes_all_round_an_island_whose_tip_is_cut_off(extract):
    extract.way([(0, 0), (10, 0), (10, 4.5), "cape", (10, 5.5), (10, 10), (0, 10), (0, 0)], COAST)
    view = shapely.box(-9, -9, 19, 19)
    assert (view - extract.wet(grid([2, 8], [2, 8]))).equals(shapely.box(0, 0, 10, 10))


def test_a_coast_that_would_drown_the_roads_is_left_out(extract):
    extract.way([(10, 0), (0, 0)], COAST)
    assert extract.wet(grid(range(11), [3, 9])).is_empty


def test_a_map_without_water_or_of_another_format_has_none(extract, tmp_path):
    extract.way([(0, 0), (1, 1)], {"highway": "primary"})
    assert extract.shapes() == []
    (tmp_path / "roads.csv").write_text("from,to,seconds\nA,B,1\n")
    assert len(read_water(tmp_path / "roads.csv", np.zeros((1, 2)))["points"]) == 0


def test_a_view_gets_the_same_shore_in_fewer_points(extract):
    pytest.importorskip("fastapi")
    from tourwright.server.water_outlines import Outlines

    angles = np.linspace(0, 2 * np.pi, 5000, endpoint=False)
    shore = [(z.real, z.imag) for z in ((10 + np.sin(40 * angles)) * np.exp(1j * angles)).round(5).tolist()]
    extract.way([*shore, shore[0]], LAKE)
    extract.way(square(11.5, 11.51), LAKE)
    outlines, lake = Outlines.of(extract.read()), shapely.Polygon(shore)

    def sent(west, south, east, north, **limit):
        shapes = outlines.within((south / 100, west / 100, north / 100, east / 100), **limit)
        return [100 * np.array(shape["lines"][0])[:, ::-1] for shape in shapes]

    (whole,) = sent(-12, -12, 12, 12)
    assert len(whole) < 1500 and lake.hausdorff_distance(shapely.Polygon(whole)) < 24 / 2000
    (part,) = sent(*(view := (8, -1, 12, 1)))
    assert len(part) < 200 and ((area([part]) ^ lake) & shapely.box(*view)).area < 0.01
    assert area(sent(-1, -1, 1, 1)).contains(shapely.box(-1, -1, 1, 1))
    assert 20 < len(sent(-12, -12, 12, 12, most=200)[0]) <= 200
    assert len(sent(11.4, 11.4, 11.6, 11.6)) == 1
    assert sent(20, 20, 30, 30) == []
