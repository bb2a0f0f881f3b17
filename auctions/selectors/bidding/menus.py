"""Who may see which bids. Pages and the API read menus through here alone."""

from django.db.models import Count, Q, QuerySet

from auctions.models import Menu, Round, User


def menus(viewer: User) -> QuerySet[Menu]:
    """Every version whose amounts this viewer may see: its own, or an overseer's view of closed rounds."""
    visible = (
        Q(round__closed_at__isnull=False) if viewer.oversees else Q(aircraft__operator=viewer.operator_id)
    )
    return (
        Menu.objects.filter(visible)
        .select_related("aircraft__operator", "origin", "filed_by")
        .prefetch_related("routes")
    )


def counted_menus(viewer: User, round: Round) -> QuerySet[Menu]:
    """The visible menus that count in a round."""
    return menus(viewer).filter(round=round, latest=True, withdrawn=False)


def menu_counts(viewer: User, round: Round) -> dict[str, int]:
    """How many aircraft of each operator have a menu. The administrator may know while the round is open."""
    filed = Menu.objects.filter(round=round) if viewer.is_administrator else counted_menus(viewer, round)
    rows = (
        filed.filter(latest=True, withdrawn=False)
        .values("aircraft__operator__name")
        .order_by("aircraft__operator__name")
    )
    return dict(rows.annotate(count=Count("pk")).values_list("aircraft__operator__name", "count"))


def published_receipts(round: Round) -> list[str]:
    """The receipt of every version, sorted so that it says nothing of who filed when. Empty until closing."""
    return sorted(round.menus.values_list("receipt", flat=True)) if round.closed_at else []
