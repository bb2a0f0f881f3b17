"""The way from an empty market to its first round, and the rules that are recommended on it."""

from django.db.models import Q

from auctions.models import Change, Fee, Market, Operator, Role, Sector, User, Vertiport
from auctions.selectors.fleet.whereabouts import active_aircraft
from auctions.selectors.rounds.lookup import live_rounds

__all__ = ["book_keeping", "safeguards", "set_up"]


def safeguards(market: Market) -> dict[str, bool]:
    """Which of the recommended rules for real aircraft are on. A market opens without them."""
    return {
        "top_speed": market.top_speed is not None or market.types_required,
        "types": market.types_required,
        "vertiports": Vertiport.objects.filter(Q(chargers=False) | Q(max_size_m__isnull=False)).exists(),
        "sectors": not Sector.objects.filter(radius_km=None).exists(),
    }


def book_keeping(market: Market) -> dict[str, bool]:
    """The same for the rules on who may bid, and on being paid."""
    limits = set(Operator.objects.values_list("credit_limit", flat=True))
    return {
        "approval": market.approval_required,
        "limits": bool(limits) and None not in limits,
        "fees": set(Fee.objects.posted().values_list("kind", flat=True)) == set(Fee.Kind.values),
        "no_shows": market.no_show_minutes is not None,
        "invoices": market.invoices_monthly,
    }


def set_up(market: Market) -> dict[str, bool]:
    """Which of the steps from an empty market to its first round are done, in their order."""
    saved = Change.objects.filter(action="market changed")
    return {
        "settings": market.time_zone != "UTC" or saved.exists(),
        "vertiports": Vertiport.objects.count() > 1,
        "operators": Operator.objects.exists(),
        "aircraft": active_aircraft().exists(),
        "users": User.objects.filter(role=Role.OPERATOR).exists(),
        "round": live_rounds().exists(),
    }
