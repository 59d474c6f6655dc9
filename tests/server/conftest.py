import re

import pytest


@pytest.fixture
def town(tmp_path):
    """Measured speeds are never applied, so that no event depends on how slow the machine is."""
    from support.server import served

    with served(tmp_path, refresh=3600) as api:
        yield api


@pytest.fixture
def ring(tmp_path):
    from support.server import edge_map, served

    with served(tmp_path, edge_map(tmp_path)) as api:
        yield api


@pytest.fixture
def visit(browser):
    """Opens the page. Requests to other sites are stopped; they, and any error in a script, fail the test."""
    from support.page import DESK, PATIENCE, TILES, expect

    expect.set_options(timeout=PATIENCE)
    pages, trouble = [], []

    def visit(api, view="", size=DESK, **options):
        page = browser.new_page(viewport=size, **options)
        page.set_default_timeout(PATIENCE)
        page.outside, page.opted_in = [], False
        elsewhere = re.compile(r"^(?!http://127\.0\.0\.1:)")
        page.route(elsewhere, lambda route: (page.outside.append(route.request.url), route.abort()))
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("console", lambda message: "Failed to load" in message.text or trouble.append(message.text))
        page.on(
            "dialog", lambda dialog: dialog.accept() if dialog.type == "confirm" else trouble.append(dialog)
        )
        page.goto(f"{api.base_url}/#{view}")
        pages.append(page)
        return page

    yield visit
    for page in pages:
        trouble += [url for url in page.outside if not (page.opted_in and url.startswith(TILES))]
        page.close()
    assert trouble == []
