"""What a role may read."""

from django.core.exceptions import PermissionDenied

from auctions.models import User


def require_overseer(viewer: User) -> None:
    if not viewer.oversees:
        raise PermissionDenied("Only regulators and administrators see a whole round.")
