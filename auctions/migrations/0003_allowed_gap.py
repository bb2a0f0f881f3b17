from decimal import Decimal

import django.core.validators
import django.db.models.deletion
from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def keep_existing_markets_exact(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    """Only a new market starts with a gap. One that has a user exists, even if its row is not yet made."""
    markets = apps.get_model("auctions", "Market").objects
    if markets.exists() or apps.get_model("auctions", "User").objects.exists():
        markets.update_or_create(pk=1, defaults={"max_gap": Decimal(0)})


class Migration(migrations.Migration):
    dependencies = [
        ("auctions", "0002_access_version_and_mail_retries"),
    ]

    operations = [
        migrations.AddField(
            model_name="market",
            name="max_gap",
            field=models.DecimalField(
                decimal_places=4,
                default=Decimal("0.02"),
                help_text="The share of the best possible welfare that a result may miss at the deadline. At 0, a round that is not proven fails.",
                max_digits=5,
                validators=[
                    django.core.validators.MinValueValidator(Decimal("0")),
                    django.core.validators.MaxValueValidator(Decimal("0.5")),
                ],
                verbose_name="allowed gap",
            ),
        ),
        migrations.AddField(
            model_name="round",
            name="gap",
            field=models.DecimalField(blank=True, decimal_places=2, max_digits=24, null=True),
        ),
        migrations.AddField(
            model_name="round",
            name="max_gap",
            field=models.DecimalField(decimal_places=4, default=Decimal("0"), max_digits=5),
        ),
        migrations.AlterField(
            model_name="market",
            name="clearing_seconds",
            field=models.PositiveIntegerField(
                default=120,
                help_text="The search for the best schedule and its charges stops after this long.",
                validators=[
                    django.core.validators.MinValueValidator(5),
                    django.core.validators.MaxValueValidator(3600),
                ],
            ),
        ),
        migrations.CreateModel(
            name="Finding",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("without", models.TextField(blank=True)),
                ("allocation", models.JSONField()),
                ("gap", models.TextField(blank=True)),
                (
                    "round",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="findings",
                        to="auctions.round",
                    ),
                ),
            ],
        ),
        migrations.RunPython(keep_existing_markets_exact, migrations.RunPython.noop),
    ]
