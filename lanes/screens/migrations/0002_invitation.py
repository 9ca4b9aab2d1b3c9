from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("screens", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Invitation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key_digest", models.CharField(max_length=64, unique=True)),
                ("name", models.CharField(max_length=40)),
                ("made_at", models.DateTimeField()),
            ],
        ),
    ]
