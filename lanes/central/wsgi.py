"""A web process. Any number may serve one database."""

import os

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

os.environ["DJANGO_SETTINGS_MODULE"] = "lanes.central.settings"
application = get_wsgi_application()
get_resolver().check()  # loads the views now, and not under the first request
