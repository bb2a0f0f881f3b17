"""Opens every page, in a market with something on each. Routes come from the URL configuration."""

import pytest
from django.urls import resolve
from playwright.sync_api import TimeoutError

from tests.browser.chromium import DESKTOP, PHONE, violations
from tests.test_visibility import addresses, plant

pytestmark = pytest.mark.long

ROLES = ("stranger", "owner", "regulator", "administrator")
OVERFLOW = "document.documentElement.scrollWidth - innerWidth"


def pages(world, clients):
    """One address for each route that gives a page, with the first role that may open it."""
    found = {}
    for address in addresses(world):
        if address.startswith("/api/") or (name := resolve(address).view_name) in found:
            continue
        for role, client in clients.items():
            answer = client.get(address)
            if answer.status_code == 200:
                if answer.getvalue()[:9].lower() == b"<!doctype" and "Content-Disposition" not in answer:
                    found[name] = role, address
                break
    return found


@pytest.mark.parametrize("role", ROLES)
def test_it_passes_axe_and_fits_a_phone(world, client_for, visit, screenshot, role):
    plant(world, bounded=True)
    found = pages(world, {name: client_for(getattr(world, name, None)) for name in ROLES})
    own = {name: address for name, (reader, address) in found.items() if reader == role}
    assert own
    page, faults = visit(getattr(world, role, None)), []
    for name, address in own.items():
        page.set_viewport_size(DESKTOP)
        page.goto(address)
        faults += violations(page)
        screenshot(page, f"{role}-{name.replace(':', '-')}")
        page.set_viewport_size(PHONE)
        try:
            page.wait_for_function(f"() => {OVERFLOW} <= 0", timeout=5000)  # a chart takes a moment to follow
        except TimeoutError:
            faults.append(f"{address} is {page.evaluate(OVERFLOW)} px wider than a phone")
        screenshot(page, f"{role}-{name.replace(':', '-')}-phone")
    assert not faults, "\n".join(faults)
