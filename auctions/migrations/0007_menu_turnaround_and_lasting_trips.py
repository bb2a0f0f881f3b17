import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('auctions', '0006_trips_and_timetables'),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name='flight',
            name='trip_granted_once',
        ),
        migrations.AddField(
            model_name='menu',
            name='turnaround_minutes',
            field=models.PositiveSmallIntegerField(blank=True, null=True),
        ),
        migrations.AlterField(
            model_name='timetable',
            name='aircraft_type',
            field=models.ForeignKey(blank=True, help_text='Empty is any.', null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='auctions.aircrafttype'),
        ),
        migrations.AlterField(
            model_name='trip',
            name='aircraft_type',
            field=models.ForeignKey(blank=True, help_text='Empty is any.', null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='auctions.aircrafttype'),
        ),
        migrations.AddConstraint(
            model_name='flight',
            constraint=models.UniqueConstraint(condition=models.Q(('cancelled_at', None), models.Q(('part', 'empty'), _negated=True)), fields=('trip', 'part'), name='trip_granted_once'),
        ),
    ]
