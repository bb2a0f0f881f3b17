"""Operators, their aircraft, and users."""

import re
from collections.abc import Mapping
from typing import Any, ClassVar

from django import forms

from auctions.models import AircraftType, Market, Operator, Role, User, Vertiport
from auctions.models.fleet import MAX_TURNAROUND
from auctions.selectors.accounts.access import Readiness
from auctions.services.fleet.registry import NewAircraft
from frontend.account.rights import RightsField, as_fields, rights_of
from frontend.administration.forms.base import RowForm, explained_choice
from frontend.administration.words import explained
from frontend.forms import TypeField

ROLES = {
    Role.OPERATOR: ("Operator", "Bids for one operator's fleet, and sees only its bids and charges."),
    Role.REGULATOR: ("Regulator", "Sees everything about a round once it has closed, and changes nothing."),
    Role.ADMINISTRATOR: ("Administrator", "Runs the market from this desk."),
}


class OperatorForm(RowForm):
    names = ("name", "code")
    fixed = ("code",)
    help_texts = {"code": "Short, such as ALTO. It never changes."}


class UserForm(RowForm):
    names = ("username", "email", "role", "operator")
    fixed = ("role", "operator")
    help_texts = {"username": "", "email": "Optional. For notices, and to reset a password."}

    row: User

    role = explained_choice(explained(ROLES))
    operator = forms.ModelChoiceField(
        Operator.objects.all(),
        required=False,
        to_field_name="code",
        help_text="Only for the operator's role.",
    )
    rights = RightsField(
        required=False,
        show_hidden_initial=True,
        help_text="Only for the operator's role. A lead invites and removes colleagues.",
    )
    password = forms.CharField(
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text="At least 10 characters. They can change it once signed in.",
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.row.pk:
            password = self.fields["password"]
            password.required, password.label = False, "New password"
            password.help_text = "Empty keeps the present one. A new one signs them out everywhere."
            self.initial["rights"] = rights_of(self.row)
            if not self.row.is_operator:
                del self.fields["rights"]

    def edits(self) -> dict[str, Any]:
        for_operator = self.values.get("role", self.row.role) == Role.OPERATOR
        if for_operator and self.values.get("rights") and (not self.row.pk or "rights" in self.changed_data):
            return super().edits() | as_fields(self.values["rights"])
        return super().edits()

    def clean(self) -> None:
        if self.cleaned_data.get("role") not in (None, Role.OPERATOR):
            self.cleaned_data["operator"] = None
        elif "role" in self.cleaned_data and not self.cleaned_data.get("operator"):
            self.add_error("operator", "Choose the operator that this user works for.")


class FactorRuleForm(RowForm):
    names = tuple(f"{role}s_need_factor" for role in Role)

    def __init__(self, data: Any, market: Market, readiness: Mapping[Role, Readiness]) -> None:
        super().__init__(data, market)
        for role, counts in readiness.items():
            self.fields[f"{role}s_need_factor"].help_text = (
                f"Users who have one: {counts.users - counts.without_factor} of {counts.users}."
                f" API tokens made without one: {counts.weak_tokens}."
            )


class TurnaroundForm(RowForm):
    names: ClassVar[tuple[str, ...]] = ("turnaround_minutes",)
    labels = {"turnaround_minutes": "Turnaround, minutes"}
    help_texts = {"turnaround_minutes": "From a landing until it may take off again."}


class AircraftForm(TurnaroundForm):
    names = ("type", "turnaround_minutes")

    type = TypeField()

    def clean_type(self) -> AircraftType | None:
        return self.cleaned_data["type"] if "type" in self.data else self.initial["type"]


class FleetForm(forms.Form):
    registrations = forms.CharField(
        widget=forms.Textarea({"rows": 3}), help_text="One or more, parted by spaces, commas or new lines."
    )
    base = forms.ModelChoiceField(
        Vertiport.objects.all(),
        label="Parked at",
        required=False,
        to_field_name="code",
        empty_label="Outside the network",
    )
    type = TypeField()
    turnaround_minutes = forms.IntegerField(
        label="Turnaround, minutes", initial=5, min_value=0, max_value=MAX_TURNAROUND
    )

    def clean_registrations(self) -> list[str]:
        registrations = re.findall(r"[^\s,;]+", self.cleaned_data["registrations"])
        if not registrations:
            raise forms.ValidationError("Give at least one registration.")
        return registrations

    def aircraft(self) -> list[NewAircraft]:
        base, minutes = self.cleaned_data["base"], self.cleaned_data["turnaround_minutes"]
        type = self.cleaned_data["type"]
        return [
            NewAircraft(name, base and base.code, minutes, type and type.code)
            for name in self.cleaned_data["registrations"]
        ]
