"""The one choice in which forms offer `is_lead` and `read_only`."""

from typing import Any

from django import forms

from auctions.models import User

RIGHTS = {
    "member": ("Member", "Sees and files the operator's bids."),
    "read-only": ("Read-only", "Sees the same, and changes nothing."),
    "lead": ("Lead", "A member who also invites and removes colleagues."),
}


def rights_of(user: User) -> str:
    return "lead" if user.is_lead else "read-only" if user.read_only else "member"


def as_fields(rights: str) -> dict[str, bool]:
    return {"is_lead": rights == "lead", "read_only": rights == "read-only"}


class RightsField(forms.ChoiceField):
    def __init__(self, **options: Any) -> None:
        choices = [(key, name) for key, (name, _) in RIGHTS.items()]
        super().__init__(choices=choices, **{"initial": "member", **options})
