from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Record",
            fields=[
                ("sequence", models.PositiveBigIntegerField(primary_key=True, serialize=False)),
                ("kind", models.CharField(max_length=20)),
                ("subject", models.CharField(db_index=True, max_length=60)),
                ("summary", models.CharField(max_length=20)),
                ("digest", models.CharField(max_length=64)),
                ("signature", models.CharField(max_length=88)),
                ("body", models.TextField()),
            ],
            options={
                "ordering": ["sequence"],
            },
        ),
    ]
