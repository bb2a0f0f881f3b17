"""Real pages in Chromium. Any console error, or request to another host, fails the test."""

import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.world import PASSWORD

QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
DESKTOP, PHONE = {"width": 1366, "height": 860}, {"width": 390, "height": 800}

# Playwright's event loop makes Django take the test for asynchronous code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
expect.set_options(timeout=20_000)


@pytest.fixture(scope="package")
def browser():
    # The headless shell takes less than half the processor time, since it draws no window around a page.
    names = [
        os.environ.get("CHROMIUM", "chromium-headless-shell"),
        "chromium",
        "chromium-browser",
        "google-chrome",
    ]
    executable = next(filter(None, map(shutil.which, names)), None)
    if executable is None:
        pytest.skip("needs Chromium on the PATH, or named by CHROMIUM")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=QUIET)


@pytest.fixture
def visit(browser, live_server):
    """`visit(user, path)` signs in with a browser of its own and returns the page.

    `page.faults` holds the console errors; clear it after one that the test provokes.
    """
    pages = []

    def open_page(user, path="/", viewport=DESKTOP, scripts=True):
        context = browser.new_context(
            base_url=live_server.url, viewport=viewport, java_script_enabled=scripts
        )
        page = context.new_page()
        page.faults = []
        pages.append(page)
        own = (live_server.url, "data:", "blob:", "file:")
        page.on("pageerror", lambda error: page.faults.append(str(error)))
        page.on("console", lambda line: line.type == "error" and page.faults.append(line.text))
        page.on("request", lambda request: request.url.startswith(own) or page.faults.append(request.url))
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(path)
        if user is not None:
            page.get_by_label("Username").fill(user.username)
            page.get_by_label("Password").fill(PASSWORD)
            page.get_by_role("button", name="Sign in").click()
            page.wait_for_url(lambda url: "/sign-in/" not in url)
        return page

    yield open_page
    faults = [fault for page in pages for fault in page.faults]
    for page in pages:
        page.context.close()
    assert faults == []


@pytest.fixture
def screenshot():
    """Saves the whole page in the folder that SCREENSHOTS names, if it is set."""

    def save(page, name):
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=Path(folder) / f"{name}.png", full_page=True)

    return save
