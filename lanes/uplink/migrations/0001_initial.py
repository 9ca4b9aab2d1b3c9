from django.db import migrations, models

import lanes.official_time


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Refused",
            fields=[
                ("sequence", models.PositiveBigIntegerField(primary_key=True, serialize=False)),
                ("subject", models.CharField(max_length=60)),
                ("cause", models.CharField(max_length=40)),
                ("refused_at", models.DateTimeField(default=lanes.official_time.now)),
            ],
            options={
                "ordering": ["-sequence"],
            },
        ),
    ]
