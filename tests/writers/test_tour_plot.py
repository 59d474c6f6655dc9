import io
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

import tourwright as tw
from support import distances
from support.files import PORTO, PORTO_POINTS, parse, tour_of
from tourwright.examples import brazil_capitals
from tourwright.writers.pictures.layout import Layout
from tourwright.writers.pictures.tour import render_tour

pytestmark = pytest.mark.filterwarnings("error")


def on_earth(points):
    return tw.Problem.from_points(points, metric="great-circle")


def test_plot_draws_on_the_callers_axes_in_degrees():
    ax = Figure().subplots()
    assert tour_of(parse(PORTO), [0, 2]).plot(ax=ax) is ax
    (lat, lon), skipped, (far_lat, far_lon) = PORTO_POINTS
    assert ax.lines[0].get_xydata().tolist() == [[lon, lat], [far_lon, far_lat], [lon, lat]]
    assert [line.get_xydata().tolist() for line in ax.lines if line.get_label() == "skipped"] == [
        [skipped[::-1]]
    ]
    assert [text.get_text() for text in ax.texts] == ["1. São Bento", "2. Foz"]


def test_labels_do_not_overlap():
    ax = Figure(figsize=(9, 7)).subplots()
    tour_of(brazil_capitals()).plot(ax)
    ax.figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert len(boxes) == 27 and all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_names_stay_text():
    tour = tour_of(parse("name,x,y\n$\\frac{a$,0,0\n<b>&\x01,1,1\n東京,0,1\n", "$x^$.csv"))
    texts = {
        "".join(element.itertext()).strip()
        for element in ElementTree.fromstring(render_tour(tour, "svg")).iter()
    }
    assert {"1. $\\frac{a$", "2. <b>&", "3."} <= texts


@pytest.mark.parametrize(
    "problem",
    [
        tw.Problem.from_points([(1e9, 1e9)]),
        tw.Problem.from_points([(2, 2)] * 4),
        tw.Problem.from_points([(0, 0, 1), (1e-6, 0, 2), (2e-6, 0, 3)]),
        on_earth([(90, 0), (-90, 0), (0, 180)]),
        tw.Problem.from_matrix([[0]]),
        tw.Problem.from_matrix([[0, 1, np.inf], [np.inf, 0, -1], [1, np.inf, 0]]),
        tw.Problem.from_points(np.column_stack(np.divmod(np.arange(100_000), 316))),
    ],
    ids=repr,
)
def test_awkward_tours_are_drawn(problem):
    tour = tour_of(problem)
    pixels = imread(io.BytesIO(render_tour(tour, "png")))[..., :3]
    start = np.abs(pixels - np.array([0xD9, 0x48, 0x0F], dtype=np.float32) / 255).max(axis=-1) < 0.01
    assert min(pixels.shape[:2]) > 300 and pixels.mean() > 0.6
    assert start[len(start) // 25 :].sum() > 50
    assert "nan" not in tour._repr_html_()


def test_stops_across_the_date_line_stay_together():
    layout = Layout.of(tour_of(on_earth([(-17, 179), (-18, -179), (-16, 178)])))
    assert len(layout.pieces) == 1 and np.ptp(layout.stops[:, 0]) == pytest.approx(3)


def test_a_tour_of_the_world_leaves_one_edge_and_enters_the_other():
    layout = Layout.of(tour_of(on_earth([(40, lon) for lon in range(-160, 180, 40)])))
    assert [(piece[0, 0], piece[-1, 0]) for piece in layout.pieces] == [(-160, 180), (-180, -160)]
    assert layout.pieces[0][:, 1].max() == pytest.approx(41.76, abs=0.01)  # atan(tan 40° / cos 20°)


def test_a_ring_around_a_pole_is_round():
    layout = Layout.of(tour_of(on_earth([(-80, lon) for lon in range(0, 360, 30)])))
    assert layout.kind == "south pole" and np.hypot(*layout.stops.T) == pytest.approx(10)


@pytest.mark.parametrize("size", [5, 300])
def test_a_matrix_of_distances_is_laid_out_to_scale(size):
    matrix = distances(np.random.default_rng(0).random((size, 2)))
    drawn = distances(Layout.of(tour_of(tw.Problem.from_matrix(matrix))).stops)
    assert drawn / drawn.max() == pytest.approx(matrix / matrix.max(), abs=1e-6)


def test_a_notebook_shows_the_summary_and_a_sketch():
    shown = ElementTree.fromstring(tour_of(parse(PORTO.replace("Foz", "<i>Foz")))._repr_html_())
    assert "10.77 km" in "".join(shown.itertext()) and "<i>Foz" in "".join(shown.itertext())
    assert len(shown.find("svg/polyline").get("points").split()) >= 4
