import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("inspections", "0002_workload_and_check_reports"),
        ("ledger", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="task",
            name="record",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="tasks", to="ledger.record"
            ),
        ),
    ]
