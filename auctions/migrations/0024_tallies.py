from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("auctions", "0023_rebooking"),
    ]

    operations = [
        migrations.RenameModel(old_name="Digest", new_name="Tally"),
        migrations.AlterModelOptions(name="tally", options={"verbose_name_plural": "tallies"}),
        migrations.RenameIndex(model_name="tally", new_name="tallies_by_status", old_name="digests_by_status"),
    ]
