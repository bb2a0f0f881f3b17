from django.db import migrations

import auctions.models.flights


class Migration(migrations.Migration):
    dependencies = [("auctions", "0016_copy_granted_times")]

    operations = [
        migrations.AlterField("flight", name, auctions.models.flights.FirstValue(blank=True, db_index=True))
        for name in ("granted_begins_at", "granted_arrives_at")
    ]
