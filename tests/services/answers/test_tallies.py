from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from django.db import OperationalError

from auctions.formats.case_file import write_case
from auctions.models import FlightRequest, Gain, Landing, Takings, Tally
from auctions.selectors.answers.questions import answer
from auctions.selectors.rounds.records import unsealed_case
from auctions.services.answers import gains, prices, tallies
from auctions.services.rounds import lifecycle
from tests.answers import ALWAYS, LATER, AskingWorld
from tests.bounded import cut_short


@pytest.fixture
def world(db):
    world = AskingWorld(datetime(2027, 6, 1, 16, tzinfo=UTC))
    world.contest()
    return world


def facts():
    return [table.objects.count() for table in (FlightRequest, Gain, Landing, Takings)]


def earnings(world):
    found = answer(world.regulator, "earnings", *ALWAYS, now=LATER)
    return found.rounds_to_come, [(row["vertiport"], row["earned"]) for row in found.tables[1].rows]


def test_a_turn_is_queued_only_while_a_round_waits_and_again_if_the_message_is_lost(world, monkeypatch):
    sent = []
    monkeypatch.setattr(tallies, "queue", sent.append)
    for seconds in (0, 5, 31):
        tallies.supervise(world.now + timedelta(seconds=seconds))
    assert sent == ["auctions.tally_rounds"] * 2
    tallies.take_turn()
    tallies.supervise(world.now + timedelta(hours=1))
    assert (len(sent), facts()) == (2, [2, 1, 1, 1])


def test_the_earnings_equal_the_ledger_before_and_after_the_tally(world):
    assert earnings(world) == (1, [(None, 70)])
    tallies.catch_up()
    assert earnings(world) == (0, [("QUAY", 70)])


def test_a_worker_that_lost_its_lease_stores_nothing_twice(world, monkeypatch):
    find_gains = gains.find_gains

    def overtaken(*arguments):
        monkeypatch.setattr(gains, "find_gains", find_gains)
        assert not tallies.tally_next(clock=lambda: world.now)
        assert tallies.tally_next(clock=lambda: world.now + timedelta(minutes=1))
        return find_gains(*arguments)

    monkeypatch.setattr(gains, "find_gains", overtaken)
    tallies.tally_next(clock=lambda: world.now)
    assert (facts(), earnings(world)) == ([2, 1, 1, 1], (0, [("QUAY", 70)]))


def test_a_database_that_fails_midway_leaves_nothing_and_the_round_is_taken_up_again(world, monkeypatch):
    def fail(*arguments, **more):
        raise OperationalError

    with monkeypatch.context() as patch:
        patch.setattr(tallies, "_add", fail)
        with pytest.raises(OperationalError):
            tallies.tally_next(clock=lambda: world.now)
    assert facts() == [0, 0, 0, 0]
    tallies.catch_up(clock=lambda: world.now + timedelta(minutes=1))
    assert facts() == [2, 1, 1, 1]


def test_a_round_that_cannot_be_tallied_holds_up_no_other_and_its_money_still_counts(world, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(prices, "route_charges", lambda *_: 1 / 0)
        tallies.catch_up()
    world.next_round()
    assert world.ask("demand").rounds_left_out == 1
    assert earnings(world) == (0, [(None, 70)])


def test_solves_that_keep_killing_their_worker_are_left_out(world):
    Tally.objects.create(round=world.round, day=world.now.date(), attempts=tallies.MOST_ATTEMPTS)
    assert "In 1 round the search was cut short" in world.ask("one-more").summary
    assert facts() == [2, 0, 1, 1]


def test_a_bounded_rounds_gap_is_no_merit_of_a_pad(db):
    world = AskingWorld()
    with cut_short("1.50", "0"):
        gap = world.contest().gap
    assert gap
    assert world.rows("one-more", "additions", "worth") == [(70 - gap,)]


def test_an_imported_round_is_no_part_of_any_answer(world):
    world.round = lifecycle.import_round(
        None, write_case(unsealed_case(world.round)).encode(), "", now=world.now
    )
    world.clear()
    tallies.catch_up()
    assert facts() == [2, 1, 1, 1]


@pytest.mark.parametrize(
    ("amount", "weights", "currency", "parts"),
    [
        ("100.00", [1, 1, 1], "USD", ["33.33", "33.34", "33.33"]),
        ("100", [1, 1, 1], "JPY", ["33", "34", "33"]),
        ("-0.05", [0, 0], "USD", ["-0.03", "-0.02"]),
        ("9.00", [0, 2], "USD", ["0", "9"]),
    ],
)
def test_shares_add_up_to_the_amount(amount, weights, currency, parts):
    assert prices.shares(Decimal(amount), weights, currency) == list(map(Decimal, parts))
