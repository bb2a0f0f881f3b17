"""What the replay draws, read back from the page and compared with what is stored."""

import json
import re
from dataclasses import replace
from decimal import Decimal
from itertools import combinations

import pytest
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from auctions.formats.case_file import write_case
from auctions.mechanism.case import Operator, Resource
from auctions.mechanism.checker import won_bids
from auctions.mechanism.feasibility.usage import count_usage
from auctions.models import Reservation, Role
from auctions.selectors.rounds.records import unsealed_case, unsealed_result
from auctions.services.accounts import users
from auctions.services.flights import interventions
from auctions.services.flights.disruptions import Decision
from auctions.services.rounds import clearing, lifecycle
from tests.browser.chromium import PHONE
from tests.formats.replay_cases import bay_case
from tests.world import PASSWORD

pytestmark = pytest.mark.long

DRAWN = """() => {
  const all = (selector, read) => [...document.querySelectorAll(selector)].map(read);
  const byId = (selector, read) => Object.fromEntries(all(selector, (node) => [node.dataset.id, read(node)]));
  const figure = (row, name) => row.querySelector(`[data-figure=${name}] b`)?.textContent ?? null;
  const aircraft = all(".aircraft", (node) => node.getBoundingClientRect());
  const underAircraft = (name) => {
    const a = name.getBoundingClientRect();
    return aircraft.some((b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom);
  };
  return {
    parked: byId(".vertiport", (node) => Number(node.querySelector(".used").textContent)),
    states: byId(".vertiport, .sector", (node) => node.dataset.state),
    sectors: byId(".sector-name", (node) => Number.parseInt(node.querySelector(".load").textContent)),
    flying: all(".aircraft.flown", (node) => node.dataset.id).sort(),
    covered: all(".name[visibility=visible]", (name) => name).filter(underAircraft).map((n) => n.textContent),
    ghosts: all(".aircraft.ghost", (node) => node.dataset.id).sort(),
    money: byId(".replay-operators tr[data-id]", (row) => [figure(row, "won"), figure(row, "charge")]),
    movements: all(".replay-movements tr", ({ cells }) => `${cells[0].textContent} ${cells[2].textContent}`),
  };
}"""


@pytest.fixture
def replay_of(world, visit):
    """Imports a case, clears it, and opens its replay as the regulator."""

    def open_replay(case, query="slot=1", **options):
        round = lifecycle.import_round(None, write_case(case).encode(), "case.json", now=world.now)
        clearing.clear_round(round.pk, clock=lambda: world.now)
        page = visit(world.regulator, f"{reverse('replay:round', args=[round.pk])}?{query}", **options)
        return page, round

    return open_replay


def resting(page, slot):
    page.wait_for_function(
        "(time) => document.querySelector('.replay')?.dataset.time == time", arg=slot + 0.5
    )
    return page.evaluate(DRAWN)


def drawn_at(page, slot):
    page.get_by_role("slider", name="Time").fill(str(slot))
    return resting(page, slot)


def assert_draws(page, case, allocation):
    page.emulate_media(reduced_motion="reduce")  # no waiting for each step to glide
    used = count_usage(case, allocation)
    legs = [
        (aircraft.id, leg)
        for aircraft in case.aircraft.values()
        for leg in aircraft.committed
        + (aircraft.route(allocation[aircraft.id]).legs if aircraft.id in allocation else ())
    ]
    for slot in range(case.timeline.slots):
        drawn = drawn_at(page, slot)
        assert drawn["parked"] == {place: used[Resource.STAND, place, slot] for place in case.vertiports}
        assert drawn["sectors"] == {place: used[Resource.SECTOR, place, slot] for place in case.sectors}
        assert drawn["covered"] == []
        assert drawn["flying"] == sorted(
            name for name, leg in legs if (leg.departs or 0) <= slot < leg.arrives
        )


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def symbol(page, vertiport):
    return page.locator(f".vertiport[data-id={vertiport}] .disc")


