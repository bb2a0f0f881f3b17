from typing import Any

from django.db import migrations
from django.db.models import F


def copy(apps: Any, schema_editor: Any) -> None:
    flights = apps.get_model("auctions", "Flight").objects.using(schema_editor.connection.alias)
    flights.update(granted_begins_at=F("begins_at"), granted_arrives_at=F("arrives_at"))


class Migration(migrations.Migration):
    dependencies = [("auctions", "0015_actual_times")]

    operations = [migrations.RunPython(copy, migrations.RunPython.noop)]
