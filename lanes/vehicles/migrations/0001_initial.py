import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="CheckIn",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("plate", models.CharField(db_index=True, max_length=12)),
                ("plate_colour", models.CharField(max_length=12)),
                ("vin", models.CharField(db_index=True, max_length=17)),
                ("model_key", models.CharField(db_index=True, max_length=40)),
                ("vehicle", models.JSONField()),
                ("referral", models.JSONField(null=True)),
                ("took_asm", models.BooleanField(default=False)),
                ("checked_in_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("waiting", models.BooleanField(default=True)),
            ],
            options={
                "ordering": ["id"],
                "indexes": [
                    models.Index(condition=models.Q(("waiting", True)), fields=["id"], name="waiting_check_ins")
                ],
            },
        ),
    ]
