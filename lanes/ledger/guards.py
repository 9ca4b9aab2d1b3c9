"""Triggers by which the database itself refuses to change or remove a sealed record."""

from typing import Any

from django.db import connections

_REFUSAL = "sealed records cannot be changed or removed"
_LEDGER = ("ledger", "ledger_record", "sequence")


def _events(vendor: str, table: str, key: str) -> dict[str, str]:
    events = {"update": f"BEFORE UPDATE ON {table}", "delete": f"BEFORE DELETE ON {table}"}
    if vendor == "postgresql":
        return events | {"truncate": f"BEFORE TRUNCATE ON {table}"}
    # INSERT OR REPLACE deletes without firing the trigger above. A key that is yet to be given is -1.
    return events | {
        "replace": f"BEFORE INSERT ON {table} WHEN NEW.{key} BETWEEN 0 AND (SELECT MAX({key}) FROM {table})"
    }


def guard(using: str, name: str, table: str, key: str = "id") -> None:
    connection = connections[using]
    if table not in connection.introspection.table_names():
        return
    with connection.cursor() as cursor:
        if is_postgresql := connection.vendor == "postgresql":
            cursor.execute(
                "CREATE OR REPLACE FUNCTION emlane_refuse() RETURNS trigger LANGUAGE plpgsql AS "
                f"$$ BEGIN RAISE EXCEPTION '{_REFUSAL}' USING ERRCODE = 'integrity_constraint_violation'; END $$"
            )
        for what, event in _events(connection.vendor, table, key).items():
            if not is_postgresql:
                refusal = f"SELECT RAISE(ABORT, '{_REFUSAL}')"
                cursor.execute(f"CREATE TRIGGER IF NOT EXISTS {name}_no_{what} {event} BEGIN {refusal}; END")
            elif f"{name}_no_{what}" not in _triggers(using):  # making one waits for every writer
                cursor.execute(f"CREATE OR REPLACE TRIGGER {name}_no_{what} {event} EXECUTE FUNCTION emlane_refuse()")


def _triggers(using: str) -> set[str]:
    with connections[using].cursor() as cursor:
        if connections[using].vendor == "postgresql":
            cursor.execute("SELECT tgname FROM pg_trigger WHERE tgenabled IN ('O', 'A')")
        else:
            cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        return {name for (name,) in cursor.fetchall()}


def lacking(using: str, name: str, table: str, key: str = "id") -> list[str]:
    wanted = {f"{name}_no_{what}" for what in _events(connections[using].vendor, table, key)}
    return sorted(wanted - _triggers(using))


def install_guards(using: str = "default", **_signal: Any) -> None:
    guard(using, *_LEDGER)


def missing_guards() -> list[str]:
    return lacking("default", *_LEDGER)
