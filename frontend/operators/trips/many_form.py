"""One change to many trips."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from auctions.models import Aircraft, Market, User
from auctions.models.trips import MAX_MINUTES
from auctions.selectors.bidding.desk import own_fleet
from frontend.operators.trips.fields import loss_field, worth_field

KEEP, ANY = "Keep as it is", "(any)"


class ManyForm(forms.Form):
    """A field that is left empty changes nothing."""

    later_by = forms.IntegerField(
        label="Move later by, min",
        required=False,
        min_value=-7 * MAX_MINUTES,
        max_value=7 * MAX_MINUTES,
        help_text="A negative number moves them earlier.",
    )
    may_fetch = forms.NullBooleanField(
        label="An empty flight to fetch an aircraft",
        required=False,
        widget=forms.Select(choices=[("", KEEP), ("true", "Allow it"), ("false", "Do not allow it")]),
    )

    def __init__(self, data: Any, user: User, market: Market) -> None:
        super().__init__(data)
        self.fleet: dict[str, Aircraft | None] = {ANY: None, **{a.registration: a for a in own_fleet(user)}}
        choices = [("", KEEP), *((name, "Any" if name == ANY else name) for name in self.fleet)]
        self.fields["bid"] = worth_field(market.currency, required=False)
        self.fields["loss_per_minute"] = loss_field(market.currency)
        self.fields["aircraft"] = forms.ChoiceField(choices=choices, required=False)
        for name in ("later_by", "bid", "loss_per_minute"):
            self.fields[name].widget.attrs["placeholder"] = KEEP
        self.order_fields(["later_by", "bid", "loss_per_minute", "aircraft"])

    def clean(self) -> None:
        if not self.errors and not self.edits() and not self.cleaned_data["later_by"]:
            raise ValidationError("Give at least one change.")

    def edits(self) -> dict[str, Any]:
        given = self.cleaned_data
        edits = {
            name: given[name] for name in ("bid", "loss_per_minute", "may_fetch") if given[name] is not None
        }
        return edits | ({"aircraft": self.fleet[given["aircraft"]]} if given["aircraft"] else {})
