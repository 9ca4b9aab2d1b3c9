from typing import Any


class OnlyCentralTables:
    def allow_migrate(self, db: str, app_label: str, **hints: Any) -> bool:
        return app_label in ("central", "sessions")
