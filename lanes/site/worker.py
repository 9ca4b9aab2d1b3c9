"""The worker process. It does not fork, so WeasyPrint and its fonts are loaded once."""

import ctypes
import gc
import os
from typing import Any

import django
from django.core.management import call_command
from rq.worker import SimpleWorker


class Worker(SimpleWorker):
    """Nothing sends it RQ's commands, and the thread that listens for them can hold up its exit for a minute."""

    def subscribe(self) -> None:
        pass

    def unsubscribe(self) -> None:
        pass


class LaneWorker(Worker):
    def execute_job(self, *args: Any, **kwargs: Any) -> None:
        """A report leaves 50 MB behind, most of it copies of the Chinese font."""
        super().execute_job(*args, **kwargs)
        gc.collect()
        if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):  # only glibc has it
            trim(0)


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "lanes.site.settings")
    django.setup()
    os.nice(5)  # the live feed comes first
    from reports import pdf

    pdf.warm_up()
    gc.collect()
    gc.freeze()  # or each collection during a report would walk all that is loaded
    call_command("rqworker", "default", worker_class="lanes.site.worker.LaneWorker", verbosity=0, skip_checks=True)


if __name__ == "__main__":
    main()
