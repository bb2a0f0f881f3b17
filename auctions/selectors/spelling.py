"""Codes and usernames as they are stored, from however they were typed."""

from django.db.models import Model, Value
from django.db.models.functions import Lower

from auctions.formats.errors import FormatError
from auctions.formats.text import folded, listed
from auctions.models import Aircraft, User


def stored_code(code: str, *kinds: type[Model]) -> str:
    """The code or registration in its stored letter case. One that nothing has comes back as it is."""
    found: list[str] = []
    for kind in kinds:
        rows, name = kind._default_manager.order_by(), "code"
        if kind is Aircraft:
            rows, name = rows.filter(retired_at=None), "registration"
        found += rows.alias(key=Lower(name)).filter(key=Value(code.lower())).values_list(name, flat=True)
    if code in found or not found:
        return code
    if len(found) > 1:
        raise FormatError.at("", f"{code} is ambiguous; write one of the codes {listed(sorted(found))}")
    return found[0]


def stored_username(typed: str) -> str:
    """Twins must be typed exactly. An unknown name is folded, so that its spellings share one lockout."""
    found = [
        name for name in User.objects.values_list("username", flat=True) if folded(name) == folded(typed)
    ]
    if typed in found:
        return typed
    if len(found) == 1:
        return found[0]
    # With a space, which no username has, so that it is not taken for one of the twins.
    return f"{folded(typed)} ?" if found else folded(typed)
