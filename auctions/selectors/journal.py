"""Notices and the log of changes."""

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet

from auctions.models import Change, Notice, Role, Round, User


def notices(viewer: User) -> QuerySet[Notice]:
    if viewer.role == Role.REGULATOR:
        return Notice.objects.none()
    return Notice.objects.filter(operator=viewer.operator_id).select_related("aircraft")


def unread_notices(viewer: User) -> QuerySet[Notice]:
    return notices(viewer).filter(pk__gt=viewer.last_notice_read)


def changes(viewer: User) -> QuerySet[Change]:
    """Until a round has closed, only the administrator may know who has filed in it."""
    if not viewer.oversees:
        raise PermissionDenied("Only regulators and administrators read the log.")
    log = Change.objects.select_related("actor")
    if viewer.is_administrator:
        return log
    sealed = [str(round) for round in Round.objects.filter(closed_at=None).only("pk")]
    return log.exclude(action__startswith="menu ", subject__in=sealed)
