import os
from typing import Any

from django.core.management.base import BaseCommand

from lanes.roadside.imports import work


class Command(BaseCommand):
    help = (
        "Take in the roadside files that are waiting, and judge again what is marked. `emlane serve` runs it as needed."
    )
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        os.nice(5)  # a lane's live feed comes first
        work()
