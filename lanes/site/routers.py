from typing import Any


class SkipQueueModels:
    """django-rq declares a model that has no table, which would stop `dumpdata`."""

    def allow_migrate(self, db: str, app_label: str, **hints: Any) -> bool | None:
        return False if app_label == "django_rq" else None
