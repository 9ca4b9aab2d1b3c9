import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("ledger", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Inspection",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.CharField(max_length=40, unique=True)),
                ("opened_on", models.DateField(db_index=True)),
                ("opened_at", models.CharField(max_length=32)),
                ("plate", models.CharField(db_index=True, max_length=12)),
                ("vin", models.CharField(db_index=True, max_length=17)),
                ("method", models.CharField(max_length=20)),
                ("first_number", models.CharField(blank=True, db_index=True, max_length=40)),
                ("inspector_id", models.BigIntegerField(null=True)),
                ("simulated", models.BooleanField()),
                ("verdict", models.CharField(blank=True, db_index=True, max_length=20)),
                ("signed_off", models.CharField(blank=True, max_length=20)),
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
            name="Entry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveIntegerField()),
                ("body", models.TextField()),
                ("signature", models.CharField(max_length=88)),
                (
                    "inspection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="entries", to="inspections.inspection"
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
            },
        ),
        migrations.CreateModel(
            name="Task",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kind", models.CharField(max_length=20)),
                ("options", models.JSONField()),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("due_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("claimed_until", models.DateTimeField(null=True)),
                ("done_at", models.DateTimeField(null=True)),
                ("failures", models.PositiveIntegerField(default=0)),
                ("error", models.TextField(blank=True)),
                (
                    "inspection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="tasks", to="inspections.inspection"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddConstraint(
            model_name="inspection",
            constraint=models.UniqueConstraint(
                condition=models.Q(("verdict", "")), fields=("verdict",), name="one_open_inspection"
            ),
        ),
        migrations.AddConstraint(
            model_name="entry",
            constraint=models.UniqueConstraint(fields=("inspection", "position"), name="one_entry_in_each_place"),
        ),
        migrations.AddIndex(
            model_name="task",
            index=models.Index(condition=models.Q(("done_at", None)), fields=["due_at"], name="outstanding_tasks"),
        ),
    ]
