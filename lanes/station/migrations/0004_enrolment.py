from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("station", "0003_evaporative_parameters"),
    ]

    operations = [
        migrations.CreateModel(
            name="Enrolment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("address", models.CharField(max_length=200)),
                ("central_key", models.CharField(max_length=200)),
                ("counted_after", models.PositiveBigIntegerField()),
                ("sent_through", models.PositiveBigIntegerField(default=0)),
                ("revision", models.CharField(blank=True, max_length=100)),
                ("directives", models.JSONField(default=dict)),
                ("accounts", models.JSONField(default=dict)),
                ("answered_at", models.DateTimeField(null=True)),
                ("trouble", models.JSONField(null=True)),
                ("first_unused_code", models.PositiveIntegerField(default=1)),
                ("is_unlocked_by_telephone", models.BooleanField(default=False)),
            ],
            options={
                "constraints": [models.CheckConstraint(condition=models.Q(("id", 1)), name="one_enrolment")],
            },
        ),
    ]
