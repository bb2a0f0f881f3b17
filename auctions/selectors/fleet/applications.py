"""The aircraft that wait for approval."""

from django.db.models import QuerySet

from auctions.models import Application, User

SHOWN = 500


def applications(viewer: User) -> QuerySet[Application]:
    rows = Application.objects.select_related("operator", "base", "type")
    return rows if viewer.oversees else rows.filter(operator=viewer.operator_id)


def first_applications(viewer: User) -> dict[str, object]:
    """As many as a page shows, and how many are waiting."""
    return {"applications": list(applications(viewer)[:SHOWN]), "waiting": applications(viewer).count()}
