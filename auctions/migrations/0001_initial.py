import auctions.models.accounts
import auctions.models.base
import auctions.models.market
import django.contrib.auth.validators
import django.core.serializers.json
import django.core.validators
import django.db.models.deletion
import django.db.models.functions.text
import django.utils.timezone
from decimal import Decimal
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('auth', '0012_alter_user_first_name_max_length'),
    ]

    operations = [
        migrations.CreateModel(
            name='Aircraft',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('registration', models.CharField(max_length=16, validators=[django.core.validators.RegexValidator('\\A[A-Za-z0-9][A-Za-z0-9_-]*\\Z', 'Use letters, digits, hyphens and underscores, with no spaces.')])),
                ('turnaround_minutes', models.PositiveSmallIntegerField(default=5, validators=[django.core.validators.MaxValueValidator(1440)])),
                ('grounded', models.BooleanField(default=False)),
                ('joined_at', models.DateTimeField()),
                ('retired_at', models.DateTimeField(blank=True, null=True)),
            ],
            options={
                'verbose_name_plural': 'aircraft',
                'ordering': ['registration'],
            },
        ),
        migrations.CreateModel(
            name='Batch',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('number', models.PositiveSmallIntegerField()),
                ('operators', models.JSONField(default=list)),
                ('leased_until', models.DateTimeField(blank=True, null=True)),
                ('solves_done', models.PositiveIntegerField(default=0)),
                ('finished', models.BooleanField(default=False)),
                ('allocation', models.JSONField(blank=True, null=True)),
                ('counterfactuals', models.JSONField(default=dict)),
            ],
            options={
                'ordering': ['number'],
            },
        ),
        migrations.CreateModel(
            name='CapacityRule',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('arrivals', models.PositiveIntegerField(blank=True, help_text='Empty leaves it as it is.', null=True, validators=[django.core.validators.MaxValueValidator(10000)])),
                ('departures', models.PositiveIntegerField(blank=True, help_text='Empty leaves it as it is.', null=True, validators=[django.core.validators.MaxValueValidator(10000)])),
                ('stands', models.PositiveIntegerField(blank=True, help_text='Empty leaves it as it is.', null=True, validators=[django.core.validators.MaxValueValidator(10000)])),
                ('traffic', models.PositiveIntegerField(blank=True, help_text='Aircraft at a time in the sector.', null=True, validators=[django.core.validators.MaxValueValidator(10000)])),
                ('daily_from', models.TimeField(blank=True, null=True)),
                ('daily_until', models.TimeField(blank=True, null=True)),
                ('starts_at', models.DateTimeField(blank=True, null=True)),
                ('ends_at', models.DateTimeField(blank=True, db_index=True, null=True)),
                ('reason', models.CharField(max_length=120, validators=[django.core.validators.RegexValidator('[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]', 'Use one line of plain text.', inverse_match=True)])),
            ],
            options={
                'ordering': ['id'],
            },
        ),
        migrations.CreateModel(
            name='Heartbeat',
            fields=[
                ('process', models.CharField(max_length=32, primary_key=True, serialize=False)),
                ('seen_at', models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name='Round',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('status', models.CharField(choices=[('open', 'Open'), ('closed', 'Closed'), ('clearing', 'Clearing'), ('cleared', 'Cleared'), ('failed', 'Failed'), ('cancelled', 'Cancelled')], db_index=True, default='open', max_length=16)),
                ('imported', models.BooleanField(default=False)),
                ('title', models.CharField(blank=True, max_length=120)),
                ('opened_at', models.DateTimeField()),
                ('closes_at', models.DateTimeField()),
                ('closed_at', models.DateTimeField(blank=True, null=True)),
                ('deadline', models.DateTimeField()),
                ('settled_at', models.DateTimeField(blank=True, null=True)),
                ('starts_at', models.DateTimeField()),
                ('slot_minutes', models.PositiveSmallIntegerField()),
                ('slots', models.PositiveSmallIntegerField()),
                ('time_zone', models.CharField(max_length=64)),
                ('currency', models.CharField(blank=True, max_length=16)),
                ('pricing', models.CharField(choices=[('pseudo-bid', 'pseudo-bid'), ('status-quo', 'status-quo')], max_length=16)),
                ('congestion_weight', models.TextField()),
                ('weights', models.JSONField(default=dict)),
                ('congestion', models.JSONField(default=dict)),
                ('seed', models.BigIntegerField()),
                ('queued_at', models.DateTimeField(blank=True, null=True)),
                ('failure', models.TextField(blank=True)),
                ('unproven', models.BooleanField(default=False)),
                ('flights', models.PositiveIntegerField(default=0)),
                ('previous_digest', models.CharField(blank=True, max_length=64)),
                ('digest', models.CharField(blank=True, max_length=64)),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='Reservation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('purpose', models.CharField(blank=True, max_length=120)),
                ('granted_at', models.DateTimeField()),
                ('give_back_asked_at', models.DateTimeField(blank=True, null=True)),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='RollingLimit',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=80, validators=[django.core.validators.RegexValidator('[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]', 'Use one line of plain text.', inverse_match=True)])),
                ('movements', models.CharField(choices=[('arrivals', 'arrivals'), ('departures', 'departures'), ('both', 'both')], default='both', max_length=16)),
                ('window_minutes', models.PositiveSmallIntegerField(help_text='Rounded up to whole slots.', validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(1440)])),
                ('maximum', models.PositiveIntegerField(validators=[django.core.validators.MaxValueValidator(10000)])),
            ],
            options={
                'ordering': ['id'],
            },
        ),
        migrations.CreateModel(
            name='Route',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('number', models.PositiveSmallIntegerField()),
                ('bid', models.DecimalField(decimal_places=2, max_digits=10)),
                ('legs', models.JSONField()),
            ],
            options={
                'ordering': ['number'],
            },
        ),
        migrations.CreateModel(
            name='Sector',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=16, unique=True, validators=[django.core.validators.RegexValidator('\\A[A-Za-z0-9][A-Za-z0-9_-]*\\Z', 'Use letters, digits, hyphens and underscores, with no spaces.')])),
                ('name', models.CharField(max_length=80, validators=[django.core.validators.RegexValidator('[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]', 'Use one line of plain text.', inverse_match=True)])),
                ('latitude', models.FloatField(validators=[auctions.models.base.validate_finite, django.core.validators.MinValueValidator(-90), django.core.validators.MaxValueValidator(90)])),
                ('longitude', models.FloatField(validators=[auctions.models.base.validate_finite, django.core.validators.MinValueValidator(-180), django.core.validators.MaxValueValidator(180)])),
                ('traffic', models.PositiveIntegerField(blank=True, help_text='Aircraft at a time. Empty is unlimited.', null=True, validators=[django.core.validators.MaxValueValidator(10000)])),
                ('congestion', models.JSONField(blank=True, default=list, validators=[auctions.models.base.validate_table])),
            ],
            options={
                'ordering': ['name'],
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Study',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('first-come', 'First come, first served'), ('congestion', 'Value against congestion'), ('weights', 'Other weights'), ('pricing', 'The other pricing rule'), ('stand', 'One more stand'), ('pad', 'One more pad'), ('winning-bid', 'Lowest winning bid')], max_length=32)),
                ('parameters', models.JSONField(default=dict)),
                ('fingerprint', models.CharField(max_length=64)),
                ('title', models.TextField()),
                ('asked_at', models.DateTimeField()),
                ('status', models.CharField(choices=[('waiting', 'Waiting'), ('done', 'Done'), ('failed', 'Failed')], db_index=True, default='waiting', max_length=16)),
                ('queued_at', models.DateTimeField(blank=True, null=True)),
                ('leased_until', models.DateTimeField(blank=True, null=True)),
                ('attempts', models.PositiveSmallIntegerField(default=0)),
                ('solves', models.PositiveIntegerField(default=1)),
                ('solves_done', models.PositiveIntegerField(default=0)),
                ('answer', models.JSONField(blank=True, encoder=django.core.serializers.json.DjangoJSONEncoder, null=True)),
                ('failure', models.TextField(blank=True)),
            ],
            options={
                'verbose_name_plural': 'studies',
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='Vertiport',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=16, unique=True, validators=[django.core.validators.RegexValidator('\\A[A-Za-z0-9][A-Za-z0-9_-]*\\Z', 'Use letters, digits, hyphens and underscores, with no spaces.')])),
                ('name', models.CharField(max_length=80, validators=[django.core.validators.RegexValidator('[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]', 'Use one line of plain text.', inverse_match=True)])),
                ('latitude', models.FloatField(validators=[auctions.models.base.validate_finite, django.core.validators.MinValueValidator(-90), django.core.validators.MaxValueValidator(90)])),
                ('longitude', models.FloatField(validators=[auctions.models.base.validate_finite, django.core.validators.MinValueValidator(-180), django.core.validators.MaxValueValidator(180)])),
                ('arrivals', models.PositiveIntegerField(blank=True, help_text='Landings a slot. Empty is unlimited.', null=True, validators=[django.core.validators.MaxValueValidator(10000)])),
                ('departures', models.PositiveIntegerField(blank=True, help_text='Take-offs a slot. Empty is unlimited.', null=True, validators=[django.core.validators.MaxValueValidator(10000)])),
                ('stands', models.PositiveIntegerField(blank=True, help_text='Aircraft that can park. Empty is unlimited.', null=True, validators=[django.core.validators.MaxValueValidator(10000)])),
                ('arrival_congestion', models.JSONField(blank=True, default=list, validators=[auctions.models.base.validate_table])),
                ('departure_congestion', models.JSONField(blank=True, default=list, validators=[auctions.models.base.validate_table])),
                ('stand_congestion', models.JSONField(blank=True, default=list, validators=[auctions.models.base.validate_table])),
            ],
            options={
                'ordering': ['name'],
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='User',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('password', models.CharField(max_length=128, verbose_name='password')),
                ('last_login', models.DateTimeField(blank=True, null=True, verbose_name='last login')),
                ('is_superuser', models.BooleanField(default=False, help_text='Designates that this user has all permissions without explicitly assigning them.', verbose_name='superuser status')),
                ('username', models.CharField(error_messages={'unique': 'A user with that username already exists.'}, help_text='Required. 150 characters or fewer. Letters, digits and @/./+/-/_ only.', max_length=150, unique=True, validators=[django.contrib.auth.validators.UnicodeUsernameValidator()], verbose_name='username')),
                ('first_name', models.CharField(blank=True, max_length=150, verbose_name='first name')),
                ('last_name', models.CharField(blank=True, max_length=150, verbose_name='last name')),
                ('email', models.EmailField(blank=True, max_length=254, verbose_name='email address')),
                ('is_staff', models.BooleanField(default=False, help_text='Designates whether the user can log into this admin site.', verbose_name='staff status')),
                ('is_active', models.BooleanField(default=True, help_text='Designates whether this user should be treated as active. Unselect this instead of deleting accounts.', verbose_name='active')),
                ('date_joined', models.DateTimeField(default=django.utils.timezone.now, verbose_name='date joined')),
                ('role', models.CharField(choices=[('operator', 'Operator'), ('regulator', 'Regulator'), ('administrator', 'Administrator')], max_length=16)),
                ('last_notice_read', models.PositiveBigIntegerField(default=0, editable=False)),
                ('groups', models.ManyToManyField(blank=True, help_text='The groups this user belongs to. A user will get all permissions granted to each of their groups.', related_name='user_set', related_query_name='user', to='auth.group', verbose_name='groups')),
                ('user_permissions', models.ManyToManyField(blank=True, help_text='Specific permissions for this user.', related_name='user_set', related_query_name='user', to='auth.permission', verbose_name='user permissions')),
            ],
            options={
                'ordering': ['username'],
            },
            managers=[
                ('objects', auctions.models.accounts.UserManager()),
            ],
        ),
        migrations.CreateModel(
            name='ApiToken',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=80, validators=[django.core.validators.RegexValidator('[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]', 'Use one line of plain text.', inverse_match=True)])),
                ('digest', models.CharField(max_length=64, unique=True)),
                ('created_at', models.DateTimeField()),
                ('expires_at', models.DateTimeField()),
                ('revoked_at', models.DateTimeField(blank=True, null=True)),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='tokens', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='Change',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('made_at', models.DateTimeField()),
                ('action', models.CharField(db_index=True, max_length=40)),
                ('subject', models.TextField()),
                ('before', models.JSONField(default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder)),
                ('after', models.JSONField(default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder)),
                ('actor', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='Disruption',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('happened_at', models.DateTimeField()),
                ('cause', models.TextField()),
                ('policy', models.CharField(blank=True, choices=[('efficiency', 'efficiency'), ('congestion', 'congestion'), ('random', 'random')], max_length=16)),
                ('seed', models.BigIntegerField(blank=True, null=True)),
                ('actor', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='Flight',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('begins_at', models.DateTimeField(db_index=True)),
                ('arrives_at', models.DateTimeField(db_index=True)),
                ('stand_until', models.DateTimeField(blank=True, null=True)),
                ('crossings', models.JSONField(blank=True, default=list)),
                ('cancelled_at', models.DateTimeField(blank=True, null=True)),
                ('cancel_reason', models.TextField(blank=True)),
                ('aircraft', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='flights', to='auctions.aircraft')),
                ('disruption', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='flights', to='auctions.disruption')),
            ],
            options={
                'ordering': ['id'],
            },
        ),
        migrations.CreateModel(
            name='IdempotentRequest',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('key', models.CharField(max_length=128)),
                ('fingerprint', models.CharField(max_length=64)),
                ('status_code', models.PositiveSmallIntegerField(blank=True, null=True)),
                ('body', models.TextField(blank=True)),
                ('created_at', models.DateTimeField(db_index=True)),
                ('leased_until', models.DateTimeField(blank=True, null=True)),
                ('applied', models.BooleanField(default=False)),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
        ),
        migrations.CreateModel(
            name='Market',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(default='Vertiport Exchange', max_length=80, validators=[django.core.validators.RegexValidator('[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]', 'Use one line of plain text.', inverse_match=True)])),
                ('time_zone', models.CharField(default='UTC', max_length=64, validators=[auctions.models.market.validate_time_zone])),
                ('currency', models.CharField(default='USD', max_length=3, validators=[django.core.validators.RegexValidator('\\A[A-Z]{3}\\Z', 'Use a three-letter code such as USD.')])),
                ('slot_minutes', models.PositiveSmallIntegerField(choices=[(1, '1'), (2, '2'), (3, '3'), (5, '5'), (10, '10'), (15, '15'), (20, '20'), (30, '30'), (60, '60')], default=5)),
                ('horizon_slots', models.PositiveSmallIntegerField(default=24, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(500)])),
                ('cadence_slots', models.PositiveSmallIntegerField(default=1, help_text='Slots from one closing to the next.', validators=[django.core.validators.MinValueValidator(1)])),
                ('clearing_seconds', models.PositiveIntegerField(default=120, help_text='A round fails if it takes longer to clear.', validators=[django.core.validators.MinValueValidator(5), django.core.validators.MaxValueValidator(3600)])),
                ('notice_minutes', models.PositiveSmallIntegerField(default=5, help_text='The least time from the clearing deadline to the first slot. A retry must fit in it.', validators=[django.core.validators.MaxValueValidator(240)])),
                ('cruise_speed', models.PositiveSmallIntegerField(default=200, help_text='In km/h. Forms estimate flight times from it.', validators=[django.core.validators.MinValueValidator(10), django.core.validators.MaxValueValidator(1000)])),
                ('pricing', models.CharField(choices=[('pseudo-bid', 'pseudo-bid'), ('status-quo', 'status-quo')], default='pseudo-bid', max_length=16)),
                ('congestion_weight', models.DecimalField(decimal_places=4, default=Decimal('0'), max_digits=10, validators=[django.core.validators.MinValueValidator(Decimal('0'))])),
                ('weighting', models.CharField(choices=[('equal', 'Equal'), ('by-hand', 'By hand'), ('fleet-size', 'Logarithm of fleet size')], default='equal', max_length=16)),
                ('policy', models.CharField(choices=[('efficiency', 'efficiency'), ('congestion', 'congestion'), ('random', 'random')], default='efficiency', max_length=16, verbose_name='usual cancellation policy')),
                ('paused', models.BooleanField(default=True)),
                ('revision', models.PositiveBigIntegerField(default=0, editable=False)),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('id', 1)), name='one_market'), models.CheckConstraint(condition=models.Q(('congestion_weight__gte', 0)), name='market_congestion_weight')],
            },
        ),
        migrations.CreateModel(
            name='Menu',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('version', models.PositiveIntegerField()),
                ('latest', models.BooleanField(default=True)),
                ('withdrawn', models.BooleanField(default=False)),
                ('stay_value', models.DecimalField(decimal_places=2, max_digits=10)),
                ('size', models.PositiveIntegerField(default=0)),
                ('salt', models.CharField(max_length=32)),
                ('receipt', models.CharField(max_length=64, unique=True)),
                ('filed_at', models.DateTimeField()),
                ('note', models.TextField(blank=True)),
                ('aircraft', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='menus', to='auctions.aircraft')),
                ('filed_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='Operator',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('code', models.CharField(max_length=16, unique=True, validators=[django.core.validators.RegexValidator('\\A[A-Za-z0-9][A-Za-z0-9_-]*\\Z', 'Use letters, digits, hyphens and underscores, with no spaces.')])),
                ('name', models.CharField(max_length=80, validators=[django.core.validators.RegexValidator('[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]', 'Use one line of plain text.', inverse_match=True)])),
                ('weight', models.DecimalField(decimal_places=4, default=Decimal('1'), help_text="Counts while the market's weights are set by hand.", max_digits=7, validators=[django.core.validators.MinValueValidator(Decimal('0.1')), django.core.validators.MaxValueValidator(Decimal('100'))])),
            ],
            options={
                'ordering': ['name'],
                'constraints': [models.UniqueConstraint(django.db.models.functions.text.Lower('name'), name='operator_name', violation_error_message='This name is taken.'), models.CheckConstraint(condition=models.Q(('weight__gt', 0)), name='operator_weight')],
            },
        ),
        migrations.CreateModel(
            name='Notice',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('result', 'Result'), ('cancellation', 'Cancellation'), ('capacity', 'Capacity'), ('menu', 'Menu'), ('aircraft', 'Aircraft'), ('account', 'Account'), ('action', 'Action needed')], max_length=16)),
                ('text', models.TextField()),
                ('alternative', models.JSONField(blank=True, null=True)),
                ('sent_at', models.DateTimeField()),
                ('to_mail', models.BooleanField(default=False)),
                ('leased_until', models.DateTimeField(blank=True, null=True)),
                ('aircraft', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auctions.aircraft')),
                ('operator', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='notices', to='auctions.operator')),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='LedgerEntry',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('charge', 'Charge'), ('refund', 'Refund')], max_length=8)),
                ('amount', models.DecimalField(decimal_places=2, max_digits=15)),
                ('won_bids', models.DecimalField(blank=True, decimal_places=2, max_digits=15, null=True)),
                ('entered_at', models.DateTimeField()),
                ('operator', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='ledger', to='auctions.operator')),
            ],
            options={
                'verbose_name_plural': 'ledger entries',
                'ordering': ['-id'],
            },
        ),
        migrations.AddField(
            model_name='aircraft',
            name='operator',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='fleet', to='auctions.operator'),
        ),
        migrations.AddField(
            model_name='user',
            name='operator',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='users', to='auctions.operator'),
        ),
        migrations.CreateModel(
            name='Outcome',
            fields=[
                ('round', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, primary_key=True, serialize=False, to='auctions.round')),
                ('result', models.TextField()),
                ('welfare', models.FloatField()),
                ('congestion', models.FloatField()),
                ('revenue', models.DecimalField(decimal_places=2, max_digits=24)),
                ('requests', models.PositiveIntegerField()),
                ('landing_use', models.FloatField(blank=True, null=True)),
                ('stand_use', models.FloatField(blank=True, null=True)),
                ('seconds', models.FloatField()),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Snapshot',
            fields=[
                ('round', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, primary_key=True, serialize=False, to='auctions.round')),
                ('case', models.TextField()),
                ('warnings', models.JSONField(default=list)),
                ('market_revision', models.PositiveBigIntegerField()),
                ('solves', models.PositiveIntegerField()),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.AddConstraint(
            model_name='round',
            constraint=models.UniqueConstraint(condition=models.Q(('status', 'open')), fields=('status',), name='one_open_round'),
        ),
        migrations.AddConstraint(
            model_name='round',
            constraint=models.UniqueConstraint(condition=models.Q(('imported', False), ('status', 'cleared')), fields=('previous_digest',), name='one_chain'),
        ),
        migrations.AddConstraint(
            model_name='round',
            constraint=models.CheckConstraint(condition=models.Q(('imported', True), ('deadline__lte', models.F('starts_at')), _connector='OR'), name='round_clears_before_it_starts'),
        ),
        migrations.AddConstraint(
            model_name='round',
            constraint=models.CheckConstraint(condition=models.Q(('digest', ''), ('status', 'cleared'), _negated=True), name='cleared_round_has_digest'),
        ),
        migrations.AddField(
            model_name='notice',
            name='round',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auctions.round'),
        ),
        migrations.AddField(
            model_name='menu',
            name='round',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='menus', to='auctions.round'),
        ),
        migrations.AddField(
            model_name='ledgerentry',
            name='round',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='ledger', to='auctions.round'),
        ),
        migrations.AddField(
            model_name='batch',
            name='round',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='batches', to='auctions.round'),
        ),
        migrations.AddField(
            model_name='reservation',
            name='aircraft',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='reservations', to='auctions.aircraft'),
        ),
        migrations.AddField(
            model_name='reservation',
            name='round',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='reservations', to='auctions.round'),
        ),
        migrations.AddField(
            model_name='ledgerentry',
            name='reservation',
            field=models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='refund', to='auctions.reservation'),
        ),
        migrations.AddField(
            model_name='flight',
            name='reservation',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='flights', to='auctions.reservation'),
        ),
        migrations.AddField(
            model_name='route',
            name='menu',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='routes', to='auctions.menu'),
        ),
        migrations.AddField(
            model_name='reservation',
            name='route',
            field=models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='reservation', to='auctions.route'),
        ),
        migrations.AddConstraint(
            model_name='sector',
            constraint=models.UniqueConstraint(django.db.models.functions.text.Lower('name'), name='sector_name', violation_error_message='This name is taken.'),
        ),
        migrations.AddConstraint(
            model_name='sector',
            constraint=models.CheckConstraint(condition=models.Q(('latitude__range', (-90, 90)), ('longitude__range', (-180, 180))), name='sector_on_earth', violation_error_message='The latitude and longitude are not on the map.'),
        ),
        migrations.AddField(
            model_name='capacityrule',
            name='sector',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='rules', to='auctions.sector'),
        ),
        migrations.AddField(
            model_name='study',
            name='asked_by',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='study',
            name='operator',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auctions.operator'),
        ),
        migrations.AddField(
            model_name='study',
            name='round',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='studies', to='auctions.round'),
        ),
        migrations.AddConstraint(
            model_name='vertiport',
            constraint=models.UniqueConstraint(django.db.models.functions.text.Lower('name'), name='vertiport_name', violation_error_message='This name is taken.'),
        ),
        migrations.AddConstraint(
            model_name='vertiport',
            constraint=models.CheckConstraint(condition=models.Q(('latitude__range', (-90, 90)), ('longitude__range', (-180, 180))), name='vertiport_on_earth', violation_error_message='The latitude and longitude are not on the map.'),
        ),
        migrations.AddField(
            model_name='rollinglimit',
            name='vertiports',
            field=models.ManyToManyField(related_name='limits', to='auctions.vertiport'),
        ),
        migrations.AddField(
            model_name='menu',
            name='origin',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auctions.vertiport'),
        ),
        migrations.AddField(
            model_name='flight',
            name='destination',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auctions.vertiport'),
        ),
        migrations.AddField(
            model_name='flight',
            name='diverted_from',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auctions.vertiport'),
        ),
        migrations.AddField(
            model_name='flight',
            name='origin',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auctions.vertiport'),
        ),
        migrations.AddField(
            model_name='capacityrule',
            name='vertiport',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='rules', to='auctions.vertiport'),
        ),
        migrations.AddField(
            model_name='aircraft',
            name='base',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='auctions.vertiport'),
        ),
        migrations.AddConstraint(
            model_name='idempotentrequest',
            constraint=models.UniqueConstraint(fields=('user', 'key'), name='idempotency_key'),
        ),
        migrations.AddConstraint(
            model_name='user',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('operator__isnull', False), ('role', 'operator')), models.Q(('operator', None), ('role__in', ['regulator', 'administrator'])), _connector='OR'), name='user_role', violation_error_message='A user belongs to an operator exactly when the role is operator.'),
        ),
        migrations.AddIndex(
            model_name='notice',
            index=models.Index(condition=models.Q(('to_mail', True)), fields=['id'], name='notices_to_mail'),
        ),
        migrations.AddConstraint(
            model_name='batch',
            constraint=models.UniqueConstraint(fields=('round', 'number'), name='batch_number'),
        ),
        migrations.AddConstraint(
            model_name='ledgerentry',
            constraint=models.UniqueConstraint(condition=models.Q(('kind', 'charge')), fields=('round', 'operator'), name='one_charge_a_round'),
        ),
        migrations.AddConstraint(
            model_name='ledgerentry',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('kind', 'charge'), ('reservation', None), ('won_bids__isnull', False)), models.Q(('amount__lt', 0), ('kind', 'refund'), ('reservation__isnull', False), ('won_bids', None)), _connector='OR'), name='charge_or_refund'),
        ),
        migrations.AddConstraint(
            model_name='route',
            constraint=models.UniqueConstraint(fields=('menu', 'number'), name='route_number'),
        ),
        migrations.AddConstraint(
            model_name='route',
            constraint=models.CheckConstraint(condition=models.Q(('bid__range', (0, Decimal('10000000')))), name='route_bid'),
        ),
        migrations.AddIndex(
            model_name='reservation',
            index=models.Index(condition=models.Q(('give_back_asked_at__isnull', False)), fields=['give_back_asked_at'], name='give_backs'),
        ),
        migrations.AddConstraint(
            model_name='reservation',
            constraint=models.UniqueConstraint(fields=('round', 'aircraft'), name='one_grant_a_round'),
        ),
        migrations.AddConstraint(
            model_name='reservation',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('purpose', ''), ('round__isnull', False), ('route__isnull', False)), models.Q(('round', None), ('route', None), models.Q(('purpose', ''), _negated=True)), _connector='OR'), name='granted_or_priority'),
        ),
        migrations.AddConstraint(
            model_name='study',
            constraint=models.UniqueConstraint(condition=models.Q(('status', 'failed'), _negated=True), fields=('round', 'fingerprint'), name='study_asked_once'),
        ),
        migrations.AddConstraint(
            model_name='rollinglimit',
            constraint=models.CheckConstraint(condition=models.Q(('window_minutes__gte', 1)), name='limit_window'),
        ),
        migrations.AddConstraint(
            model_name='rollinglimit',
            constraint=models.UniqueConstraint(django.db.models.functions.text.Lower('name'), name='limit_name', violation_error_message='This name is taken.'),
        ),
        migrations.AddConstraint(
            model_name='menu',
            constraint=models.UniqueConstraint(fields=('round', 'aircraft', 'version'), name='menu_version'),
        ),
        migrations.AddConstraint(
            model_name='menu',
            constraint=models.UniqueConstraint(condition=models.Q(('latest', True)), fields=('round', 'aircraft'), name='one_latest_menu'),
        ),
        migrations.AddConstraint(
            model_name='menu',
            constraint=models.CheckConstraint(condition=models.Q(('stay_value__range', (0, Decimal('10000000')))), name='menu_stay_value'),
        ),
        migrations.AddIndex(
            model_name='flight',
            index=models.Index(fields=['aircraft', '-id'], name='latest_flight'),
        ),
        migrations.AddConstraint(
            model_name='flight',
            constraint=models.CheckConstraint(condition=models.Q(('arrives_at__gte', models.F('begins_at'))), name='flight_lands_after_leaving'),
        ),
        migrations.AddConstraint(
            model_name='flight',
            constraint=models.CheckConstraint(condition=models.Q(('cancelled_at', None), ('cancelled_at__lt', models.F('begins_at')), _connector='OR'), name='flight_cancelled_before_leaving'),
        ),
        migrations.AddConstraint(
            model_name='capacityrule',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('sector', None), ('traffic', None), ('vertiport__isnull', False), models.Q(('arrivals', None), ('departures', None), ('stands', None), _negated=True)), models.Q(('arrivals', None), ('departures', None), ('sector__isnull', False), ('stands', None), ('traffic__isnull', False), ('vertiport', None)), _connector='OR'), name='rule_place', violation_error_message='Give one vertiport with arrivals, departures or stands, or one sector with its traffic.'),
        ),
        migrations.AddConstraint(
            model_name='capacityrule',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('daily_from__isnull', False), ('daily_until__isnull', False), ('ends_at', None), ('starts_at', None)), models.Q(('daily_from', None), ('daily_until', None), ('ends_at__isnull', False), ('starts_at__isnull', False)), _connector='OR'), name='rule_time', violation_error_message='Give either both daily times, or a start and an end.'),
        ),
        migrations.AddConstraint(
            model_name='capacityrule',
            constraint=models.CheckConstraint(condition=models.Q(('ends_at', None), ('ends_at__gt', models.F('starts_at')), _connector='OR'), name='rule_ends_later', violation_error_message='The end must be later than the start.'),
        ),
        migrations.AddConstraint(
            model_name='aircraft',
            constraint=models.UniqueConstraint(django.db.models.functions.text.Lower('registration'), condition=models.Q(('retired_at', None)), name='aircraft_registration', violation_error_message='An aircraft in the market already has this registration.'),
        ),
    ]
