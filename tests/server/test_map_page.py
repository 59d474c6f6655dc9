"""The page's map in Chromium, judged by where things are on the screen."""

import itertools
import shutil
from pathlib import Path

import numpy as np
import pytest

import tourwright as tw
from support.browser import NEXT_FRAME
from support.page import DESK, MARKUP, PHONE, expect
from support.server import served
from support.waiting import wait_until

shapely = pytest.importorskip("shapely")
BLOCK, SIDE = 0.001, 21  # Degrees between the town's streets, and how many run each way.
CENTRE, LAKE = [0.01, 0.01], [(-0.004, 0.008), (-0.004, 0.012), (-0.001, 0.012), (-0.001, 0.008)]
STREETS = "**/api/map/streets?*"
DRAW = """([stops, picking]) => {
    const pick = (stop) => heard.push(stop.mark);
    const hint = "Click the map to add a stop, or click a stop to change its hours";
    M.useMap({hint, click: () => heard.push("map")});
    M.drawStops(stops, (stop) => stop, picking ? pick : undefined);
}"""
SCREEN = """() => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const box = (node) => ["left", "top", "right", "bottom"].map((at) => node.getBoundingClientRect()[at]);
    const boxes = (selector) => all(selector)
        .filter((node) => node.checkVisibility({opacityProperty: true}))
        .map((node) => ({text: node.textContent, box: box(node), cut: node.scrollWidth > node.clientWidth}));
    const onScreen = (node, point) => (({x, y}) => [x, y])(point.matrixTransform(node.getScreenCTM()));
    const letters = (text) => Array.from({length: text.getNumberOfChars()}, (_, at) => {
        const [from, to] = [text.getStartPositionOfChar(at), text.getEndPositionOfChar(at)];
        return [onScreen(text, from), onScreen(text, to)];
    });
    return {
        map: box(M.map.getContainer()),
        controls: boxes(".leaflet-control, #map-hint, #tiles-field"),
        numbers: boxes(".pin .badge"),
        names: boxes(".pin .label"),
        streets: all(".street-name text").map((text) => ({text: text.textContent, letters: letters(text)})),
        leaders: all(".leader line")
            .map((line) => [0, 1e6].map((at) => onScreen(line, line.getPointAtLength(at)))),
    };
}"""
PIXELS = """(points) => {
    const {left, top} = M.map.getContainer().getBoundingClientRect();
    return points.map((point) => M.map.latLngToContainerPoint(point)).map(({x, y}) => [left + x, top + y]);
}"""
IS_BLUE = """([x, y]) => {
    const canvas = document.querySelector(".leaflet-backdrop-pane canvas");
    const box = canvas.getBoundingClientRect();
    const [red, , blue] = canvas.getContext("2d").getImageData(x - box.left, y - box.top, 1, 1).data;
    return blue > red + 30;
}"""


def street(name):
    """The corners of one of the town's wavy streets."""
    kind, number = name.split()
    corners = [(int(number), at) if kind == "Street" else (at, int(number)) for at in range(SIDE)]
    return [(BLOCK * (row + 0.4 * np.sin(column / 2)), BLOCK * column) for row, column in corners]


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    folder, ids = tmp_path_factory.mktemp("map"), {}
    names = [f"{kind} {at}" for kind in ("Street", "Avenue") for at in range(SIDE)]
    ways = [(street(name), {"name": name, "highway": "tertiary"}) for name in names]
    ways += [([*LAKE, LAKE[0]], {"natural": "water"})]
    ways += [([(0.024, 0), (0.024, 0.02)], {"name": MARKUP.replace("<", "&lt;"), "highway": "primary"})]
    text = "".join(
        f'<way id="{number}">'
        + "".join(f'<nd ref="{ids.setdefault(point, len(ids) + 1)}"/>' for point in points)
        + "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
        + "</way>"
        for number, (points, tags) in enumerate(ways, 1)
    )
    nodes = "".join(f'<node id="{at}" lat="{lat:.7f}" lon="{lon:.7f}"/>' for (lat, lon), at in ids.items())
    (file := folder / "town.osm").write_text(f'<osm version="0.6">{nodes}{text}</osm>')
    with served(folder, tw.RoadMap.read(file, cache=folder), planners=0) as api:
        api.file = file
        wait_until(lambda: api.call("/map/streets")["water"] is not None)
        yield api


