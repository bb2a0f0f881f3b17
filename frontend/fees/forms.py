from typing import Any

from django import forms

from auctions.mechanism.case.money import written
from auctions.models import Fee, Vertiport
from frontend.typed import ClockField, MoneyField

AMOUNTS = {
    Fee.Kind.LANDING: "For each landing",
    Fee.Kind.PARKING: "For each minute",
    Fee.Kind.EARLY_BOOKING: "For each minute",
    Fee.Kind.GIVE_BACK: "For each flight",
    Fee.Kind.NO_SHOW: "For each flight",
}
FREE_TIME = {
    Fee.Kind.PARKING: "Minutes after each landing.",
    Fee.Kind.EARLY_BOOKING: "Minutes from the round's closing to departure.",
}


class FeeForm(forms.Form):
    """The fields of one kind. A fee that is being changed keeps its vertiport and hours."""

    vertiport = forms.ModelChoiceField(
        Vertiport.objects.defer(*Vertiport.TABLES),
        required=False,
        to_field_name="code",
        empty_label="Everywhere",
        help_text="A vertiport's own fee takes the place of the general one.",
    )
    amount = MoneyField()
    free_minutes = forms.IntegerField(label="Free time", min_value=0, required=False)
    daily_from = ClockField(label="Each day from", required=False, help_text="Empty is all day.")
    daily_until = ClockField(label="Until", required=False)
    rival_amount = MoneyField(label="For each rival flight that gives way", required=False)
    late_minutes = forms.IntegerField(
        label="Late from", min_value=0, required=False, help_text="Minutes before departure."
    )
    late_amount = MoneyField(label="More when late", required=False)

    def __init__(self, data: Any, kind: Fee.Kind, currency: str, old: Fee | None) -> None:
        super().__init__(data)
        self.fields["amount"].label = AMOUNTS[kind]
        self.fields["free_minutes"].help_text = FREE_TIME.get(kind, "")
        self.fixed: dict[str, Any] = {"kind": kind}
        if old:
            self.fixed |= {name: getattr(old, name) for name in Fee.SCOPE}
        names = [name for name in ("vertiport", "amount", *Fee.OPTIONS[kind]) if name not in self.fixed]
        self.fields = {name: self.fields[name] for name in names}
        for name, field in self.fields.items():
            value = getattr(old, name, None)
            if isinstance(field, MoneyField):
                field.label, value = f"{field.label}, in {currency}", value and written(value, currency)
            self.initial[name] = value if field.required else value or None