def test_every_slot_is_drawn_as_it_is_stored(replay_of, screenshot):
    page, round = replay_of(bay_case())
    case, result = unsealed_case(round), unsealed_result(round)
    assert_draws(page, case, result.allocation)

    won = won_bids(case, result.allocation)
    totals = {name: [Decimal(figure) for figure in row] for name, row in drawn_at(page, 9)["money"].items()}
    assert totals == {name: [won[name], result.payments[name]] for name in case.operators}
    assert [drawn_at(page, slot)["money"]["late"][0] for slot in (6, 7)] == ["0.00", "40.43"]
    colours = page.locator(".aircraft[data-id=L1]"), page.locator("tr[data-id=late] .replay-emblem path")
    assert colours[0].get_attribute("color") == colours[1].get_attribute("fill")

    assert drawn_at(page, 0)["states"] == {"DOCK": "full", "PIER": "closed", "HILL": "open", "GATE": "open"}
    assert drawn_at(page, 2)["states"]["GATE"] == "full"
    screenshot(page, "replay")
    assert page.locator(".replay-ticks span").all_text_contents() == [str(n) for n in range(1, 11)]
    second_leg = drawn_at(page, 4)
    assert (second_leg["states"]["HILL"], second_leg["movements"]) == ("at limit", ["B1 Takes off"])

    heat = page.evaluate("document.querySelector('.replay-heat-plot').data[0]")
    assert heat["z"][1] == [2 / 5, 2 / 5, 3 / 5, 4 / 5, 3 / 5, 3 / 5, 3 / 5, 2 / 5, 2 / 5, 2 / 5]
    page.get_by_text("The heat map as a table").click()
    expect(page.locator(".replay-heat-table tbody tr").nth(3).locator("td")).to_have_text(
        ["1 of 2", "4 of 5", "0 of 1"]
    )


def test_refused_routes_and_the_world_without_an_operator(replay_of):
    page, round = replay_of(bay_case(), "slot=4")
    assert resting(page, 3)["ghosts"] == []
    page.get_by_label("Refused routes").check()
    assert resting(page, 3)["ghosts"] == ["R1", "R3"]
    page.get_by_label("Refused routes").uncheck()

    page.locator("select[name=without]").select_option(label="Without the bids of Blue")
    expect(page.locator(".replay-world")).to_contain_text("The others would win 77.71 more")
    assert_draws(page, unsealed_case(round), unsealed_result(round).counterfactuals["blue"])
    assert drawn_at(page, 9)["money"]["red"] == ["81.00", None]


def test_playing_stepping_and_the_address(replay_of):
    page, _ = replay_of(bay_case(), "")
    page.get_by_label("Speed").select_option("8")
    assert resting(page, 9)["parked"]["PIER"] == 1
    for key, slot in [("Home", 0), ("ArrowLeft", 0), ("Shift+ArrowRight", 9), ("ArrowLeft", 8)]:
        page.get_by_role("button", name="Play").press(key)
        resting(page, slot)
    page.get_by_role("button", name="Previous slot").click()
    page.get_by_label("Focus").select_option(label="Late")
    expect(page).to_have_url(re.compile(r"\?slot=8&operator=late$"))
    page.reload()
    assert resting(page, 7)["movements"] == ["L1 Takes off"]

    page.emulate_media(reduced_motion="reduce")
    page.goto(page.url.partition("?")[0] + "?slot=x&operator=nobody&without=constructor&heat=toString")
    resting(page, 0)
    expect(page.get_by_role("button", name="Play")).to_be_visible()
    expect(page.get_by_label("Focus")).to_have_value("")


