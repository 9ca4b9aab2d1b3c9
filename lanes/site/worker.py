"""The worker process. It does not fork, so WeasyPrint and its fonts are loaded once."""

import os

import django
from django.core.management import call_command
from rq.worker import SimpleWorker


class Worker(SimpleWorker):
    """Nothing sends it RQ's commands, and the thread that listens for them can hold up its exit for a minute."""

    def subscribe(self) -> None:
        pass

    def unsubscribe(self) -> None:
        pass


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "lanes.site.settings")
    django.setup()
    os.nice(5)  # the live feed comes first
    from reports import pdf

    pdf.warm_up()
    call_command("rqworker", "default", worker_class="lanes.site.worker.Worker", verbosity=0, skip_checks=True)


if __name__ == "__main__":
    main()