@pytest.fixture
def page(browser, api, request):
    page, errors = browser.new_page(viewport=getattr(request, "param", DESK)), []
    page.set_default_timeout(120_000)
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(str(api.base_url))
    page.locator(".leaflet-backdrop-pane canvas").wait_for(state="attached")
    page.evaluate("async () => { window.M = await import('./page/map.js'); window.heard = []; }")
    yield page
    page.close()
    assert errors == []


def look(page, centre, zoom):
    page.evaluate("([centre, zoom]) => void M.map.setView(centre, zoom, {animate: false})", [centre, zoom])
    return screen(page)


def screen(page):
    page.evaluate(NEXT_FRAME)
    return page.evaluate(SCREEN)


def stops_at(points):
    return [
        {"lat": lat, "lon": lon, "mark": at + 1, "kind": "", "name": f"Customer {'W' * (at % 14)}"}
        for at, (lat, lon) in enumerate(points)
    ]


def ink(label):
    if "box" in label:
        return shapely.box(*label["box"])
    return shapely.MultiLineString(label["letters"]).buffer(6.5, cap_style="flat")


@pytest.mark.parametrize("page", [DESK, PHONE], indirect=True, ids=["desk", "phone"])
def test_nothing_covers_anything_and_every_number_can_be_read(page):
    points = [CENTRE] * 6 + np.random.default_rng(0).uniform(0, 0.02, (54, 2)).tolist()
    page.evaluate(DRAW, [stops_at(points), False])
    counts = dict.fromkeys(("names", "streets", "leaders"), 0)
    for zoom, shift in itertools.product((12, 14.5, 16, 17.25), (0, 0.0007)):
        seen = look(page, [CENTRE[0] + shift, CENTRE[1] - shift], zoom)
        view = shapely.box(*seen["map"])
        things = [thing for kind in ("controls", "numbers", "names", "streets") for thing in seen[kind]]
        for (a, one), (b, other) in itertools.combinations([(t["text"], ink(t) & view) for t in things], 2):
            assert not one.intersects(other) or (one & other).area < 0.01, (zoom, a, b)
        assert all(view.contains(ink(label)) for label in seen["names"] + seen["streets"])
        numbers = {int(number["text"]): number for number in seen["numbers"]}
        for mark, home in enumerate(page.evaluate(PIXELS, points), 1):
            if view.contains(shapely.Point(home)):
                pin = ink(numbers[mark])
                assert view.contains(pin) and not numbers[mark]["cut"]
                ends = [home, pin.centroid.coords[0]]
                assert any(np.allclose(ends, way, atol=1.5) for way in [[home, home], *seen["leaders"]])
        counts = {kind: count + len(seen[kind]) for kind, count in counts.items()}
    assert min(counts.values()) > 10, counts


def test_names_lie_upright_along_their_streets_and_beside_the_route(page):
    page.evaluate("(line) => void M.routeLine([line])", street("Street 10"))
    labels = look(page, CENTRE, 17)["streets"]
    assert len({label["text"] for label in labels}) > 10
    assert "Street 10" in {label["text"] for label in labels}
    route = shapely.LineString(page.evaluate(PIXELS, street("Street 10")))
    for label in labels:
        line = shapely.LineString(page.evaluate(PIXELS, street(label["text"])))
        starts = np.array(label["letters"])[:, 0]
        assert shapely.distance(shapely.points(starts), line).max() < (21 if line == route else 7)
        assert starts[-1, 0] >= starts[0, 0] - 0.5 and not ink(label).intersects(route)


def test_names_stay_text(page):
    page.evaluate(DRAW, [[{"lat": 0.023, "lon": 0.01, "mark": 1, "name": MARKUP}], True])
    seen = look(page, [0.024, 0.01], 16)
    assert seen["names"][0]["text"] == MARKUP and MARKUP in [label["text"] for label in seen["streets"]]
    assert page.locator("#map img").count() == 0


