"""Indexes for searching. A migration that remakes the table of inspections must add these triggers again."""

from typing import Any

from django.db import migrations, models

_ADD = "INSERT INTO inspections_names (rowid, number, plate, vin) VALUES (new.id, new.number, new.plate, new.vin);"
_REMOVE = (
    "INSERT INTO inspections_names (inspections_names, rowid, number, plate, vin) "
    "VALUES ('delete', old.id, old.number, old.plate, old.vin);"
)
_TRIGGERS = {
    "names_added": ("INSERT", _ADD),
    "names_changed": ("UPDATE OF number, plate, vin", _REMOVE + _ADD),
    "names_removed": ("DELETE", _REMOVE),
}


def add_index(_apps: Any, editor: Any) -> None:
    if editor.connection.vendor == "sqlite":  # a central server has its own tables
        editor.execute(
            "CREATE VIRTUAL TABLE inspections_names USING fts5"
            "(number, plate, vin, content=inspections_inspection, content_rowid=id, tokenize=trigram)"
        )
        editor.execute("INSERT INTO inspections_names (inspections_names) VALUES ('rebuild')")
        for name, (event, action) in _TRIGGERS.items():
            editor.execute(f"CREATE TRIGGER {name} AFTER {event} ON inspections_inspection BEGIN {action} END")


def remove_index(_apps: Any, editor: Any) -> None:
    if editor.connection.vendor == "sqlite":
        for name in _TRIGGERS:
            editor.execute(f"DROP TRIGGER IF EXISTS {name}")
        editor.execute("DROP TABLE inspections_names")


class Migration(migrations.Migration):
    dependencies = [("inspections", "0004_indexes_for_many_tests")]
    operations = [
        migrations.AddIndex("inspection", models.Index(fields=["method", "id", "record"], name="methods_to_export")),
        migrations.RunPython(add_index, remove_index),
    ]