def test_the_map_pans_zooms_and_focuses_every_panel(replay_of):
    page, _ = replay_of(bay_case(), "slot=5")
    resting(page, 4)
    x, y = middle(symbol(page, "PIER"))
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 60, y - 40, steps=3)
    page.mouse.up()
    page.wait_for_function("() => !document.querySelector('.dragcover')")
    assert middle(symbol(page, "PIER")) == pytest.approx((x + 60, y - 40), abs=1)

    page.mouse.click(x + 60, y - 40)
    expect(page.locator(".replay-heat-title")).to_have_text("Pier: use against capacity")
    drawn = resting(page, 4)
    assert (drawn["movements"], drawn["money"]["red"][0]) == (["B1 Takes off"], "0.00")
    page.mouse.click(*middle(page.locator(".aircraft[data-id=B1]")))
    expect(page.get_by_role("heading", name="Flights of B1")).to_be_visible()
    assert resting(page, 4)["movements"] == ["B1 Past", "B1 Takes off"]

    def width():
        return middle(symbol(page, "HILL"))[0] - middle(symbol(page, "DOCK"))[0]

    before = width()
    page.get_by_role("button", name="Zoom in").click()
    assert width() == pytest.approx(before * 1.6, abs=1)

    page.keyboard.press("Escape")
    cells = page.locator(".replay-heat-plot .nsewdrag")
    box = cells.bounding_box()
    cells.click(position={"x": box["width"] * 0.75, "y": box["height"] / 2})
    expect(page).to_have_url(re.compile(r"\?slot=8&vertiport=HILL$"))


def test_a_crowded_map_on_a_phone_stays_readable_and_pinches(replay_of, screenshot):
    case = bay_case()
    dock = case.vertiports["DOCK"]
    twins = {f"T{n}": replace(dock, id=f"T{n}", name=f"Twin number {n}") for n in range(4)}
    page, _ = replay_of(replace(case, vertiports={**case.vertiports, **twins}), viewport=PHONE)
    resting(page, 0)
    screenshot(page, "replay-phone")
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    discs = [middle(disc) for disc in page.locator(".disc").all()]
    assert all(0 < x < PHONE["width"] for x, _ in discs)
    diameter = 2 * int(symbol(page, "DOCK").get_attribute("r"))
    assert all(abs(complex(*a) - complex(*b)) >= diameter for a, b in combinations(discs, 2))
    names = page.locator(".name[visibility=visible]").evaluate_all(
        "nodes => nodes.map((node) => node.getBoundingClientRect().toJSON())"
    )
    assert len(names) >= 4
    for a, b in combinations(names, 2):
        assert min(a["right"], b["right"]) <= max(a["left"], b["left"]) or abs(a["top"] - b["top"]) >= 14

    fingers = page.context.new_cdp_session(page)

    def touch(kind, *points):
        fingers.send(
            "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y} for x, y in points]}
        )

    x, y = middle(symbol(page, "PIER"))
    before = middle(symbol(page, "HILL"))[1] - y
    touch("touchStart", (x - 25, y), (x + 25, y))
    touch("touchMove", (x - 50, y), (x + 50, y))
    touch("touchEnd")
    touch("touchStart", (x, y))
    touch("touchEnd")
    expect(page.get_by_label("Focus")).to_have_value("vertiport:PIER")
    assert middle(symbol(page, "HILL"))[1] - y == pytest.approx(2 * before, abs=2)


def test_an_operator_replays_its_two_legs_and_then_the_day(world, visit):
    world.open()
    legs = world.leg("QUAY", 1, 3, ("NARROWS", 1, 3)), world.leg("ROOF", 5, 6)
    world.file(world.owner, "A1", world.route(120, *legs))
    world.bid(world.rival, "B1", 70, arrives=3)
    world.bid(world.rival, "B2", 15, "ROOF", 2, 4)
    round = world.clear()
    page = visit(world.owner, reverse("replay:round", args=[round.pk]) + "?slot=1")
    assert_draws(page, unsealed_case(round), unsealed_result(round).allocation)
    assert drawn_at(page, 11)["money"] == {"ALTO": ["120.00", "70.00"], "BREEZE": [None, None]}
    expect(page.locator("select[name=without]")).to_be_hidden()

    fogged = Reservation.objects.get(aircraft__registration="B2")
    interventions.cancel_reservation(
        None, fogged.pk, "Fog", now=world.now, decision=Decision.parse("congestion")
    )
    leaves = round.grid.time(2).astimezone(round.zone)
    page.goto(reverse("replay:day", args=[leaves.date()]) + "?slot=1")
    slots = page.evaluate("JSON.parse(document.getElementById('replay-data').textContent).slots")
    drawn = drawn_at(page, next(n for n, label in enumerate(slots) if label.startswith(f"{leaves:%H:%M}")))
    assert (drawn["flying"], drawn["ghosts"], drawn["movements"]) == (
        ["A1"],
        ["B2"],
        ["B2 Cancelled", "A1 In the air"],
    )


