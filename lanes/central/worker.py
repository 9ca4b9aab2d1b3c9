"""A worker process. Any number may serve one queue."""

import os

import django
from django.core.management import call_command

if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "lanes.central.settings"
    django.setup()
    call_command("rqworker", "central", worker_class="lanes.site.worker.Worker", verbosity=0, skip_checks=True)
