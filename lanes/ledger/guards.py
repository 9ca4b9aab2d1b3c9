"""Triggers by which the database itself refuses to change or remove a sealed record."""

from typing import Any

from django.db import connections

_TABLE = "ledger_record"
_GUARDS = {
    "ledger_no_update": f"BEFORE UPDATE ON {_TABLE}",
    "ledger_no_delete": f"BEFORE DELETE ON {_TABLE}",
    # INSERT OR REPLACE deletes without firing the trigger above.
    "ledger_no_replace": f"BEFORE INSERT ON {_TABLE} WHEN NEW.sequence <= (SELECT MAX(sequence) FROM {_TABLE})",
}


def install_guards(using: str = "default", **_signal: Any) -> None:
    connection = connections[using]
    if _TABLE not in connection.introspection.table_names():
        return
    with connection.cursor() as cursor:
        for name, event in _GUARDS.items():
            refusal = "SELECT RAISE(ABORT, 'sealed records cannot be changed or removed')"
            cursor.execute(f"CREATE TRIGGER IF NOT EXISTS {name} {event} BEGIN {refusal}; END")


def missing_guards() -> list[str]:
    with connections["default"].cursor() as cursor:
        cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        return sorted(_GUARDS.keys() - {name for (name,) in cursor.fetchall()})
