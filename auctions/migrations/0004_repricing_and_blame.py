import django.db.models.deletion
from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def keep_slots(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    """A market that exists has sold slots counted from the hour in UTC."""
    apps.get_model("auctions", "Market").objects.update(slots_from_utc=True)


class Migration(migrations.Migration):

    dependencies = [
        ('auctions', '0003_allowed_gap'),
    ]

    operations = [
        migrations.CreateModel(
            name='Repricing',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('own_doing', models.BooleanField()),
                ('kept', models.JSONField()),
                ('queued_at', models.DateTimeField()),
                ('leased_until', models.DateTimeField(blank=True, null=True)),
                ('attempts', models.PositiveSmallIntegerField(default=0)),
                ('price', models.DecimalField(blank=True, decimal_places=2, max_digits=24, null=True)),
                ('proven', models.BooleanField(blank=True, null=True)),
                ('settled_at', models.DateTimeField(blank=True, null=True)),
                ('explanation', models.TextField(blank=True)),
            ],
            options={
                'ordering': ['id'],
            },
        ),
        migrations.RemoveConstraint(
            model_name='ledgerentry',
            name='charge_or_refund',
        ),
        migrations.AddField(
            model_name='disruption',
            name='caused_by',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auctions.operator'),
        ),
        migrations.AddField(
            model_name='disruption',
            name='market_revision',
            field=models.PositiveBigIntegerField(blank=True, db_index=True, null=True),
        ),
        migrations.AddField(
            model_name='flight',
            name='own_doing',
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name='flight',
            name='stranded_by',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auctions.operator'),
        ),
        migrations.AddField(
            model_name='market',
            name='parking_checked_at',
            field=models.DateTimeField(blank=True, editable=False, null=True),
        ),
        migrations.AddField(
            model_name='market',
            name='slots_from_utc',
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.AlterField(
            model_name='ledgerentry',
            name='kind',
            field=models.CharField(choices=[('charge', 'Charge'), ('refund', 'Refund'), ('surcharge', 'Surcharge')], max_length=16),
        ),
        migrations.AddField(
            model_name='repricing',
            name='disruption',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='repricings', to='auctions.disruption'),
        ),
        migrations.AddField(
            model_name='repricing',
            name='lost',
            field=models.ManyToManyField(related_name='repricings', to='auctions.reservation'),
        ),
        migrations.AddField(
            model_name='repricing',
            name='operator',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='repricings', to='auctions.operator'),
        ),
        migrations.AddField(
            model_name='repricing',
            name='round',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='repricings', to='auctions.round'),
        ),
        migrations.AddField(
            model_name='ledgerentry',
            name='repricing',
            field=models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='entry', to='auctions.repricing'),
        ),
        migrations.AddConstraint(
            model_name='ledgerentry',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('kind', 'charge'), ('repricing', None), ('reservation', None), ('won_bids__isnull', False)), models.Q(('amount__lt', 0), ('kind', 'refund'), ('won_bids', None), models.Q(('repricing', None), ('reservation', None), _negated=True)), models.Q(('amount__gt', 0), ('kind', 'surcharge'), ('repricing__isnull', False), ('won_bids', None)), _connector='OR'), name='entry_of_its_kind'),
        ),
        migrations.AddIndex(
            model_name='repricing',
            index=models.Index(condition=models.Q(('settled_at', None)), fields=['id'], name='unsettled_repricings'),
        ),
        migrations.RunPython(keep_slots, migrations.RunPython.noop),
    ]
