from typing import Any

from django.core.management.base import BaseCommand, CommandError

from lanes.inspections.jobs import run_task
from lanes.inspections.models import outstanding_tasks


class Command(BaseCommand):
    help = "Render and print what is outstanding, in this process. For use with runserver, which starts no worker."

    def handle(self, *args: Any, **options: Any) -> None:
        last_id = 0
        while task := outstanding_tasks().filter(id__gt=last_id).first():
            run_task(last_id := task.pk)
        if failed := [f"{task}: {task.error}" for task in outstanding_tasks().exclude(error="")]:
            raise CommandError("\n".join(failed))
