"""Closures, which every signed-in user may see."""

from datetime import datetime

from django.db.models import Prefetch, QuerySet

from auctions.models import CapacityRule, Closure, Vertiport


def closures() -> QuerySet[Closure]:
    rules = CapacityRule.objects.select_related("vertiport", "sector")
    return Closure.objects.prefetch_related(
        Prefetch("rules", rules.defer(*(f"vertiport__{table}" for table in Vertiport.TABLES)))
    )


def current_closures(now: datetime) -> QuerySet[Closure]:
    """Those in force, and those to come."""
    return closures().filter(ends_at__gt=now)
