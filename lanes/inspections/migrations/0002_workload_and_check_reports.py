import json
from typing import Any

import django.db.models.deletion
from django.db import migrations, models

from lanes.inspections.workload import workload_of


def index_workload(apps: Any, _schema_editor: Any) -> None:
    inspections = apps.get_model("inspections", "Inspection").objects
    for pk, body in inspections.exclude(record=None).values_list("pk", "record__body").iterator(chunk_size=200):
        try:
            inspections.filter(pk=pk).update(**workload_of(json.loads(body)["data"]))
        except (ValueError, KeyError, TypeError):
            continue  # a damaged record must not keep the lane from starting, and `emlane verify` names it


class Migration(migrations.Migration):
    dependencies = [
        ("inspections", "0001_initial"),
        ("quality", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="inspection",
            name="driver",
            field=models.CharField(default="", max_length=60),
        ),
        migrations.AddField(
            model_name="inspection",
            name="inspector_name",
            field=models.CharField(default="", max_length=40),
        ),
        migrations.AddField(
            model_name="inspection",
            name="retries",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="task",
            name="run",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="tasks", to="quality.checkrun"
            ),
        ),
        migrations.AlterField(
            model_name="task",
            name="inspection",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="tasks",
                to="inspections.inspection",
            ),
        ),
        migrations.RunPython(index_workload, migrations.RunPython.noop),
    ]
