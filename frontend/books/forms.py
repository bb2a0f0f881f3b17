from decimal import Decimal
from typing import Any

from django import forms

from auctions.models import Operator
from frontend.administration.forms.base import RowForm
from frontend.forms import DayField
from frontend.typed import MoneyField


class PaymentForm(forms.Form):
    operator = forms.ModelChoiceField(Operator.objects.all(), to_field_name="code", empty_label="Choose…")
    amount = MoneyField(max_digits=15, min_value=Decimal("0.01"))
    received_on = DayField("Received on")
    reference = forms.CharField(max_length=120, required=False, help_text="As the bank gives it.")


class ReversalForm(forms.Form):
    reason = forms.CharField(max_length=120, help_text="The operator reads it.")


class TermsForm(RowForm):
    names = ("credit_limit", "billing_address")

    credit_limit = MoneyField(required=False, help_text="Empty is no limit.")

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.fields["billing_address"].widget.attrs["rows"] = 4


class InvoicingForm(RowForm):
    names = ("invoice_details", "invoices_monthly")

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.fields["invoice_details"].widget.attrs["rows"] = 6
