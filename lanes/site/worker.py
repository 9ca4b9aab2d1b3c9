"""The worker process. It does not fork, so WeasyPrint and its fonts are loaded once."""

import os

import django
from django.core.management import call_command


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "lanes.site.settings")
    django.setup()
    os.nice(5)  # the live feed comes first
    from reports import pdf

    pdf.warm_up()
    call_command("rqworker", "default", worker_class="rq.worker.SimpleWorker", verbosity=0, skip_checks=True)


if __name__ == "__main__":
    main()
