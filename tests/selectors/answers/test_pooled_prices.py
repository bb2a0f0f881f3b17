"""What an operator can work out of its rivals' charges, trying as hard as it can."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from itertools import combinations_with_replacement

import pytest

from auctions.models import Landing, Operator
from auctions.selectors.answers.pooled_prices import usual_charge
from auctions.selectors.answers.questions import answer
from auctions.selectors.market.terms import get_market
from tests.frontend.operators.reading import words

MONDAY = date(2027, 5, 3)
DAY = timedelta(days=1)
WEDNESDAY_AFTER = datetime(2027, 5, 12, 7, tzinfo=UTC)
"""Its first moment, in Los Angeles."""


@pytest.fixture
def land(world):
    def add(code, *charges, vertiport="QUAY", hour=9, day=MONDAY):
        operator = Operator.objects.get_or_create(code=code, defaults={"name": code})[0]
        where = {"round": world.round, "vertiport": vertiport, "hour": hour, "day": day}
        return [Landing.objects.create(operator=operator, charge=charge, **where) for charge in charges]

    return add


def seen(world, first=MONDAY, last=MONDAY + 6 * DAY, now=WEDNESDAY_AFTER):
    [table] = answer(world.owner, "prices", first, last, now=now).tables
    return [(r["vertiport"], r["hour"], r["landings"], r["at_least"], r["under"]) for r in table.rows]


def three_rivals(land, charge, **where):
    for code, count in (("BREEZE", 4), ("C", 3), ("D", 3)):
        land(code, *[charge] * count, **where)


@pytest.mark.parametrize(
    ("charge", "band"),
    [
        (-4, (None, 10)),
        ("9.99", (None, 10)),
        (10, (10, 20)),
        ("49.99", (20, 50)),
        (50, (50, 100)),
        (7000, (5000, 10000)),
    ],
)
def test_a_figure_is_a_band_around_the_rivals_mean(world, land, charge, band):
    three_rivals(land, Decimal(charge))
    assert seen(world) == [("QUAY", 9, 10, *band)]


@pytest.mark.parametrize(
    "counts", [(10, 10), (3, 3, 3), (9, 2, 2)], ids=["two rivals", "nine landings", "mostly one"]
)
def test_a_thin_pool_gives_nothing_however_many_landings_are_ones_own(world, land, counts):
    land("ALTO", *[30] * 10)
    for code, count in zip("XYZ", counts, strict=False):
        land(code, *[30] * count)
    assert seen(world) == []


def test_ones_own_charges_move_no_figure_so_they_can_neither_steer_it_nor_be_subtracted(world, land):
    three_rivals(land, 19)
    before = seen(world)
    land("ALTO", 5000, 0, 1)
    assert seen(world) == before


def test_knowing_every_other_charge_still_leaves_a_rivals_open_by_100(world, land):
    three_rivals(land, 0)
    target, told = Landing.objects.filter(pk=Landing.objects.first().pk), {}
    for charge in range(0, 1000, 25):
        target.update(charge=charge)
        told.setdefault(tuple(seen(world)), []).append(charge)
    assert [(min(alike), max(alike)) for alike in told.values()] == [
        (0, 75),
        (100, 175),
        (200, 475),
        (500, 975),
    ]


def test_no_two_ranges_differ_by_less_than_a_whole_week(world, land):
    for offset in range(14):
        three_rivals(land, 3**offset, day=MONDAY + offset * DAY)
    days, now = [MONDAY + offset * DAY for offset in range(-1, 16, 2)], WEDNESDAY_AFTER + 30 * DAY
    answers = {tuple(seen(world, *ends, now)) for ends in combinations_with_replacement(days, 2)}
    assert answers == {(), (("QUAY", 9, 70, 100, 200),), (("QUAY", 9, 70, 200_000, 500_000),)}


def test_every_landing_is_in_one_figure_at_most(world, land):
    three_rivals(land, 300)
    for code, hour in (("BREEZE", 10), ("C", 11), ("D", 12)):
        land(code, *[30] * 4, hour=hour)
    for code, place in (("BREEZE", "PIER"), ("C", "ROOF"), ("D", "ROOF")):
        land(code, *[15] * 5, vertiport=place)
    assert seen(world) == [("QUAY", 9, 10, 200, 500), ("QUAY", None, 12, 20, 50), (None, None, 15, 10, 20)]
    nine = datetime(2027, 6, 1, 16, 30, tzinfo=UTC)
    asked = (("QUAY", nine), ("QUAY", nine + timedelta(hours=1)), ("PIER", nine))
    assert [usual_charge(world.owner, get_market(), *one, nine).under for one in asked] == [500, 50, 20]


def test_a_week_appears_on_the_wednesday_after_it(world, land):
    three_rivals(land, 30, day=MONDAY + 6 * DAY)
    assert seen(world, now=WEDNESDAY_AFTER - timedelta(seconds=1)) == []
    assert seen(world) != []


def test_a_week_waits_until_all_its_rounds_are_tallied(world, land):
    today = world.round.starts_at.date()
    three_rivals(land, 30, day=today)
    world.contest()
    asked = (today, today, world.now + 30 * DAY)
    assert seen(world, *asked) == []
    world.ask("prices")
    assert seen(world, *asked) == [("QUAY", 9, 10, 20, 50)]


def test_the_trip_form_shows_the_band_for_its_landing(world, land, client_for, time_machine):
    time_machine.move_to(world.now, tick=False)
    typed = {"origin": "PIER", "destination": "QUAY", "day": "2027-06-01", "time": "0955"}

    def hint():
        return words(client_for(world.owner).post("/desk/trips/new/check/", typed))

    assert "Rivals were charged" not in hint()
    three_rivals(land, 300, hour=9)
    three_rivals(land, 31, hour=10)
    assert "20 to 50 USD on average for a landing at Quay in this hour, in the week from 3 May" in hint()
