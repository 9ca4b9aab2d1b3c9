"""Django settings. What differs between lanes is in the database; the environment says only where and how to run."""

import os
import sys
from pathlib import Path

from lanes import words
from lanes.datafolder import DataFolder

DATA_FOLDER = DataFolder.from_environment()
DEMO = DATA_FOLDER.demo_marker.exists()
DEMO_SPEED = float(os.environ.get("EMLANE_DEMO_SPEED", "1"))
DEMO_AUTOPILOT = os.environ.get("EMLANE_DEMO_AUTOPILOT") == "1"
DEMO_MORNING = os.environ.get("EMLANE_DEMO_MORNING") == "1"

SECRET_KEY = DATA_FOLDER.secret()
DEBUG = os.environ.get("EMLANE_DEBUG") == "1"
ALLOWED_HOSTS = os.environ.get("EMLANE_ALLOWED_HOSTS", "127.0.0.1,localhost,[::1]").split(",")

LISTENS_ON = os.environ.get("EMLANE_LISTENS_ON", "127.0.0.1")
PLAIN_HTTP = os.environ.get("EMLANE_PLAIN_HTTP") == "1"
TLS_CERTIFICATE, TLS_KEY = os.environ.get("EMLANE_TLS_CERTIFICATE", ""), os.environ.get("EMLANE_TLS_KEY", "")
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = not PLAIN_HTTP
SECURE_HSTS_SECONDS = 0 if PLAIN_HTTP else 86400
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
# `paired_only` redirects to HTTPS. Django's own redirect could not spare the kiosk on this PC.
SILENCED_SYSTEM_CHECKS = [] if PLAIN_HTTP else ["security.W008"]

INSTALLED_APPS = [
    *(["daphne"] if "runserver" in sys.argv else []),  # it is only that command, and takes a second to import
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "django_htmx",
    "django_rq",
    "lanes.accounts",
    "lanes.ledger",
    "lanes.station",
    "lanes.vehicles",
    "lanes.screens",
    "lanes.quality",
    "lanes.inspections",
    "lanes.roadside",
    "lanes.evaporative",
    "lanes.oversight",
    "lanes.uplink",
    "lanes.site",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "servestatic.middleware.ServeStaticMiddleware",
    "lanes.site.middleware.plain_cookies",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "lanes.site.middleware.chosen_language",
    "lanes.site.middleware.page_policy",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "lanes.screens.pairing.paired_only",
    "lanes.site.middleware.lane_password",
]

ROOT_URLCONF = "lanes.site.urls"
ASGI_APPLICATION = "lanes.site.asgi.application"
TEST_RUNNER = "lanes.site.test_runner.PytestRunner"

# A wheel carries templates/ and static/ inside this package; a checkout has them at its top.
_HERE = Path(__file__).resolve().parent
_ASSETS = _HERE if (_HERE / "templates").is_dir() else _HERE.parents[1]

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.i18n", "django.templatetags.static", "reports.filters"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "lanes.site.context.lane",
            ],
        },
    }
]
FORM_RENDERER = "lanes.site.context.FormRenderer"

STATIC_URL = "/static/"
STATICFILES_DIRS = [] if _ASSETS == _HERE else [_ASSETS / "static"]
# Files are served from where they are installed. Only `collectstatic` needs a root, for a proxy to serve.
STATIC_ROOT = DATA_FOLDER.root / "static" if "collectstatic" in sys.argv else None
SERVESTATIC_USE_FINDERS = True
SERVESTATIC_MAX_AGE = 0  # revalidated on each load, so an upgrade never meets an old script

DATABASES = {
    "default": {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": DATA_FOLDER.database,
        "OPTIONS": {
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
            "transaction_mode": "IMMEDIATE",
            "timeout": 10,
        },
    }
}
DATABASE_ROUTERS = ["lanes.site.routers.SkipQueueModels"]
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

QUEUE_URL = os.environ.get("EMLANE_QUEUE_URL", "")
RQ_QUEUES = {
    "default": {"URL": QUEUE_URL} if QUEUE_URL else {"UNIX_SOCKET_PATH": str(DATA_FOLDER.queue_socket), "DB": 0}
}
RQ = {"COMMIT_MODE": "auto"}
RQ_SHOW_ADMIN_LINK = False

AUTH_USER_MODEL = "accounts.User"
if DEMO:
    PASSWORD_HASHERS = ["lanes.accounts.hashers.DemoHasher"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign_in"
LOGIN_REDIRECT_URL = "home"
SESSION_COOKIE_AGE = 14 * 3600
CSRF_FAILURE_VIEW = "lanes.site.views.form_expired"
DATA_UPLOAD_MAX_MEMORY_SIZE = 1 << 20

LANGUAGE_CODE = words.CHINESE
LANGUAGES = [(words.CHINESE, "中文"), (words.ENGLISH, "English")]
LANGUAGE_COOKIE_AGE = 400 * 86400
LOCALE_PATHS = [words.LOCALE_DIR]
TIME_ZONE = os.environ.get("EMLANE_TIME_ZONE", "Asia/Shanghai")
USE_TZ = True

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "fontTools": {"level": "ERROR"},
    },
}
