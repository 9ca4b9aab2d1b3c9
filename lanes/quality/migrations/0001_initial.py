import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("ledger", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="CheckRun",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.CharField(max_length=40, unique=True)),
                ("name", models.CharField(max_length=30)),
                ("family", models.CharField(max_length=20)),
                ("rig", models.CharField(max_length=12)),
                ("serial", models.CharField(blank=True, max_length=20)),
                ("simulated", models.BooleanField()),
                ("operator_id", models.BigIntegerField(null=True)),
                ("operator_name", models.CharField(max_length=40)),
                ("ended_at", models.DateTimeField(db_index=True, null=True)),
                ("verdict", models.CharField(blank=True, max_length=20)),
                ("adjusted", models.BooleanField(default=False)),
                ("figures", models.JSONField(default=dict)),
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
            name="CheckEntry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField()),
                ("body", models.TextField()),
                ("signature", models.CharField(max_length=88)),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="entries", to="quality.checkrun"
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
            },
        ),
        migrations.AddIndex(
            model_name="checkrun",
            index=models.Index(fields=["rig", "simulated", "name", "serial", "verdict"], name="standing"),
        ),
        migrations.AddConstraint(
            model_name="checkentry",
            constraint=models.UniqueConstraint(fields=("run", "position"), name="one_check_entry_in_each_place"),
        ),
    ]
