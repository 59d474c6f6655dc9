import pytest

import tourwright as tw
from support.browser import picture

NAMES = ["depot", "<img src=x onerror=alert(1)>", "</script>$^$", "far"]


@pytest.fixture(scope="module")
def problem():
    points = [(0, 0), (1000, 0), (3000, 0), (10_000, 0)]
    return tw.Problem.from_points(points, prizes=[1, 10, 5, 2], names=NAMES, name=NAMES[2], unit="m")


def test_methods_are_overlaid_in_one_unit(problem):
    figure = pytest.importorskip("matplotlib.figure").Figure()
    ax = tw.front(problem).plot(figure.subplots())
    tw.front(problem.subset([0]), method="psa", iterations=1).plot(ax)
    tw.front(problem, method="pcs", iterations=50).plot(ax)
    curves = {line.get_label(): line for line in ax.lines}
    assert list(curves) == ["auto: 4 points, exact", "knee", "psa: 1 point", "pcs: 4 points"]
    assert curves["pcs: 4 points"].get_xydata().tolist() == [[0, 1], [2, 11], [6, 16], [20, 18]]
    assert len({line.get_color() for line in ax.lines[2:]}) == 2
    assert ax.get_xlabel() == "cost (km)"


def test_a_picture_keeps_the_name_as_text(problem, tmp_path):
    pytest.importorskip("matplotlib")
    tw.front(problem).save(tmp_path / "front.svg")
    assert "&lt;/script&gt;$^$" in (tmp_path / "front.svg").read_text(encoding="utf-8")


def test_picking_a_point_shows_its_tour(problem, show):
    page = show(tw.front(problem))
    assert (page.inner_text("#cost"), page.inner_text("#order")) == ("6.00 km", " → ".join(NAMES[:3]))
    at_the_knee = picture(page)
    page.locator("#curve .point").last.click(force=True)
    assert (page.inner_text("#prize"), page.inner_text("#count")) == ("18 of 18", "4 of 4")
    assert picture(page) != at_the_knee
    page.fill("#budget", "5")
    assert page.inner_text("#prize") == "11 of 18"
    page.fill("#quota", "19")
    assert page.inner_text("#problem") == "No point reaches that quota."
    page.press("#point", "ArrowLeft")
    assert page.inner_text("#order") == "depot"
    page.click("#knee")
    assert picture(page) == at_the_knee


def test_a_page_of_one_point_at_no_cost(show):
    page = show(tw.front(tw.Problem.from_matrix([[0]], prizes=[0])))
    assert page.inner_text("#next") == "none"
