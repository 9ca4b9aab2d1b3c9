"""The central server's settings. It loads a lane's apps for their rules and forms, and makes none of their tables."""

import os
from copy import deepcopy
from typing import Any

from lanes.site import settings as lane
from lanes.site.settings import *  # noqa: F403

INSTALLED_APPS = [*lane.INSTALLED_APPS, "lanes.central"]
ROOT_URLCONF = "lanes.central.urls"
MIDDLEWARE = [name for name in lane.MIDDLEWARE if not name.endswith(("paired_only", "lane_password"))]
MIDDLEWARE[MIDDLEWARE.index("servestatic.middleware.ServeStaticMiddleware")] = "lanes.central.static_files.static_files"
MIDDLEWARE.insert(MIDDLEWARE.index("lanes.site.middleware.page_policy"), "lanes.central.gate.gate")

TEMPLATES: list[Any] = deepcopy(lane.TEMPLATES)  # type: ignore[no-redef]
TEMPLATES[0]["OPTIONS"]["context_processors"][-1] = "lanes.central.views.common.central"  # type: ignore[index]


def _postgresql(url: str) -> dict[str, Any]:
    from psycopg.conninfo import conninfo_to_dict

    options: dict[str, Any] = {"connect_timeout": 10} | conninfo_to_dict(url)
    return {"ENGINE": "django.db.backends.postgresql", "NAME": options.pop("dbname", "emlane"), "OPTIONS": options}


DATABASE_URL = os.environ.get("EMLANE_DATABASE_URL", "")
_EMBEDDED = lane.DATABASES["default"] | {"NAME": lane.DATA_FOLDER.central_database}
_KEPT_OPEN = {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}
DATABASES = {"default": (_postgresql(DATABASE_URL) if DATABASE_URL else _EMBEDDED) | _KEPT_OPEN}
DATABASE_ROUTERS = ["lanes.central.routers.OnlyCentralTables"]
RQ_QUEUES = {"central": lane.RQ_QUEUES["default"]}
CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache", "OPTIONS": {"MAX_ENTRIES": 20_000}}}

# It is kept in the database, so that every machine has the same. `emlane central` hands it to its processes.
SECRET_KEY = os.environ.get("EMLANE_CENTRAL_SECRET") or lane.SECRET_KEY
AUTHENTICATION_BACKENDS = ["lanes.central.officers.OfficerBackend"]
LOGIN_URL = LOGOUT_REDIRECT_URL = "central_sign_in"
LOGIN_REDIRECT_URL = "central_home"
SESSION_COOKIE_NAME, CSRF_COOKIE_NAME = "central_session", "central_csrftoken"  # a lane may share the host's name
# The rest of the authority's domain is not this server's to decide.
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = False
SILENCED_SYSTEM_CHECKS = ["security.W005", "security.W008", "security.W021"]
DATA_UPLOAD_MAX_MEMORY_SIZE = 64 << 20  # the gate holds each route to its own limit
