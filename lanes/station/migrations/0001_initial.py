import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Station",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=60, verbose_name="Station name")),
                (
                    "code",
                    models.CharField(
                        max_length=12,
                        validators=[
                            django.core.validators.RegexValidator("^[A-Za-z0-9]+\\Z", "Use only letters and digits.")
                        ],
                        verbose_name="Station code",
                    ),
                ),
                (
                    "lane_code",
                    models.CharField(
                        default="01",
                        max_length=4,
                        validators=[
                            django.core.validators.RegexValidator("^[A-Za-z0-9]+\\Z", "Use only letters and digits.")
                        ],
                        verbose_name="Lane number",
                    ),
                ),
                (
                    "equipment_certificate",
                    models.CharField(blank=True, max_length=40, verbose_name="Equipment certification code"),
                ),
                ("equipment_name", models.CharField(blank=True, max_length=40, verbose_name="Equipment name")),
                ("equipment_model", models.CharField(blank=True, max_length=40, verbose_name="Equipment model")),
                ("equipment_maker", models.CharField(blank=True, max_length=40, verbose_name="Equipment maker")),
                ("dynamometer_serial", models.CharField(blank=True, max_length=20, verbose_name="Dynamometer number")),
                ("analyser_serial", models.CharField(blank=True, max_length=20, verbose_name="Analyser number")),
                ("analyser_model", models.CharField(default="mqw50a", max_length=30, verbose_name="Exhaust analyser")),
                (
                    "analyser_port",
                    models.CharField(
                        blank=True,
                        max_length=200,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^(/[!-~]+|socket://(127\\.0\\.0\\.1|localhost):\\d{1,5})\\Z",
                                "Give a device path, such as /dev/ttyUSB0.",
                            )
                        ],
                        verbose_name="Analyser port",
                    ),
                ),
                (
                    "dynamometer_model",
                    models.CharField(default="xincheng", max_length=30, verbose_name="Chassis dynamometer"),
                ),
                (
                    "dynamometer_port",
                    models.CharField(
                        blank=True,
                        max_length=200,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^(/[!-~]+|socket://(127\\.0\\.0\\.1|localhost):\\d{1,5})\\Z",
                                "Give a device path, such as /dev/ttyUSB0.",
                            )
                        ],
                        verbose_name="Dynamometer port",
                    ),
                ),
                ("tachometer_model", models.CharField(default="rpm5300", max_length=30, verbose_name="Tachometer")),
                (
                    "tachometer_port",
                    models.CharField(
                        blank=True,
                        max_length=200,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^(/[!-~]+|socket://(127\\.0\\.0\\.1|localhost):\\d{1,5})\\Z",
                                "Give a device path, such as /dev/ttyUSB0.",
                            )
                        ],
                        verbose_name="Tachometer port",
                    ),
                ),
                ("weather_model", models.CharField(default="wxt", max_length=30, verbose_name="Weather station")),
                (
                    "weather_port",
                    models.CharField(
                        blank=True,
                        max_length=200,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^(/[!-~]+|socket://(127\\.0\\.0\\.1|localhost):\\d{1,5})\\Z",
                                "Give a device path, such as /dev/ttyUSB0.",
                            )
                        ],
                        verbose_name="Weather station port",
                    ),
                ),
                ("obd_model", models.CharField(default="elm327", max_length=30, verbose_name="OBD adapter")),
                (
                    "obd_port",
                    models.CharField(
                        blank=True,
                        max_length=200,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^(/[!-~]+|socket://(127\\.0\\.0\\.1|localhost):\\d{1,5})\\Z",
                                "Give a device path, such as /dev/ttyUSB0.",
                            )
                        ],
                        verbose_name="OBD adapter port, if there is one",
                    ),
                ),
                (
                    "rig",
                    models.CharField(
                        choices=[("car", "Cars"), ("motorcycle", "Motorcycles and mopeds")],
                        default="car",
                        max_length=12,
                        verbose_name="This lane tests",
                    ),
                ),
                ("roller_mm", models.IntegerField(default=218, verbose_name="Roller diameter (mm)")),
                ("inertia_kg", models.IntegerField(default=900, verbose_name="Base inertia (kg)")),
                (
                    "parasitic_25_kw",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(3),
                        ],
                        verbose_name="Parasitic loss at 25 km/h (kW)",
                    ),
                ),
                (
                    "parasitic_40_kw",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(3),
                        ],
                        verbose_name="Parasitic loss at 40 km/h (kW)",
                    ),
                ),
                (
                    "analyser_delay_s",
                    models.IntegerField(
                        default=8,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(15),
                        ],
                        verbose_name="Analyser response time (s)",
                    ),
                ),
                (
                    "fan_relay",
                    models.IntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(16),
                        ],
                        verbose_name="Cooling fan relay",
                    ),
                ),
                (
                    "brake_input",
                    models.IntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(3),
                        ],
                        verbose_name="Brake switch input",
                    ),
                ),
                (
                    "tyre_reference_a",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-10),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="A, on 218 mm rollers",
                    ),
                ),
                (
                    "tyre_reference_b",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-10),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="B, on 218 mm rollers",
                    ),
                ),
                (
                    "tyre_reference_c",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-10),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="C, on 218 mm rollers",
                    ),
                ),
                (
                    "tyre_lane_a",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-10),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="A, on this lane",
                    ),
                ),
                (
                    "tyre_lane_b",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-10),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="B, on this lane",
                    ),
                ),
                (
                    "tyre_lane_c",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(-10),
                            django.core.validators.MaxValueValidator(10),
                        ],
                        verbose_name="C, on this lane",
                    ),
                ),
                (
                    "printer",
                    models.CharField(
                        blank=True,
                        max_length=100,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^\\w[\\w.@-]*\\Z", "Give the printer's name in CUPS, as lpstat -p lists it."
                            )
                        ],
                        verbose_name="Printer",
                    ),
                ),
                (
                    "report_language",
                    models.CharField(
                        choices=[("zh-hans", "中文"), ("en", "English")],
                        default="zh-hans",
                        max_length=10,
                        verbose_name="Report language",
                    ),
                ),
                ("report_trace", models.BooleanField(default=False, verbose_name="Add a page with the plotted trace")),
            ],
            options={
                "constraints": [models.CheckConstraint(condition=models.Q(("id", 1)), name="one_station")],
            },
        ),
    ]
