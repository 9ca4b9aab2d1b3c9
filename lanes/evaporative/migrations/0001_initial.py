import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import lanes.evaporative.models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("ledger", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Enclosure",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("enclosure_serial", models.CharField(max_length=20, verbose_name="Enclosure's serial number")),
                (
                    "controller_port",
                    models.CharField(
                        max_length=200, validators=[lanes.evaporative.models.validate_port], verbose_name="Port"
                    ),
                ),
                (
                    "framing",
                    models.CharField(
                        choices=[("rtu", "Modbus RTU"), ("tcp", "Modbus TCP")],
                        default="rtu",
                        max_length=3,
                        verbose_name="Protocol",
                    ),
                ),
                (
                    "unit",
                    models.IntegerField(
                        default=1,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(255),
                        ],
                        verbose_name="Unit address",
                    ),
                ),
                (
                    "controller_baud",
                    models.IntegerField(
                        choices=[
                            (1200, "1200"),
                            (2400, "2400"),
                            (4800, "4800"),
                            (9600, "9600"),
                            (19200, "19200"),
                            (38400, "38400"),
                            (57600, "57600"),
                            (115200, "115200"),
                        ],
                        default=9600,
                        verbose_name="Baud rate",
                    ),
                ),
                (
                    "controller_character",
                    models.CharField(
                        choices=[("8N1", "8N1"), ("8E1", "8E1"), ("8O1", "8O1"), ("8N2", "8N2")],
                        default="8N1",
                        max_length=3,
                        verbose_name="Bits and parity",
                    ),
                ),
                (
                    "heater_w",
                    models.IntegerField(
                        default=2000,
                        validators=[
                            django.core.validators.MinValueValidator(200),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="Power of each heater (W)",
                    ),
                ),
                ("points", models.JSONField(default=dict, editable=False)),
                ("fid_serial", models.CharField(max_length=20, verbose_name="FID's serial number")),
                ("fid_model", models.CharField(max_length=40, verbose_name="FID's make and model")),
                (
                    "fid_port",
                    models.CharField(
                        max_length=200, validators=[lanes.evaporative.models.validate_port], verbose_name="Port"
                    ),
                ),
                (
                    "fid_baud",
                    models.IntegerField(
                        choices=[
                            (1200, "1200"),
                            (2400, "2400"),
                            (4800, "4800"),
                            (9600, "9600"),
                            (19200, "19200"),
                            (38400, "38400"),
                            (57600, "57600"),
                            (115200, "115200"),
                        ],
                        default=9600,
                        verbose_name="Baud rate",
                    ),
                ),
                (
                    "fid_character",
                    models.CharField(
                        choices=[
                            ("8N1", "8N1"),
                            ("8E1", "8E1"),
                            ("8O1", "8O1"),
                            ("8N2", "8N2"),
                            ("7E1", "7E1"),
                            ("7O1", "7O1"),
                        ],
                        default="8N1",
                        max_length=3,
                        verbose_name="Bits and parity",
                    ),
                ),
                (
                    "fid_channel",
                    models.IntegerField(
                        default=0,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(99),
                        ],
                        verbose_name="Channel",
                    ),
                ),
                (
                    "fid_range",
                    models.IntegerField(
                        default=1,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(4),
                        ],
                        verbose_name="Range number",
                    ),
                ),
                (
                    "full_scale_ppmc",
                    models.FloatField(
                        default=300,
                        validators=[
                            django.core.validators.MinValueValidator(10),
                            django.core.validators.MaxValueValidator(30000),
                        ],
                        verbose_name="Its full scale (ppmC)",
                    ),
                ),
                (
                    "ppmc_per_unit",
                    models.IntegerField(choices=[(1, "ppmC"), (3, "ppm C₃H₈")], default=1, verbose_name="It reads in"),
                ),
                (
                    "flush_s",
                    models.IntegerField(
                        default=20,
                        validators=[
                            django.core.validators.MinValueValidator(5),
                            django.core.validators.MaxValueValidator(30),
                        ],
                        verbose_name="Time to change gas (s)",
                    ),
                ),
                (
                    "zero_code",
                    models.CharField(
                        default="SNAB",
                        max_length=4,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^S[A-Z]{3}\\Z", "Give four capital letters, the first of them S."
                            )
                        ],
                        verbose_name="Code that sets the zero",
                    ),
                ),
                (
                    "span_code",
                    models.CharField(
                        default="SPAB",
                        max_length=4,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^S[A-Z]{3}\\Z", "Give four capital letters, the first of them S."
                            )
                        ],
                        verbose_name="Code that sets the span",
                    ),
                ),
                (
                    "harmless_faults",
                    models.CharField(
                        blank=True,
                        max_length=60,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[0-9]{1,4}( [0-9]{1,4})*\\Z", "Give numbers, with a space between them."
                            )
                        ],
                        verbose_name="Fault numbers to pass over",
                    ),
                ),
                (
                    "span_ppmc",
                    models.FloatField(
                        default=240,
                        validators=[
                            django.core.validators.MinValueValidator(5),
                            django.core.validators.MaxValueValidator(30000),
                        ],
                        verbose_name="Span gas (ppmC)",
                    ),
                ),
                ("span_serial", models.CharField(max_length=40, verbose_name="Bottle's serial number")),
                ("span_last_day", models.DateField(null=True)),
            ],
            options={
                "constraints": [models.CheckConstraint(condition=models.Q(("id", 1)), name="one_enclosure")],
            },
        ),
        migrations.CreateModel(
            name="EvaporativeTest",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.CharField(max_length=40, unique=True)),
                ("plate", models.CharField(max_length=24)),
                ("vin", models.CharField(max_length=24)),
                ("simulated", models.BooleanField()),
                ("ended_at", models.CharField(blank=True, max_length=32)),
                ("verdict", models.CharField(blank=True, max_length=20)),
                ("total_g", models.FloatField(null=True)),
                (
                    "record",
                    models.OneToOneField(null=True, on_delete=django.db.models.deletion.PROTECT, to="ledger.record"),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="EvaporativeEntry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField()),
                ("body", models.TextField()),
                ("signature", models.CharField(max_length=88)),
                (
                    "test",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="evaporative.evaporativetest",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "constraints": [
                    models.UniqueConstraint(fields=("test", "position"), name="one_evaporative_entry_in_each_place")
                ],
            },
        ),
    ]
