"""One round from the first bid to the replay, as all three roles, with a real worker."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_operator_bidding import type_route
from tests.browser.test_replay import resting

pytestmark = pytest.mark.django_db(transaction=True)


def test_two_operators_bid_for_one_landing(world, visit, request, screenshot):
    administrator = visit(world.administrator)
    administrator.get_by_role("link", name="Open one round").click()
    administrator.get_by_role("button", name="Open the round").click()
    expect(administrator.get_by_role("button", name="Close now")).to_be_visible()
    round = world.open()
    desks = {}
    for user, aircraft, bid in ((world.owner, "A1", "120"), (world.rival, "B1", "71.50")):
        desks[aircraft] = desk = visit(user, "/desk/aircraft/")
        desk.get_by_role("link", name=f"Bid for {aircraft}").click()
        type_route(desk, "Quay", bid, round.grid.time(1))
        desk.get_by_role("button", name="File in round").click()
        expect(desk.get_by_text("whether you won")).to_be_visible()

    administrator.get_by_role("button", name="Close now").click()
    expect(administrator.get_by_role("status").filter(has_text="0 of 3 solves")).to_be_visible()
    screenshot(administrator, "round-waiting")
    request.getfixturevalue("worker")
    expect(administrator.get_by_role("heading", name="Granted flights")).to_be_visible(timeout=60_000)
    screenshot(administrator, "round-cleared")

    for aircraft, charge, hidden in (("A1", "71.50", None), ("B1", "0.00", "120.00")):
        desks[aircraft].goto(f"/rounds/{round.pk}/")
        expect(desks[aircraft].locator("#charge")).to_have_text(f"{charge} USD")
        assert hidden is None or hidden not in desks[aircraft].content()

    regulator = visit(world.regulator, "/rounds/")
    regulator.emulate_media(reduced_motion="reduce")
    regulator.get_by_role("link", name=f"Replay round {round.pk}").first.click()
    seen = []
    for slot in range(4):
        drawn = resting(regulator, slot)
        seen.append((drawn["parked"]["PIER"], drawn["parked"]["QUAY"], drawn["flying"]))
        regulator.get_by_role("slider", name="Time").press("ArrowRight")
    assert seen == [(4, 0, []), (3, 0, ["A1"]), (3, 0, ["A1"]), (3, 1, [])]
    assert drawn["money"]["ALTO"][1].startswith("71.50")
