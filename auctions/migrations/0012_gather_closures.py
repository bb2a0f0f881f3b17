"""Overrides that closed places for the same reason and times become one closure."""

from typing import Any

from django.db import migrations
from django.db.models import Q


def gather(apps: Any, schema_editor: Any) -> None:
    closing = apps.get_model("auctions", "CapacityRule").objects.filter(
        Q(traffic=0) | Q(arrivals=0, departures=0), starts_at__isnull=False, closure=None
    )
    for terms in list(closing.order_by("starts_at").values("reason", "starts_at", "ends_at").distinct()):
        closure = apps.get_model("auctions", "Closure").objects.create(**terms)
        closing.filter(**terms).update(closure=closure)


class Migration(migrations.Migration):
    dependencies = [("auctions", "0011_closures_and_weekday_patterns")]
    operations = [migrations.RunPython(gather, migrations.RunPython.noop)]
