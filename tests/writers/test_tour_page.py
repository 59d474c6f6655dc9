import numpy as np
import pytest

import tourwright as tw
from support.browser import picture
from support.files import PORTO, parse, tour_of

playwright = pytest.importorskip("playwright.sync_api")


def test_the_map_zooms_pans_and_returns(show):
    page = show(tour_of(parse(PORTO), history=((0.01, 12_000), (0.1, 10_800)), seconds=0.2))
    assert "12.00 km → 10.80 km" in page.text_content("#convergence")
    pictures = [picture(page)]
    page.mouse.move(800, 350)
    page.mouse.wheel(0, -200)
    pictures.append(picture(page))
    page.mouse.down()
    page.mouse.move(840, 380)
    page.mouse.up()
    pictures.append(picture(page))
    page.keyboard.press("-")
    pictures.append(picture(page))
    page.click("#fit")
    assert len(set(pictures)) == 4 and picture(page) == pictures[0]


def test_names_are_listed_found_and_never_run(show):
    name = "</script><img src=x onerror=alert(1)><!-- $title"
    page = show(tour_of(parse(PORTO.replace("Foz", name), "<b>.csv"), [2, 1]))
    assert page.locator("#stops .name").all_text_contents() == [name, "Alfândega", "São Bento"]
    assert page.locator("img, b").count() == 0
    page.fill("#search", "sao")
    page.click("#stops button")
    playwright.expect(page.locator("#tip")).to_have_text("São Bento Skipped")


@pytest.mark.parametrize("size", [1, 100_000])
def test_any_size_opens(show, size):
    page = show(tour_of(tw.Problem.from_points(np.column_stack(np.divmod(np.arange(size), 316)))))
    page.fill("#search", str(size))
    page.click("#stops button")
    playwright.expect(page.locator("#tip")).to_contain_text(f"Stop {size} of {size}", timeout=60_000)


@pytest.mark.parametrize("kind", ["tour", "route"])
def test_a_page_prints_every_stop(show, kind):
    if kind == "tour":
        result = tw.solve(np.random.default_rng(0).random((450, 2)), iterations=0)
    else:
        result = tw.route([{"node": node} for node in range(1, 280, 9)], tw.RoadMap.example(), iterations=0)
    page = show(result)
    sheets = page.pdf().count(b"/Type /Page\n")
    page.emulate_media(media="print")
    last = page.locator("#stops > li").last
    assert page.locator("#stops > li").count() == len(result.order) + (kind == "route")
    assert last.bounding_box()["y"] < page.evaluate("document.documentElement.scrollHeight")
    assert sheets > 1
