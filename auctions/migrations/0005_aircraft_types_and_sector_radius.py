import auctions.models.base
import django.core.validators
import django.db.models.deletion
from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

FIELDS = ("code", "name", "cruise_speed", "top_speed", "range_km", "recharge_minutes", "size_m")
GENERIC = [
    ("GENERIC-M", "Generic air taxi", 240, 320, 160, 50, 14),
    ("GENERIC-L", "Generic large air taxi", 240, 320, 160, 50, 18),
    ("GENERIC-S", "Generic multicopter", 90, 120, 40, 20, 11),
]


def add_generic_types(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    model = apps.get_model("auctions", "AircraftType")
    model.objects.bulk_create(model(**dict(zip(FIELDS, row, strict=True))) for row in GENERIC)


class Migration(migrations.Migration):

    dependencies = [
        ('auctions', '0004_repricing_and_blame'),
    ]

    operations = [
        migrations.AddField(
            model_name='flight',
            name='km',
            field=models.FloatField(default=0),
        ),
        migrations.AddField(
            model_name='flight',
            name='leaves_charged',
            field=models.BooleanField(default=True),
        ),
        migrations.AddField(
            model_name='flight',
            name='passes',
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AddField(
            model_name='flight',
            name='turn',
            field=models.JSONField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name='market',
            name='top_speed',
            field=models.PositiveSmallIntegerField(blank=True, help_text='In km/h, for aircraft with no type. A faster flight is refused. Empty allows any speed.', null=True, validators=[auctions.models.base.validate_finite, django.core.validators.MinValueValidator(10), django.core.validators.MaxValueValidator(1000)]),
        ),
        migrations.AddField(
            model_name='market',
            name='types_required',
            field=models.BooleanField(default=False, help_text='An aircraft with no type is held to no range and no size.', verbose_name='aircraft need a type to bid'),
        ),
        migrations.AddField(
            model_name='sector',
            name='radius_km',
            field=models.FloatField(blank=True, help_text='In km. Every flight that passes through then holds the sector. If empty, only flights that name it do.', null=True, validators=[auctions.models.base.validate_finite, django.core.validators.MinValueValidator(0.1), django.core.validators.MaxValueValidator(500)], verbose_name='radius'),
        ),
        migrations.AddField(
            model_name='vertiport',
            name='chargers',
            field=models.BooleanField(default=True, help_text='Whether aircraft recharge here.'),
        ),
        migrations.AddField(
            model_name='vertiport',
            name='max_size_m',
            field=models.FloatField(blank=True, help_text='In metres across. Empty takes any size.', null=True, validators=[auctions.models.base.validate_finite, django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(100)], verbose_name='largest aircraft'),
        ),
        migrations.CreateModel(
            name='AircraftType',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=16, unique=True, validators=[django.core.validators.RegexValidator('\\A[A-Za-z0-9][A-Za-z0-9_-]*\\Z', 'Use letters, digits, hyphens and underscores, with no spaces.')])),
                ('name', models.CharField(max_length=80, validators=[django.core.validators.RegexValidator('[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]', 'Use one line of plain text.', inverse_match=True)])),
                ('cruise_speed', models.PositiveSmallIntegerField(help_text='In km/h. Flight times are estimated from it.', validators=[auctions.models.base.validate_finite, django.core.validators.MinValueValidator(10), django.core.validators.MaxValueValidator(1000)])),
                ('top_speed', models.PositiveSmallIntegerField(help_text='In km/h. A faster flight is refused.', validators=[auctions.models.base.validate_finite, django.core.validators.MinValueValidator(10), django.core.validators.MaxValueValidator(1000)])),
                ('range_km', models.FloatField(help_text='In km between charges, with reserves left.', validators=[auctions.models.base.validate_finite, django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(20000)], verbose_name='range')),
                ('recharge_minutes', models.PositiveSmallIntegerField(default=0, help_text='In minutes, after flying its whole range. Half the range takes half as long.', validators=[django.core.validators.MaxValueValidator(1440)], verbose_name='time to recharge')),
                ('size_m', models.FloatField(blank=True, help_text='In metres across, rotors included. Empty fits every vertiport.', null=True, validators=[auctions.models.base.validate_finite, django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(100)], verbose_name='size')),
            ],
            options={
                'ordering': ['name'],
                'constraints': [models.CheckConstraint(condition=models.Q(('cruise_speed__gt', 0), ('range_km__gt', 0), ('top_speed__gte', models.F('cruise_speed'))), name='type_can_fly')],
            },
        ),
        migrations.AddField(
            model_name='aircraft',
            name='type',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='aircraft', to='auctions.aircrafttype'),
        ),
        migrations.RunPython(add_generic_types, migrations.RunPython.noop),
    ]
