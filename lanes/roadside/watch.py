"""In the web process: notices files in each device's folder, and starts the process that does the heavy work."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

from django.conf import settings
from django.utils import timezone

from lanes.datafolder import FolderInUseError
from lanes.roadside.backlog import has_backlog
from lanes.roadside.imports import LOCK, waiting_imports
from lanes.roadside.models import Device, Import, inbox_of
from lanes.station.models import Station

LOOK_EVERY_S, QUIET_S, GROWING_EVERY_S, AFTER_A_CRASH_S = 2, 5, 60, 30
_EXTENSIONS = (".csv", ".tsv", ".txt", ".xls", ".xlsx")


class _Change(NamedTuple):
    stamp: str
    since_s: float  # that the file has been so
    waiting_since_s: float


class Watch:
    def __init__(self, now_s: Callable[[], float] = time.monotonic) -> None:
        self._now_s, self._looked_s, self._rests_until_s = now_s, -float(LOOK_EVERY_S), 0.0
        self._changes: dict[tuple[int, str], _Change] = {}
        self._importer: subprocess.Popen[bytes] | None = None

    def watch_roadside(self) -> None:
        if self._now_s() - self._looked_s >= LOOK_EVERY_S:
            self._looked_s = self._now_s()
            self.look()
        self._tend_importer()

    def stop(self) -> None:
        """What it was doing is taken up at the next start."""
        if self._importer:
            self._importer.terminate()
            self._importer.wait()

    def look(self) -> None:
        """A file is taken once it stops changing. Of one that never does, the whole lines are taken each minute."""
        now_s, changes = self._now_s(), {}
        for device in Device.objects.all():
            if not (files := list(_files_in(device))):
                continue
            jobs = device.imports.filter(source=Import.FOLDER)
            taken = dict(jobs.filter(is_growing=False).values_list("name", "stamp"))
            busy = set(waiting_imports().filter(device=device, source=Import.FOLDER).values_list("name", flat=True))
            for name, size_bytes, stamp in (file for file in files if taken.get(file[0]) != file[2]):
                change = self._changes.get((device.pk, name), _Change(stamp, now_s, now_s))
                change = change if change.stamp == stamp else change._replace(stamp=stamp, since_s=now_s)
                is_quiet = now_s - change.since_s >= QUIET_S
                is_due = is_quiet or (
                    now_s - change.waiting_since_s >= GROWING_EVERY_S and not name.lower().endswith(("xls", "xlsx"))
                )
                if name in busy or not is_due:
                    changes[device.pk, name] = change
                    continue
                found = {"size_bytes": size_bytes, "stamp": stamp, "is_growing": not is_quiet, "state": Import.QUEUED}
                found |= {"begun_at": timezone.now(), "language": Station.load().report_language}
                Import.objects.update_or_create(device=device, source=Import.FOLDER, name=name, defaults=found)
        self._changes = changes

    def _tend_importer(self) -> None:
        if self._importer:
            if (status := self._importer.poll()) is None:
                return
            self._importer, self._rests_until_s = None, self._now_s() + AFTER_A_CRASH_S * bool(status)
        if self._now_s() >= self._rests_until_s and (waiting_imports().exists() or has_backlog()):
            with suppress(FolderInUseError):
                settings.DATA_FOLDER.lock(LOCK).close()
                command = [sys.executable, "-P", "-m", "django", "run_imports"]
                self._importer = subprocess.Popen(command, stdin=subprocess.DEVNULL)


def _files_in(device: Device) -> Iterator[tuple[str, int, str]]:
    with suppress(OSError), os.scandir(inbox_of(device)) as entries:
        for entry in entries:
            if (
                entry.name.lower().endswith(_EXTENSIONS)
                and not entry.name.startswith((".", "~"))
                and entry.name.isprintable()
            ):
                with suppress(OSError):
                    if entry.is_file(follow_symlinks=False) and (found := entry.stat()).st_size:
                        yield entry.name, found.st_size, f"{found.st_size}:{found.st_mtime_ns}"
