"""The aircraft that wait for approval."""

from django.db.models import QuerySet

from auctions.models import Application, User


def applications(viewer: User) -> QuerySet[Application]:
    rows = Application.objects.select_related("operator", "base", "type")
    return rows if viewer.oversees else rows.filter(operator=viewer.operator_id)
