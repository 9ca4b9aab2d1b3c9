import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("station", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="station",
            name="analyser_warm_up_min",
            field=models.IntegerField(
                default=30,
                validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(30)],
                verbose_name="Analyser warm-up (min)",
            ),
        ),
        migrations.AddField(
            model_name="station",
            name="dynamometer_warm_up_s",
            field=models.IntegerField(
                default=300,
                validators=[
                    django.core.validators.MinValueValidator(30),
                    django.core.validators.MaxValueValidator(1800),
                ],
                verbose_name="Dynamometer warm-up (s)",
            ),
        ),
        migrations.AddField(
            model_name="station",
            name="valve_relay",
            field=models.IntegerField(
                blank=True,
                null=True,
                validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(16)],
                verbose_name="Probe gas valve relay",
            ),
        ),
        migrations.AlterField(
            model_name="station",
            name="parasitic_25_kw",
            field=models.FloatField(
                blank=True,
                null=True,
                validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(3)],
                verbose_name="First parasitic loss at 25 km/h (kW)",
            ),
        ),
        migrations.AlterField(
            model_name="station",
            name="parasitic_40_kw",
            field=models.FloatField(
                blank=True,
                null=True,
                validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(3)],
                verbose_name="First parasitic loss at 40 km/h (kW)",
            ),
        ),
        migrations.CreateModel(
            name="Parameters",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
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
                ("licence_changed_at", models.DateTimeField(editable=False, null=True)),
                ("lane_password", models.CharField(blank=True, editable=False, max_length=128)),
                (
                    "password_tries",
                    models.IntegerField(
                        default=3,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="Wrong passwords in a row that lock",
                    ),
                ),
                (
                    "min_co_plus_co2_pct",
                    models.FloatField(
                        default=6.0,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(15),
                        ],
                        verbose_name="Least CO + CO₂ in a sample (%)",
                    ),
                ),
                (
                    "offline_tests",
                    models.IntegerField(
                        default=50,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(10000),
                        ],
                        verbose_name="Tests allowed with no link to the central server",
                    ),
                ),
                (
                    "daily_check_hours",
                    models.IntegerField(
                        default=24,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(24),
                        ],
                        verbose_name="A daily check lasts (h)",
                    ),
                ),
                (
                    "calibration_days",
                    models.IntegerField(
                        default=7,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(31),
                        ],
                        verbose_name="Motorcycles: the low-gas check lasts (days)",
                    ),
                ),
                (
                    "five_point_months",
                    models.IntegerField(
                        default=6,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(6),
                        ],
                        verbose_name="Cars: the five-point check lasts (months)",
                    ),
                ),
                (
                    "coast_down_days",
                    models.IntegerField(
                        default=7,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(92),
                        ],
                        verbose_name="A coast-down lasts (days)",
                    ),
                ),
                (
                    "coast_down_tries",
                    models.IntegerField(
                        default=3,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="Failed coast-downs in a row that need a technician",
                    ),
                ),
                (
                    "parasitic_loss_days",
                    models.IntegerField(
                        default=365,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(366),
                        ],
                        verbose_name="A parasitic-loss curve lasts (days)",
                    ),
                ),
                (
                    "coast_40_from_kmh",
                    models.IntegerField(
                        default=50,
                        validators=[
                            django.core.validators.MinValueValidator(41),
                            django.core.validators.MaxValueValidator(60),
                        ],
                        verbose_name="For 40 km/h, from (km/h)",
                    ),
                ),
                (
                    "coast_40_to_kmh",
                    models.IntegerField(
                        default=30,
                        validators=[
                            django.core.validators.MinValueValidator(25),
                            django.core.validators.MaxValueValidator(39),
                        ],
                        verbose_name="For 40 km/h, to (km/h)",
                    ),
                ),
                (
                    "coast_25_from_kmh",
                    models.IntegerField(
                        default=35,
                        validators=[
                            django.core.validators.MinValueValidator(26),
                            django.core.validators.MaxValueValidator(40),
                        ],
                        verbose_name="For 25 km/h, from (km/h)",
                    ),
                ),
                (
                    "coast_25_to_kmh",
                    models.IntegerField(
                        default=15,
                        validators=[
                            django.core.validators.MinValueValidator(12),
                            django.core.validators.MaxValueValidator(24),
                        ],
                        verbose_name="For 25 km/h, to (km/h)",
                    ),
                ),
                (
                    "coast_lowest_kw",
                    models.FloatField(
                        default=4.0,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(25),
                        ],
                        verbose_name="Lowest random load (kW)",
                    ),
                ),
                (
                    "coast_highest_kw",
                    models.FloatField(
                        default=18.0,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(25),
                        ],
                        verbose_name="Highest random load (kW)",
                    ),
                ),
                (
                    "coast_tolerance_pct",
                    models.FloatField(
                        default=7.0,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(15),
                        ],
                        verbose_name="Tolerance of the time (%)",
                    ),
                ),
            ],
            options={
                "constraints": [models.CheckConstraint(condition=models.Q(("id", 1)), name="one_set_of_parameters")],
            },
        ),
    ]
