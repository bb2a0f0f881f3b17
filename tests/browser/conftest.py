import pytest

from tests.browser import chromium


@pytest.fixture(scope="package")
def browser():
    with chromium.chromium() as browser:
        yield browser


@pytest.fixture
def visit(browser, live_server):
    with chromium.visits(browser, live_server.url) as visit:
        yield visit


@pytest.fixture
def screenshot():
    return chromium.screenshot
