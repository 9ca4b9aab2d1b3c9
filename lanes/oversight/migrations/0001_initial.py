import django.db.models.deletion
from django.db import migrations, models

import lanes.official_time


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("ledger", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="OwnMark",
            fields=[
                ("value", models.BigIntegerField()),
                ("test_id", models.BigIntegerField()),
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "value", "test_id", blank=True, editable=False, primary_key=True, serialize=False
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="OwnTest",
            fields=[
                ("number", models.CharField(max_length=60)),
                ("opened_at", models.DateTimeField()),
                ("method", models.CharField(max_length=20)),
                ("verdict", models.CharField(max_length=20)),
                ("plate", models.CharField(db_index=True, max_length=20)),
                ("plate_colour", models.CharField(max_length=20)),
                ("vin", models.CharField(db_index=True, max_length=40)),
                ("simulated", models.BooleanField()),
                ("calibration", models.CharField(max_length=20)),
                ("is_retest", models.BooleanField()),
                ("profile", models.JSONField()),
                (
                    "record",
                    models.OneToOneField(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="ledger.record",
                    ),
                ),
            ],
            options={
                "abstract": False,
                "indexes": [models.Index(fields=["calibration", "opened_at"], name="oversight_calibration")],
            },
        ),
        migrations.CreateModel(
            name="OwnFlag",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=20)),
                ("key", models.CharField(max_length=120, unique=True)),
                ("raised_at", models.DateTimeField(default=lanes.official_time.now)),
                ("figures", models.JSONField()),
                ("charts", models.JSONField()),
                ("reviewed_at", models.DateTimeField(null=True)),
                ("reviewed_by", models.CharField(blank=True, max_length=40)),
                ("outcome", models.CharField(blank=True, max_length=20)),
                ("note", models.CharField(blank=True, max_length=500)),
                (
                    "other",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.CASCADE, related_name="+", to="oversight.owntest"
                    ),
                ),
                (
                    "test",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="flags", to="oversight.owntest"
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "abstract": False,
            },
        ),
    ]