def test_a_pin_is_picked_by_click_and_by_keyboard(page):
    stops = stops_at([CENTRE, CENTRE, (0.001, 0.001)])
    page.evaluate(DRAW, [stops, True])
    look(page, CENTRE, 18)
    page.get_by_role("button", name="2 Customer W", exact=True).click()
    page.locator("#map").focus()
    for key in ("Enter", "Tab", "ArrowLeft", "Space", "ArrowLeft"):
        page.keyboard.press(key)
    page.evaluate(DRAW, [stops, True])
    page.keyboard.press("Enter")
    assert page.evaluate("heard") == [2, "map", 1, 3]
    expect(page.locator(":focus")).to_be_in_viewport(ratio=1)
    page.keyboard.press("Tab")
    expect(page.get_by_role("button", name="Zoom in")).to_be_focused()
    page.locator("#map").press("-")
    page.wait_for_function("() => M.map.getZoom() === 17")
    before = page.evaluate("M.map.getCenter().lng")
    page.locator("#map").press("ArrowRight")
    page.wait_for_function("(lon) => M.map.getCenter().lng > lon", arg=before)


def test_a_map_that_was_hidden_fits_its_new_size(page):
    corners = [[0.002, 0.002], [0.006, 0.006]]
    page.evaluate("M.map.getContainer().hidden = true")
    page.set_viewport_size(PHONE)
    page.evaluate("(corners) => M.fit(corners)", corners)
    page.evaluate("M.map.getContainer().hidden = false")
    view, part = shapely.box(*screen(page)["map"]), shapely.LineString(page.evaluate(PIXELS, corners))
    assert view.contains(part) and part.length > 150
    page.evaluate("M.map.getContainer().style.right = '100px'")
    screen(page)
    assert page.evaluate("M.map.getSize().x") == view.bounds[2] - view.bounds[0] - 100


def test_water_is_drawn_and_outlasts_a_lost_connection(page):
    def is_blue(point):
        page.evaluate(NEXT_FRAME)
        return page.evaluate(IS_BLUE, page.evaluate(PIXELS, [point])[0])

    lake, shore = [-0.002, 0.01], [-0.0007, 0.01]
    with page.expect_response(STREETS):
        look(page, lake, 17)
    wait_until(lambda: is_blue(lake))
    assert not is_blue(shore)
    refused = []
    page.route(STREETS, lambda route: (refused.append(route), route.abort()))
    look(page, lake, 14)
    # `get` gives up after four tries.
    wait_until(lambda: is_blue(lake) and len(refused) >= 4)
    assert is_blue(lake) and page.get_by_role("alert").count() == 0
    with page.expect_response(STREETS):
        page.unroute(STREETS)
        look(page, shore, 14)


def test_the_route_names_its_lines_and_sends_only_the_water_in_view(api, town):
    found = api.call("/map/streets?south=0.0049&north=0.0051&west=0.003&east=0.009")
    lines = shapely.MultiLineString([found["lines"][at] for at in found["names"]["Avenue 6"]])
    assert shapely.LineString(street("Avenue 6")).buffer(1e-6).contains(lines) and found["water"] == []
    (lake,) = api.call("/map/streets")["water"]
    assert lake["kind"] == "area" and shapely.Polygon(*lake["lines"]).equals(shapely.Polygon(LAKE))
    plain = town.call("/map/streets")
    assert plain["lines"] and plain["water"] == []


def test_streets_are_still_sent_when_the_water_cannot_be_read(api, tmp_path, caplog):
    file = Path(shutil.copy(api.file, tmp_path))
    with served(tmp_path, tw.RoadMap.read(file, cache=False), planners=0) as other:
        file.write_text(file.read_text()[:-100])
        wait_until(lambda: other.call("/map/streets")["water"] == [])
        assert other.call("/map/streets")["lines"] == api.call("/map/streets")["lines"]
    assert "without water" in caplog.text and "not sound OpenStreetMap data" in caplog.text
