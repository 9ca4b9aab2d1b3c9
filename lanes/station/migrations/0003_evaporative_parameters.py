import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("station", "0002_parameters_and_warm_up"),
    ]

    operations = [
        migrations.AddField(
            model_name="parameters",
            name="cycle_within_kmh",
            field=models.FloatField(
                default=2.0,
                validators=[
                    django.core.validators.MinValueValidator(0.5),
                    django.core.validators.MaxValueValidator(10),
                ],
                verbose_name="Tolerance of the driven speed (km/h)",
            ),
        ),
        migrations.AddField(
            model_name="parameters",
            name="cycle_within_s",
            field=models.FloatField(
                default=1.0,
                validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(5)],
                verbose_name="Tolerance of its timing (s)",
            ),
        ),
        migrations.AddField(
            model_name="parameters",
            name="enclosure_check_days",
            field=models.IntegerField(
                default=30,
                validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(366)],
                verbose_name="The propane check and the FID's curve last (days)",
            ),
        ),
        migrations.AddField(
            model_name="parameters",
            name="evaporative_limit_g",
            field=models.FloatField(
                default=2.0,
                validators=[
                    django.core.validators.MinValueValidator(0.05),
                    django.core.validators.MaxValueValidator(20),
                ],
                verbose_name="Limit of the total (g)",
            ),
        ),
    ]
