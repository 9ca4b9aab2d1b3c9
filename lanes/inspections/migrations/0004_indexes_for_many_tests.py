from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("inspections", "0003_task_record"),
        ("ledger", "0001_initial"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="inspection",
            index=models.Index(fields=["number", "plate", "vin"], name="names_to_search"),
        ),
        migrations.AddIndex(
            model_name="inspection",
            index=models.Index(fields=["verdict", "opened_on"], name="verdicts_by_day"),
        ),
        migrations.AddIndex(
            model_name="inspection",
            index=models.Index(
                fields=["verdict", "signed_off", "simulated", "method", "record"], name="verdicts_to_count"
            ),
        ),
    ]
