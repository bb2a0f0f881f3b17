"""Charges, refunds and fees."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.http import HttpResponse
from rest_framework import serializers

from auctions import models
from auctions.api.downloads import SHEET_TYPES, SheetFormat
from auctions.api.fields import Code, Day, Id, Moment, Money, Query, Shape
from auctions.api.lists import Polled
from auctions.api.views import ADMINISTRATORS, OPERATORS, Call, Operation, Resource
from auctions.downloads import download_sheets
from auctions.selectors.flights.numbers import with_numbers
from auctions.selectors.market.terms import get_market
from auctions.selectors.money import statement
from auctions.selectors.money.ledger import ledger
from auctions.services.money.fees import waive_fee


class Entry(Shape):
    id = serializers.IntegerField()
    operator = Code(source="operator.code")
    round = serializers.IntegerField(source="round_id", allow_null=True, help_text="Null for parking.")
    kind = serializers.ChoiceField(models.LedgerEntry.Kind.values)
    amount = Money(help_text="An operator owes the sum. A refund and a fee's reversal are negative.")
    currency = serializers.CharField()
    won_bids = Money(allow_null=True, help_text="Of a charge.")
    reservation = serializers.IntegerField(source="reservation_id", allow_null=True, help_text="Of a refund.")
    explanation = serializers.CharField(
        allow_null=True, help_text="What a fee is for, or why a refund or a surcharge was made."
    )
    fee = serializers.IntegerField(
        source="fee_id", allow_null=True, help_text="The posted fee, if it is one."
    )
    flight = serializers.IntegerField(source="flight_id", allow_null=True, help_text="Of a fee but parking.")
    aircraft = Code(source="aircraft.registration", allow_null=True, help_text="Of a fee.")
    vertiport = Code(source="vertiport.code", allow_null=True, help_text="Of a fee.")
    incurred_at = Moment(allow_null=True, help_text="When the thing happened that a fee is for.")
    reverses = serializers.IntegerField(
        source="reverses_id", allow_null=True, help_text="The entry of a fee that this one takes back."
    )
    references = serializers.ListField(child=serializers.CharField(), help_text="Its flight numbers.")
    entered_at = Moment()


class Waiver(Shape):
    reason = serializers.CharField(max_length=120, help_text="The operator reads it.")


class EntryFilter(Polled):
    operator = Code(source="operator__code")
    round = Id()
    flight = Id()
    kind = serializers.ChoiceField(models.LedgerEntry.Kind.values)
    since = Moment(source="entered_at__gte")
    until = Moment(source="entered_at__lt")


class Statement(Shape):
    opening = Money(help_text="The sum of all that came before.")
    charges = Money(help_text="With surcharges.")
    refunds = Money()
    closing = Money()


class Days(Query):
    first = Day(help_text="The first day, in the market's time zone.")
    last = Day(help_text="The last day, which is included.")

    def validate(self, days: dict[str, Any]) -> dict[str, Any]:
        if days.get("first", date.min) > days.get("last", date.max):
            raise serializers.ValidationError({"last": "This is before the first day."})
        return days


class StatementFile(Days, SheetFormat):
    pass


class Ledger(Resource):
    @Operation(Entry, query=EntryFilter)
    def list(self, call: Call) -> Sequence[models.LedgerEntry]:
        """List charges, refunds, surcharges and fees, newest first.

        An operator sees only its own.
        """
        return with_numbers(self.page(ledger(call.user)))

    @Operation(Entry, ADMINISTRATORS, body=Waiver, status=201)
    def waive(self, call: Call, entry_id: int) -> models.LedgerEntry:
        """Waive a fee that has been billed, by a second row."""
        row = waive_fee(call.user, entry_id, call.body["reason"], now=call.now)
        return with_numbers(ledger(call.user).filter(pk=row.pk))[0]

    @Operation(Statement, OPERATORS, Days)
    def balance(self, call: Call) -> statement.Statement:
        """Read your balance before and after some days."""
        return statement.statement(call.user, get_market().zone, **call.query)

    @Operation(roles=OPERATORS, query=StatementFile, download=SHEET_TYPES, heavy=True)
    def download(self, call: Call) -> HttpResponse:
        """Download your statement as a sheet."""
        format = call.query.pop("format")
        table = statement.statement(call.user, get_market().zone, **call.query).table()
        return download_sheets({"Statement": table}, "statement", format)
