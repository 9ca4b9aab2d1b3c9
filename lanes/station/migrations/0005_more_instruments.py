import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("station", "0004_enrolment"),
    ]

    operations = [
        migrations.AddField(
            model_name="enrolment",
            name="clock_compared_in",
            field=models.CharField(blank=True, max_length=40),
        ),
        migrations.AddField(
            model_name="enrolment",
            name="is_disowned",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="station",
            name="doubtful_commands",
            field=models.JSONField(blank=True, default=list, verbose_name="Doubtful commands"),
        ),
        migrations.AddField(
            model_name="station",
            name="weather_baud",
            field=models.IntegerField(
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
        migrations.AddField(
            model_name="station",
            name="weather_decimals",
            field=models.IntegerField(
                choices=[(1, "0.1"), (2, "0.01")], default=1, verbose_name="Step of temperature and humidity"
            ),
        ),
        migrations.AddField(
            model_name="station",
            name="weather_entered_kpa",
            field=models.FloatField(
                blank=True,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(80),
                    django.core.validators.MaxValueValidator(110),
                ],
                verbose_name="Or the season's pressure (kPa)",
            ),
        ),
        migrations.AddField(
            model_name="station",
            name="weather_humidity_at",
            field=models.IntegerField(
                default=2,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(65535),
                ],
                verbose_name="Humidity's register",
            ),
        ),
        migrations.AddField(
            model_name="station",
            name="weather_pressure_at",
            field=models.IntegerField(
                blank=True,
                default=0,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(65535),
                ],
                verbose_name="Pressure's register, if it has one",
            ),
        ),
        migrations.AddField(
            model_name="station",
            name="weather_pressure_decimals",
            field=models.IntegerField(
                choices=[(1, "0.1 kPa"), (2, "0.01 kPa")], default=2, verbose_name="Step of pressure"
            ),
        ),
        migrations.AddField(
            model_name="station",
            name="weather_table",
            field=models.CharField(
                choices=[("input", "Input (function 04)"), ("holding", "Holding (function 03)")],
                default="input",
                max_length=10,
                verbose_name="Registers",
            ),
        ),
        migrations.AddField(
            model_name="station",
            name="weather_temperature_at",
            field=models.IntegerField(
                default=1,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(65535),
                ],
                verbose_name="Temperature's register",
            ),
        ),
        migrations.AddField(
            model_name="station",
            name="weather_unit",
            field=models.IntegerField(
                default=1,
                validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(247)],
                verbose_name="Unit address",
            ),
        ),
    ]
