import pytest

from tests.dashboard.browser import chromium, watched


# Not for the whole session: Playwright holds an event loop that other tests would trip over.
@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def page(browser, server):
    with watched(browser, server.url) as opened:
        opened.goto(f"{server.url}/dashboard")
        yield opened


@pytest.fixture
def refused_page(browser, server):
    """For bad input: Chromium logs every refusal as an error."""
    with watched(browser, server.url, refusals=[404, 422]) as opened:
        opened.goto(f"{server.url}/dashboard")
        yield opened
