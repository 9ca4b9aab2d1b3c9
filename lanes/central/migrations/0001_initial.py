import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import lanes.central.models.register
import lanes.official_time


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Received",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("sequence", models.PositiveBigIntegerField()),
                ("kind", models.CharField(max_length=20)),
                ("subject", models.CharField(max_length=60)),
                ("summary", models.CharField(max_length=20)),
                ("digest", models.CharField(max_length=64)),
                ("previous", models.CharField(max_length=64)),
                ("signature", models.CharField(max_length=88)),
                ("is_rival", models.BooleanField(default=False)),
                ("received_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("body", models.TextField()),
            ],
        ),
        migrations.CreateModel(
            name="Lane",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=4)),
                ("key", models.CharField(max_length=64)),
                ("fingerprint", models.CharField(max_length=16, unique=True)),
                ("enrolled_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("enrolled_after", models.PositiveBigIntegerField()),
                ("retired_at", models.DateTimeField(null=True)),
                ("lock", models.CharField(blank=True, max_length=200)),
                ("codes_read_out", models.JSONField(default=list)),
                ("held", models.PositiveBigIntegerField(default=0)),
                ("uploaded_at_s", models.BigIntegerField(default=0)),
                ("contacted_at", models.DateTimeField(null=True)),
                ("software", models.CharField(blank=True, max_length=100)),
                ("pc_ahead_s", models.BigIntegerField(default=0)),
                ("newest_sequence", models.PositiveBigIntegerField(default=0)),
                ("revision", models.CharField(blank=True, max_length=100)),
            ],
            options={
                "ordering": ["code", "id"],
            },
        ),
        migrations.CreateModel(
            name="Mark",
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
            name="Officer",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                ("last_login", models.DateTimeField(blank=True, null=True, verbose_name="last login")),
                ("username", models.CharField(max_length=40, unique=True, verbose_name="Sign-in code")),
                ("name", models.CharField(max_length=40, verbose_name="Name")),
                ("is_active", models.BooleanField(default=True, verbose_name="May sign in")),
                ("wrong_passwords", models.PositiveIntegerField(default=0)),
                ("tried_at", models.DateTimeField(null=True)),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Repeater",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("plate", models.CharField(db_index=True, max_length=20)),
                ("plate_colour", models.CharField(max_length=20)),
                ("simulated", models.BooleanField()),
                ("pairs", models.JSONField()),
                ("last_second", models.BigIntegerField(db_index=True)),
                ("is_across_sites", models.BooleanField()),
                ("was_inspected_since", models.BooleanField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="RuleChoice",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        default=lanes.central.models.register.new_id, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("method", models.CharField(max_length=20)),
                ("rules", models.CharField(blank=True, max_length=40)),
                ("since", models.DateField()),
                ("limits", models.TextField(default="null")),
                ("limits_version", models.PositiveIntegerField(default=1)),
                ("chosen_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("chosen_by", models.CharField(max_length=40)),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Station",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=60, verbose_name="Station name")),
                ("code", models.CharField(max_length=12, unique=True, verbose_name="Station code")),
                (
                    "licence",
                    models.CharField(
                        choices=[("valid", "In force"), ("suspended", "Suspended"), ("revoked", "Revoked")],
                        default="valid",
                        max_length=12,
                        verbose_name="The station's licence",
                    ),
                ),
                ("licence_until", models.DateField(blank=True, null=True, verbose_name="Last day of the licence")),
                ("lane_password", models.CharField(blank=True, max_length=128)),
                ("parameters", models.JSONField(default=dict)),
                ("revision", models.PositiveBigIntegerField(default=0)),
            ],
            options={
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Turn",
            fields=[
                ("name", models.CharField(max_length=20, primary_key=True, serialize=False)),
                ("due_at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
        ),
        migrations.CreateModel(
            name="Unsettled",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("plate", models.CharField(max_length=20)),
            ],
        ),
        migrations.CreateModel(
            name="Authority",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(blank=True, max_length=60, verbose_name="The authority's name")),
                (
                    "public_address",
                    models.CharField(blank=True, max_length=60, verbose_name="Public address of this server"),
                ),
                ("approved_software", models.JSONField(default=list)),
                ("parameters", models.JSONField(default=dict)),
                ("revision", models.PositiveBigIntegerField(default=0)),
                ("seed", models.CharField(default=lanes.central.models.register.new_secret, max_length=64)),
                ("secret", models.CharField(default=lanes.central.models.register.new_secret, max_length=64)),
                ("telephone_secret", models.CharField(default=lanes.central.models.register.new_secret, max_length=64)),
            ],
            options={
                "constraints": [models.CheckConstraint(condition=models.Q(("id", 1)), name="one_authority")],
            },
        ),
        migrations.CreateModel(
            name="Pending",
            fields=[
                (
                    "record",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        serialize=False,
                        to="central.received",
                    ),
                ),
                ("is_roadside", models.BooleanField()),
                ("due_at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
        ),
        migrations.AddField(
            model_name="received",
            name="lane",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="records", to="central.lane"
            ),
        ),
        migrations.CreateModel(
            name="File",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("sha256", models.CharField(max_length=64)),
                ("content", models.BinaryField()),
                (
                    "lane",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="files",
                        to="central.lane",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="LogLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("log", models.CharField(max_length=60)),
                ("second", models.BigIntegerField()),
                ("cells", models.TextField()),
                (
                    "lane",
                    models.ForeignKey(
                        db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="central.lane"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="LookUp",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("asked_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("nonce", models.CharField(max_length=64)),
                ("operator", models.CharField(max_length=100)),
                ("text", models.CharField(db_index=True, max_length=100)),
                ("found", models.PositiveSmallIntegerField(null=True)),
                (
                    "lane",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="look_ups",
                        to="central.lane",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Refusal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("sequence", models.PositiveBigIntegerField()),
                ("digest", models.CharField(max_length=100)),
                ("cause", models.CharField(max_length=20)),
                ("body", models.TextField()),
                ("refused_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("is_made_good", models.BooleanField(default=False)),
                (
                    "lane",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="refusals",
                        to="central.lane",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Sighting",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("plate", models.CharField(db_index=True, max_length=20)),
                ("plate_colour", models.CharField(max_length=20)),
                ("simulated", models.BooleanField()),
                ("serial", models.BigIntegerField()),
                ("device", models.CharField(max_length=12)),
                ("site_id", models.BigIntegerField()),
                ("site", models.CharField(max_length=60)),
                ("second", models.BigIntegerField()),
                ("outcome", models.CharField(max_length=20)),
                ("over", models.CharField(max_length=20)),
                ("cells", models.TextField()),
                (
                    "lane",
                    models.ForeignKey(
                        db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="central.lane"
                    ),
                ),
                (
                    "record",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="central.received",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="SiteCase",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("plate", models.CharField(db_index=True, max_length=20)),
                ("plate_colour", models.CharField(max_length=20)),
                ("simulated", models.BooleanField()),
                ("number", models.CharField(max_length=60)),
                ("state", models.CharField(max_length=20)),
                (
                    "lane",
                    models.ForeignKey(
                        db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="central.lane"
                    ),
                ),
                (
                    "record",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="central.received",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Stale",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("device", models.CharField(max_length=12)),
                ("from_s", models.BigIntegerField()),
                ("to_s", models.BigIntegerField()),
                (
                    "lane",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="central.lane"),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("text", models.CharField(max_length=300)),
                ("last_day", models.DateField(db_index=True)),
                (
                    "station",
                    models.ForeignKey(
                        blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, to="central.station"
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.AddField(
            model_name="lane",
            name="station",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="lanes", to="central.station"
            ),
        ),
        migrations.CreateModel(
            name="Invitation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("lane_code", models.CharField(max_length=4)),
                ("name", models.CharField(max_length=64, unique=True)),
                ("secret", models.CharField(max_length=64)),
                ("expires_at", models.DateTimeField()),
                (
                    "lane",
                    models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, to="central.lane"),
                ),
                (
                    "station",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="invitations", to="central.station"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Act",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("done_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("by", models.CharField(max_length=40)),
                ("what", models.CharField(max_length=20)),
                ("about", models.CharField(blank=True, max_length=300)),
                ("changes", models.JSONField(default=dict)),
                (
                    "station",
                    models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, to="central.station"),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Account",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        default=lanes.central.models.register.new_id, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("username", models.CharField(max_length=40)),
                ("password", models.CharField(max_length=128)),
                ("name", models.CharField(max_length=40, verbose_name="Name")),
                ("badge", models.CharField(max_length=20, verbose_name="Badge number")),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("authority", "Authority"),
                            ("technician", "Service technician"),
                            ("manager", "Station manager"),
                            ("inspector", "Inspector"),
                        ],
                        max_length=20,
                        verbose_name="Role",
                    ),
                ),
                ("is_active", models.BooleanField(default=True, verbose_name="May sign in")),
                ("valid_until", models.DateField(blank=True, null=True, verbose_name="Last day of the account")),
                ("review", models.BooleanField(default=False, verbose_name="May review inspections")),
                ("approve", models.BooleanField(default=False, verbose_name="May approve inspections")),
                (
                    "station",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="accounts", to="central.station"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Wanted",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("sha256", models.CharField(max_length=64)),
                ("sequence", models.PositiveBigIntegerField()),
                (
                    "lane",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="wanted",
                        to="central.lane",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Check",
            fields=[
                (
                    "record",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="central.received",
                    ),
                ),
                ("name", models.CharField(max_length=40)),
                ("rig", models.CharField(max_length=20)),
                ("serial", models.CharField(max_length=40)),
                ("simulated", models.BooleanField()),
                ("verdict", models.CharField(max_length=20)),
                ("ended_at", models.DateTimeField(db_index=True)),
                ("errors", models.JSONField()),
                (
                    "lane",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="checks", to="central.lane"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="HeldTest",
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
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        serialize=False,
                        to="central.received",
                    ),
                ),
                (
                    "lane",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tests",
                        to="central.lane",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Flag",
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
                    "record",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="flags",
                        to="central.received",
                    ),
                ),
                (
                    "lane",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="flags", to="central.lane"
                    ),
                ),
                (
                    "other",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="central.heldtest"
                    ),
                ),
                (
                    "test",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="flags",
                        to="central.heldtest",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "abstract": False,
            },
        ),
        migrations.AddIndex(
            model_name="received",
            index=models.Index(fields=["subject", "lane"], name="central_subject"),
        ),
        migrations.AddConstraint(
            model_name="received",
            constraint=models.UniqueConstraint(fields=("lane", "sequence", "digest"), name="each_record_once"),
        ),
        migrations.AddConstraint(
            model_name="file",
            constraint=models.UniqueConstraint(fields=("lane", "sha256"), name="each_file_once"),
        ),
        migrations.AddIndex(
            model_name="logline",
            index=models.Index(fields=["lane", "log", "second"], name="central_log_lines"),
        ),
        migrations.AddIndex(
            model_name="lookup",
            index=models.Index(fields=["lane", "asked_at"], name="central_look_ups_of_a_lane"),
        ),
        migrations.AddConstraint(
            model_name="lookup",
            constraint=models.UniqueConstraint(fields=("lane", "nonce"), name="each_look_up_once"),
        ),
        migrations.AddConstraint(
            model_name="refusal",
            constraint=models.UniqueConstraint(fields=("lane", "sequence", "digest"), name="each_refusal_once"),
        ),
        migrations.AddIndex(
            model_name="sighting",
            index=models.Index(fields=["lane", "device", "second"], name="central_sightings_by_time"),
        ),
        migrations.AddIndex(
            model_name="sighting",
            index=models.Index(fields=["lane", "serial"], name="central_sightings_by_serial"),
        ),
        migrations.AddConstraint(
            model_name="sitecase",
            constraint=models.UniqueConstraint(fields=("lane", "number"), name="each_case_once"),
        ),
        migrations.AddConstraint(
            model_name="lane",
            constraint=models.UniqueConstraint(
                condition=models.Q(("retired_at", None)), fields=("station", "code"), name="one_lane"
            ),
        ),
        migrations.AddConstraint(
            model_name="account",
            constraint=models.UniqueConstraint(fields=("station", "username"), name="one_code_to_a_person"),
        ),
        migrations.AddIndex(
            model_name="wanted",
            index=models.Index(fields=["lane", "id"], name="central_wanted_in_order"),
        ),
        migrations.AddConstraint(
            model_name="wanted",
            constraint=models.UniqueConstraint(fields=("lane", "sha256"), name="each_file_wanted_once"),
        ),
        migrations.AddIndex(
            model_name="heldtest",
            index=models.Index(fields=["calibration", "opened_at"], name="central_calibration"),
        ),
        migrations.AddIndex(
            model_name="heldtest",
            index=models.Index(fields=["lane", "opened_at"], name="central_tests_of_a_lane"),
        ),
        migrations.AddIndex(
            model_name="heldtest",
            index=models.Index(fields=["opened_at"], name="central_tests_by_time"),
        ),
    ]
