import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Screen",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key_digest", models.CharField(max_length=64, unique=True)),
                ("code", models.CharField(max_length=6)),
                ("first_seen_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("paired_at", models.DateTimeField(null=True)),
                ("name", models.CharField(blank=True, max_length=40)),
            ],
        ),
    ]
