from django.apps import AppConfig
from django.db.models.signals import post_migrate

from lanes.ledger.guards import install_guards


class LedgerConfig(AppConfig):
    name = "lanes.ledger"

    def ready(self) -> None:
        # After every migration, because SQLite drops a table's triggers when Django rebuilds it.
        post_migrate.connect(install_guards, sender=self)
