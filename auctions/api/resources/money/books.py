"""Balances, credit, invoices and payments."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.http import HttpResponse
from rest_framework import serializers

from auctions import models
from auctions.api.downloads import SHEET_TYPES, SheetFormat
from auctions.api.fields import ByCode, Code, Day, Moment, Money, Shape
from auctions.api.lists import Paged, Polled
from auctions.api.views import ADMINISTRATORS, OPERATORS, Call, Operation, Resource
from auctions.downloads import download_sheets
from auctions.selectors.money import accounts, credit, invoices
from auctions.services.money.invoicing import issue_invoices
from auctions.services.money.payments import record_payment, reverse_payment


class Balance(Shape):
    operator = Code(source="operator.code")
    invoiced = Money()
    uninvoiced = Money(help_text="In the ledger, and on no invoice yet.")
    paid = Money()
    unpaid = Money(help_text="The ledger less the payments. Negative if it is in the operator's favour.")
    credit_limit = Money(source="operator.credit_limit", allow_null=True)


class Credit(Shape):
    limit = Money()
    unpaid = Money()
    held = Money(help_text="The most that your undecided menus could cost, and landing fees still to come.")
    left = Money(help_text="For further menus and for trips.")


class OwnCredit(Shape):
    credit = Credit(allow_null=True, help_text="Null if you have no limit.")


class InvoiceLine(Shape):
    kind = serializers.ChoiceField(models.LedgerEntry.Kind.values)
    vertiport = serializers.CharField(allow_null=True, help_text="The name of where a fee arose.")
    correction = serializers.BooleanField(help_text="Whether it changes what an earlier invoice billed.")
    entries = serializers.IntegerField()
    amount = Money()


class Invoice(Shape):
    number = serializers.IntegerField()
    operator = Code(source="operator.code")
    month = Day(help_text="Its first day.")
    issued_at = Moment()
    issuer = serializers.CharField()
    recipient = serializers.CharField()
    first_entry = serializers.IntegerField(help_text="It holds the operator's ledger from this ID.")
    last_entry = serializers.IntegerField()
    lines = InvoiceLine(many=True, source="sums")
    total = Money()
    currency = serializers.CharField()
    unpaid = Money(help_text="The one figure that changes. Payments settle the oldest invoice first.")


class InvoiceFilter(Paged):
    operator = Code(source="operator__code")
    after = serializers.IntegerField(
        source="number__gt", min_value=0, max_value=2**31 - 1, help_text="Only those with a higher number."
    )


class Issuing(Shape):
    month = Day(required=False, help_text="Any day of the last month to invoice. Else the last that ended.")


class Issued(Shape):
    invoices = Invoice(many=True)


class Payment(Shape):
    id = serializers.IntegerField()
    operator = Code(source="operator.code")
    amount = Money(help_text="Negative for a reversal.")
    received_on = Day()
    reference = serializers.CharField(help_text="The bank's, or the reason for a reversal.")
    reverses = serializers.IntegerField(source="reverses_id", allow_null=True)
    recorded_at = Moment()


class NewPayment(Shape):
    operator = ByCode(queryset=models.Operator.objects.all())
    amount = Money(max_digits=15, decimal_places=2, min_value=Decimal("0.01"))
    received_on = Day(required=False, help_text="Today, if it is left out.")
    reference = serializers.CharField(max_length=120, required=False, allow_blank=True)


class Reversal(Shape):
    reason = serializers.CharField(max_length=120, help_text="The operator reads it.")


class PaymentFilter(Polled):
    operator = Code(source="operator__code")


class Balances(Resource):
    @Operation(Balance, query=Paged)
    def list(self, call: Call) -> Sequence[accounts.Account]:
        """List what each operator has been invoiced, has paid, and still owes.

        An operator sees only itself.
        """
        return [accounts.account(operator) for operator in self.page(accounts.holders(call.user))]

    @Operation(OwnCredit, OPERATORS)
    def credit(self, call: Call) -> dict[str, Any]:
        """Read how much of your credit limit is left."""
        return {"credit": credit.own_credit(call.user, call.now)}


class Invoices(Resource):
    @Operation(Invoice, query=InvoiceFilter)
    def list(self, call: Call) -> Sequence[models.Invoice]:
        """List invoices, newest first.

        An operator sees only its own.
        """
        return invoices.with_unpaid(self.page(invoices.invoices(call.user)))

    @Operation(Invoice)
    def read(self, call: Call, number: int) -> models.Invoice:
        """Read an invoice."""
        return invoices.with_unpaid([invoices.invoices(call.user).get(number=number)])[0]

    @Operation(query=SheetFormat, download=SHEET_TYPES, heavy=True)
    def download(self, call: Call, number: int) -> HttpResponse:
        """Download every entry of an invoice as a sheet."""
        table = invoices.invoice_table(invoices.invoices(call.user).get(number=number))
        return download_sheets({"Invoice": table}, f"invoice-{number}", call.query["format"])

    @Operation(Issued, ADMINISTRATORS, body=Issuing, heavy=True)
    def issue(self, call: Call) -> dict[str, Any]:
        """Issue the invoices that are missing for months that have ended.

        A repeat issues none.
        """
        return {"invoices": invoices.with_unpaid(issue_invoices(call.user, **call.body, now=call.now))}


class Payments(Resource):
    @Operation(Payment, query=PaymentFilter)
    def list(self, call: Call) -> Sequence[models.Payment]:
        """List payments and their reversals, newest first.

        An operator sees only its own.
        """
        return self.page(accounts.payments(call.user))

    @Operation(Payment, ADMINISTRATORS, body=NewPayment, status=201)
    def record(self, call: Call) -> models.Payment:
        """Record money that has come in from an operator."""
        return record_payment(call.user, **call.body, now=call.now)

    @Operation(Payment, ADMINISTRATORS, body=Reversal, status=201)
    def reverse(self, call: Call, payment_id: int) -> models.Payment:
        """Undo a payment that was recorded wrongly, by a second row."""
        return reverse_payment(call.user, payment_id, call.body["reason"], now=call.now)
