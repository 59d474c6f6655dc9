import pytest

from support.browser import NEXT_FRAME


@pytest.fixture
def show(browser, tmp_path):
    """Opens a result's page offline. Any error, or any request but for the page itself, fails the test."""
    page, trouble, path = browser.new_page(offline=True), [], tmp_path / "page.html"
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("console", lambda message: trouble.append(message.text))
    page.on("request", lambda request: request.url == path.as_uri() or trouble.append(request.url))

    def show(result):
        result.save(path)
        page.goto(path.as_uri())
        page.evaluate(NEXT_FRAME)
        return page

    yield show
    page.close()
    assert trouble == []
