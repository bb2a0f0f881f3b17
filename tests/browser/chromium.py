"""Chromium, and visits to one site. Any console error, or request to another host, is a fault."""

import os
import shutil
from contextlib import contextmanager

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.world import PASSWORD

# The headless shell takes less than half the processor time, since it draws no window around a page.
NAMES = [
    os.environ.get("CHROMIUM", "chromium-headless-shell"),
    "chromium",
    "chromium-browser",
    "google-chrome",
]
QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
DESKTOP, PHONE = {"width": 1366, "height": 860}, {"width": 390, "height": 800}

# Playwright's event loop makes Django take the test for asynchronous code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
expect.set_options(timeout=20_000)


@contextmanager
def chromium():
    executable = next(filter(None, map(shutil.which, NAMES)), None)
    if executable is None:
        pytest.skip("needs Chromium on the PATH, or named by CHROMIUM")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=QUIET)


@contextmanager
def visits(browser, site):
    """Gives `visit(user, path)`, which signs in with a browser of its own and returns the page.

    `page.faults` holds the console errors; clear it after one that the test provokes.
    """
    pages = []

    def visit(user, path="/", viewport=DESKTOP, scripts=True):
        context = browser.new_context(base_url=site, viewport=viewport, java_script_enabled=scripts)
        page = context.new_page()
        page.faults, page.posted = [], False
        pages.append(page)

        def note(request):
            if not request.url.startswith((site, "data:", "blob:", "file:")):
                page.faults.append(request.url)
            if request.is_navigation_request():
                page.posted = scripts and request.method == "POST"

        page.on("pageerror", lambda error: page.faults.append(str(error)))
        page.on("console", lambda line: line.type == "error" and page.faults.append(line.text))
        page.on("request", note)
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(path)
        if user is not None:
            page.get_by_label("Username").fill(user.username)
            page.get_by_label("Password").fill(PASSWORD)
            page.get_by_role("button", name="Sign in", exact=True).click()
            page.wait_for_url(lambda url: "/sign-in/" not in url)
        return page

    try:
        yield visit
    finally:
        for page in pages:
            page.context.close()
    assert [fault for page in pages for fault in page.faults] == []


def screenshot(page, name):
    """Saves the whole page in the folder that SCREENSHOTS names, if it is set.

    A page that answers a form is out of reach for test_every_page.py, so axe checks it here.
    """
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=f"{folder}/{name}.png", full_page=True)
    if getattr(page, "posted", False):
        page.faults += violations(page)


def violations(page):
    """What axe finds, by all its usual rules."""
    found = Axe().run(page).response["violations"]
    return [f"{page.url}: {rule['id']} at {rule['nodes'][0]['html'][:160]}" for rule in found]
