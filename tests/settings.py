"""The site's settings, on a throw-away data folder."""

import os
import tempfile

_folder = tempfile.TemporaryDirectory(prefix="emlane-tests-")
os.environ["EMLANE_DATA"] = _folder.name
for _name in ("EMLANE_QUEUE_URL", "EMLANE_DATABASE_URL"):
    os.environ.pop(_name, None)

from lanes.site.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]

# A lane and a central server in one process: the lane on SQLite, and the server on a PostgreSQL that a fixture starts.
INSTALLED_APPS = [*INSTALLED_APPS, "lanes.central"]  # noqa: F405
DATABASES = DATABASES | {"central": {"ENGINE": "django.db.backends.postgresql", "NAME": "postgres", "USER": "emlane"}}  # noqa: F405
DATABASE_ROUTERS = ["tests.settings.CentralApart", *DATABASE_ROUTERS]  # noqa: F405


class CentralApart:
    def db_for_read(self, model, **hints):
        return "central" if model._meta.app_label == "central" else None

    db_for_write = db_for_read

    def allow_migrate(self, db, app_label, **hints):
        return None if "central" not in (db, app_label) else db == app_label
