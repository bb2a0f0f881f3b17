"""Monthly invoices."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from auctions.models import Invoice, LedgerEntry, Notice, Round
from auctions.selectors.money.accounts import account
from auctions.selectors.money.invoices import invoice_table, invoices, with_unpaid
from auctions.services.accounts.users import save_operator
from auctions.services.errors import RefusedError
from auctions.services.market.configuration import update_market
from auctions.services.money import invoicing
from auctions.services.money.invoicing import issue_invoices
from auctions.services.money.payments import record_payment
from auctions.services.rounds.scheduler import keep_time
from tests.world import World

JULY = datetime(2027, 7, 1, 7, tzinfo=UTC)
"""Midnight in Los Angeles."""


@pytest.fixture
def world(db):
    """Alto was charged 70 at ten to midnight on the last of June, for a flight in July."""
    world = World(at=JULY - timedelta(minutes=10))
    world.contest()
    return world


def charge(operator, amount, at):
    round = Round.objects.first()
    round.pk, round._state.adding, round.imported = None, True, True
    round.save()
    facts = {"kind": "charge", "amount": Decimal(amount), "won_bids": 0, "entered_at": at}
    LedgerEntry.objects.create(operator=operator, round=round, **facts)


def summary():
    return [(i.number, i.operator.code, i.month.month, i.total) for i in Invoice.objects.reverse()]


def test_a_month_is_invoiced_once_it_has_ended_on_the_markets_clock(world):
    assert issue_invoices(None, now=JULY - timedelta(seconds=1)) == []
    with pytest.raises(RefusedError, match="June 2027 has not ended in America/Los_Angeles"):
        issue_invoices(None, date(2027, 6, 15), now=JULY - timedelta(seconds=1))
    with pytest.raises(PermissionDenied):
        issue_invoices(world.regulator, now=JULY)
    charge(world.alto, "9", JULY)
    issue_invoices(world.administrator, now=JULY)
    assert issue_invoices(world.administrator, now=JULY) == []
    assert summary() == [(1, "ALTO", 6, 70), (2, "BREEZE", 6, 0)]
    assert (account(world.alto).invoiced, account(world.alto).uninvoiced) == (70, 9)
    assert [invoice.number for invoice in invoices(world.rival)] == [2]


def test_the_scheduler_issues_them_only_when_asked_to_and_makes_up_missed_months(world):
    charge(world.alto, "9", JULY + timedelta(days=40))
    keep_time(JULY + timedelta(days=70))
    assert summary() == []
    update_market(None, {"invoices_monthly": True}, now=world.now)
    for _ in range(2):
        keep_time(JULY + timedelta(days=70))
    assert summary() == [(1, "ALTO", 6, 70), (2, "BREEZE", 6, 0), (3, "ALTO", 8, 9)]
    assert Notice.objects.filter(text__startswith="Invoice").count() == 3


def test_a_failure_halfway_leaves_no_gap(world, monkeypatch):
    with monkeypatch.context() as patched:
        patched.setattr(invoicing, "_announce", lambda actor, invoice, now: 1 / (2 - invoice.number))
        with pytest.raises(ZeroDivisionError):
            issue_invoices(None, now=JULY)
    assert [invoice.number for invoice in issue_invoices(None, now=JULY)] == [1, 2]


def test_a_refund_of_an_invoiced_charge_is_a_correction_on_the_next(world):
    june = issue_invoices(None, now=JULY)[0]
    before = Invoice.objects.values().get(number=1), invoice_table(june)
    world.at = JULY + timedelta(seconds=1)
    world.cut(world.quay, 0, 6, arrivals=0)
    save_operator(None, "ALTO", {"name": "Alto Two", "billing_address": "1 Pier Road"}, now=world.now)
    (july,) = issue_invoices(None, now=JULY + timedelta(days=31))
    assert [(line.label, line.correction, line.amount) for line in july.sums] == [("Refunds", True, -70)]
    assert (july.total, july.recipient) == (-70, "Alto Two\n1 Pier Road")
    assert (Invoice.objects.values().get(number=1), invoice_table(june)) == before
    assert [invoice.unpaid for invoice in with_unpaid([june, july])] == [0, 0]


def test_a_refund_within_its_month_is_no_correction(world):
    world.cut(world.quay, 0, 6, arrivals=0)
    june = issue_invoices(None, now=JULY)[0]
    assert [(line.kind, line.correction) for line in june.sums] == [("charge", False), ("refund", False)]


def test_an_entry_dated_in_an_invoiced_month_goes_on_the_next(world):
    issue_invoices(None, now=JULY)
    charge(world.alto, "0.10", JULY - timedelta(seconds=1))
    charge(world.alto, "0.20", JULY)
    assert issue_invoices(None, now=JULY) == []
    (july,) = issue_invoices(None, now=JULY + timedelta(days=31))
    header, rows = invoice_table(july)
    assert july.total == sum(row[header.index("Amount")] for row in rows) == Decimal("0.30")
    assert account(world.alto).invoiced == world.owes(world.alto)


def test_payments_settle_the_oldest_invoice_first(world):
    charge(world.alto, "50", JULY)
    issue_invoices(None, now=JULY + timedelta(days=31))
    found = []
    for amount in (60, 20, 100):
        record_payment(None, world.alto, Decimal(amount), now=world.now)
        found.append([invoice.unpaid for invoice in with_unpaid(invoices(world.owner).reverse())])
    assert found == [[10, 50], [0, 40], [0, 0]]
    assert (account(world.alto).unpaid, account(world.alto).due) == (-60, 0)
