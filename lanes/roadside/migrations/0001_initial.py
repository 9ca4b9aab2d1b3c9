import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("ledger", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Device",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=12, unique=True)),
                ("set_up", models.CharField(default="horizontal", max_length=12)),
                ("maker", models.CharField(blank=True, max_length=40)),
                ("model", models.CharField(blank=True, max_length=40)),
                ("serial", models.CharField(blank=True, max_length=40)),
                ("hc_gas", models.CharField(default="propane", max_length=12)),
                ("hc_to_hexane", models.FloatField(default=1)),
                ("calibration_lasts_min", models.PositiveIntegerField(default=120)),
                ("simulated", models.BooleanField(default=False)),
                ("checked_from_s", models.BigIntegerField(null=True)),
                ("moves", models.JSONField(default=list)),
                ("token_digest", models.CharField(blank=True, db_index=True, max_length=64)),
                ("answers", models.JSONField(default=dict)),
                ("calibrating_since", models.DateTimeField(null=True)),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Site",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=60)),
                ("longitude", models.FloatField(null=True)),
                ("latitude", models.FloatField(null=True)),
                ("slope_deg", models.FloatField(null=True)),
                ("first_slope_deg", models.FloatField(null=True)),
                ("lanes", models.PositiveSmallIntegerField(default=1)),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Case",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.CharField(max_length=40, unique=True)),
                ("plate", models.CharField(db_index=True, max_length=12)),
                ("plate_colour", models.CharField(max_length=12)),
                ("simulated", models.BooleanField()),
                ("state", models.CharField(db_index=True, max_length=12)),
                ("pairs", models.JSONField()),
                ("last_at", models.CharField(max_length=32)),
                ("is_lasting", models.BooleanField()),
                ("dismissed", models.JSONField()),
                ("had_notice", models.BooleanField()),
                (
                    "record",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="ledger.record"
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="StaleSpan",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("from_s", models.BigIntegerField()),
                ("to_s", models.BigIntegerField()),
                (
                    "device",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="roadside.device"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="UnsettledVehicle",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("plate", models.CharField(max_length=12)),
                ("plate_colour", models.CharField(max_length=12)),
                ("simulated", models.BooleanField()),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("plate", "plate_colour", "simulated"), name="unsettled_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="Import",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("source", models.CharField(max_length=12)),
                ("name", models.CharField(max_length=255)),
                ("size_bytes", models.BigIntegerField()),
                ("by", models.JSONField(null=True)),
                ("language", models.CharField(max_length=10)),
                ("answers", models.JSONField(default=dict)),
                ("state", models.CharField(db_index=True, max_length=12)),
                ("stamp", models.CharField(blank=True, max_length=60)),
                ("is_growing", models.BooleanField(default=False)),
                ("share_done", models.FloatField(default=0)),
                ("counts", models.JSONField(default=dict)),
                ("error", models.TextField(blank=True)),
                ("begun_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "device",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="imports", to="roadside.device"
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "indexes": [models.Index(fields=["device", "source", "name"], name="imports_by_name")],
            },
        ),
        migrations.CreateModel(
            name="LogEntry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("log", models.CharField(max_length=40)),
                ("second", models.BigIntegerField()),
                ("cells", models.TextField()),
                (
                    "record",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="ledger.record",
                    ),
                ),
            ],
            options={
                "indexes": [models.Index(fields=["log", "second"], name="log_in_time")],
            },
        ),
        migrations.CreateModel(
            name="StoredPass",
            fields=[
                ("id", models.BigIntegerField(primary_key=True, serialize=False)),
                ("second", models.BigIntegerField()),
                ("plate", models.CharField(db_index=True, max_length=12)),
                ("plate_colour", models.CharField(max_length=12)),
                ("simulated", models.BooleanField()),
                ("crowded", models.BooleanField()),
                ("outcome", models.CharField(max_length=20)),
                ("over", models.CharField(max_length=20)),
                ("cells", models.TextField()),
                (
                    "device",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="passes",
                        to="roadside.device",
                    ),
                ),
                (
                    "record",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="ledger.record",
                    ),
                ),
                (
                    "site",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="roadside.site",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["device", "second"], name="passes_in_time"),
                    models.Index(
                        condition=models.Q(("over__gt", "")), fields=["device", "second"], name="exceedances_in_time"
                    ),
                    models.Index(
                        condition=models.Q(("over__gt", "")),
                        fields=["plate", "plate_colour", "simulated"],
                        name="exceedances",
                    ),
                ],
            },
        ),
    ]