def test_a_crowd_is_painted_and_can_still_be_pointed_at(replay_of):
    page, _ = replay_of(bay_case(), "slot=5")
    resting(page, 4)
    x, y = middle(page.locator(".aircraft[data-id=B1]"))

    def crowded(route):
        page_text = route.fetch().text()
        stored = re.search(r'id="replay-data"[^>]*>(.*?)</script>', page_text)[1]
        data = json.loads(stored)
        data["routes"] += 300 * [route for route in data["routes"] if route["aircraft"] == "B1"]
        route.fulfill(body=page_text.replace(stored, json.dumps(data)), content_type="text/html")

    page.route(page.url, crowded)
    page.reload()
    assert resting(page, 4)["flying"] == []
    canvas = page.locator("canvas.replay-layer")
    box = canvas.bounding_box()
    alpha = "(canvas, [x, y]) => canvas.getContext('2d').getImageData(x - 4, y - 4, 8, 8).data.some(Boolean)"
    assert canvas.evaluate(alpha, [x - box["x"], y - box["y"]])
    page.mouse.move(x, y)
    expect(page.locator(".replay-tip")).to_contain_text("B1 · Blue")
    drawn_at(page, 9)
    expect(canvas).to_be_hidden()


def test_a_round_with_no_flights(world, visit):
    world.open()
    round = world.clear()
    page = visit(world.regulator, reverse("replay:round", args=[round.pk]))
    assert resting(page, 0)["money"] == {"ALTO": ["0.00", "0.00"], "BREEZE": ["0.00", "0.00"]}
    assert drawn_at(page, 11)["parked"] == {"PIER": 4, "QUAY": 0, "ROOF": 0}
    expect(page.get_by_text("No flights.")).to_be_visible()


def test_the_file_plays_offline_and_names_stay_text(replay_of, tmp_path):
    name = "</script><b>x</b> %{x} &amp;"
    case = bay_case()
    vertiports = {**case.vertiports, "DOCK": replace(case.vertiports["DOCK"], name=name)}
    page, round = replay_of(
        replace(case, vertiports=vertiports, operators={**case.operators, "red": Operator("red", name)})
    )
    with page.expect_download() as download:
        page.get_by_role("link", name="Download").click()
    download.value.save_as(tmp_path / "replay.html")
    page.context.set_offline(True)
    page.goto((tmp_path / "replay.html").as_uri() + "?slot=1")
    assert_draws(page, unsealed_case(round), unsealed_result(round).allocation)
    for place in (
        ".vertiport-name[data-id=DOCK] .name",
        "tr[data-id=red] th",
        ".replay-heat-plot .ytick >> nth=0",
    ):
        expect(page.locator(place)).to_have_text(name)
    page.locator(".replay-heat-plot .nsewdrag").hover(position={"x": 9, "y": 9})
    expect(page.locator(".replay-heat-plot .hovertext")).to_contain_text(name)


def test_a_market_with_no_vertiports_yet_shows_the_world(visit):
    fields = {"username": "regulator", "role": Role.REGULATOR}
    page = visit(users.save_user(None, None, fields, now=timezone.now(), password=PASSWORD), "/replay/")
    page.get_by_role("link", name="Play today").click()
    assert resting(page, 0)["parked"] == {}
    expect(page.locator(".basemap-ruler")).to_have_text(re.compile(r"\d000 km"))
