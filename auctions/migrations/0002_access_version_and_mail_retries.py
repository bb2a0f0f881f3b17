from typing import Any

from django.db import migrations, models


def remove_invisible_characters(apps: Any, schema_editor: Any) -> None:
    """An address that has one can be sent no mail, and the form that resets a password never finds it."""
    users = apps.get_model("auctions", "User").objects
    for pk, email in users.values_list("pk", "email"):
        if not email.isprintable():
            users.filter(pk=pk).update(email="".join(filter(str.isprintable, email)))


class Migration(migrations.Migration):
    dependencies = [("auctions", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="notice",
            name="mailed_to",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AddField(
            model_name="user",
            name="access_version",
            field=models.PositiveIntegerField(default=0, editable=False),
        ),
        migrations.RunPython(remove_invisible_characters, migrations.RunPython.noop),
    ]
