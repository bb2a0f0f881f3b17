from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from functools import partial

import pytest

from auctions.formats.exports.sheets import charges_table
from auctions.mechanism.analysis.explain import lowest_winning_bid
from auctions.mechanism.checker import settle
from auctions.models import Market
from auctions.selectors.money.statement import statement
from auctions.selectors.rounds.records import unsealed_case, unsealed_result
from auctions.selectors.rounds.verification import verify_round
from auctions.services.accounts import users
from auctions.services.errors import ConflictError
from auctions.services.market.configuration import update_market
from auctions.services.network import editing
from frontend.templatetags.market import money
from tests.trips import add_timetable, add_trip
from tests.world import World

START = datetime(2027, 6, 1, 19, tzinfo=UTC)


def test_a_change_of_currency_reaches_the_open_empty_round(noon):
    update_market(None, {"currency": "EUR"}, now=noon.now)
    assert unsealed_case(noon.contest()).currency == noon.round.currency == "EUR"
    with pytest.raises(ConflictError, match="Bids have been made in EUR"):
        update_market(None, {"currency": "USD"}, now=noon.now)


@pytest.mark.parametrize(
    "add", [add_trip, partial(add_timetable, starts_on=date(2028, 1, 1))], ids=["trip", "timetable"]
)
def test_what_is_yet_to_bid_fixes_the_currency_too(noon, add):
    add(noon, noon.owner)
    with pytest.raises(ConflictError, match="Bids have been made in USD"):
        update_market(None, {"currency": "JPY"}, now=noon.now)


def test_yen_are_whole_in_charges_refunds_sheets_and_the_verifier(db):
    world = World(START, currency="JPY", weighting="by-hand")
    users.save_operator(None, "ALTO", {"weight": 3}, now=world.now)
    world.open()
    for mine, theirs, bid, lands in [("A1", "B1", 1000, 2), ("A2", "B2", 500, 3)]:
        world.bid(world.owner, mine, 1200, "QUAY", lands - 1, lands)
        world.bid(world.rival, theirs, bid, "QUAY", lands - 1, lands)
    round = world.clear()
    case, result = unsealed_case(round), unsealed_result(round)
    world.cut(world.quay, 3, 4, arrivals=0)
    rows = statement(world.owner, round.zone).table()[1]
    assert [[str(cell) for cell in row[6:8]] for row in rows] == [["500", "500"], ["-167", "333"]]
    assert [str(cell) for cell in charges_table(case, result)[1][0][4:6]] == ["2400", "500"]
    assert not any(check.faults for check in verify_round(world.regulator, round))
    assert str(lowest_winning_bid(case, result, "B1", "1")) == "3600"


def test_a_round_of_the_first_release_keeps_its_fractions_of_a_yen(db):
    world = World(START, currency="JPY", weighting="by-hand")
    users.save_operator(None, "ALTO", {"weight": 3}, now=world.now)
    round = world.contest()
    case, result = replace(unsealed_case(round), version=1), unsealed_result(round)
    released = settle(case, result.allocation, result.counterfactuals)
    assert (result.payments["ALTO"], released.payments["ALTO"]) == (23, Decimal("23.33"))
    assert [money(charge.payments["ALTO"], "JPY")[:-4] for charge in (result, released)] == ["23", "23.33"]


def test_a_change_of_zone_reaches_the_open_rounds_patterns(noon):
    update_market(None, {"time_zone": "Europe/London"}, now=noon.now)
    curfew = {"arrivals": 0, "daily_from": time(20), "daily_until": time(22), "reason": "Curfew"}
    editing.add_rule(None, {"vertiport": noon.quay, **curfew}, now=noon.now)
    assert (noon.contest().flights, noon.round.time_zone) == (0, "Europe/London")


def test_a_zone_that_would_move_slots_in_use_is_refused(db):
    world = World(START, slot_minutes=60)
    world.open()
    with pytest.raises(ConflictError, match="Pause the market"):
        update_market(None, {"time_zone": "Asia/Kolkata"}, now=world.now)
    assert Market.objects.get().time_zone == "America/Los_Angeles"


def test_a_market_of_the_first_release_keeps_its_slots_until_none_is_in_use(db):
    world = World(START, time_zone="UTC", slot_minutes=60)
    world.contest()
    Market.objects.update(time_zone="Asia/Kolkata", slots_from_utc=True)
    second = world.open()
    world.bid(world.rival, "B1", 70)
    assert (world.clear().flights, second.starts_at.minute, world.cancelled()) == (0, 0, [])
    world.at = second.last_slot_at + timedelta(hours=1)
    assert world.open().starts_at.astimezone(world.round.zone).minute == 0
