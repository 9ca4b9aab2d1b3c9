from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate

from lanes.ledger.guards import guard

GUARDED = ("central_received", "central_file", "central_act", "central_lookup")


def install_guards(using: str = "default", **_signal: Any) -> None:
    for table in GUARDED:
        guard(using, table, table)


class CentralConfig(AppConfig):
    name = "lanes.central"

    def ready(self) -> None:
        post_migrate.connect(install_guards, sender=self)
