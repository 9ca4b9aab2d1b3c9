"""In the web process: notices files in each device's folder, and starts the process that does the heavy work."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from django.conf import settings

from lanes import official_time
from lanes.datafolder import FolderInUseError
from lanes.roadside.backlog import has_backlog
from lanes.roadside.imports import LOCK, waiting_imports
from lanes.roadside.models import Device, Import, inbox_of
from lanes.station.models import Station

LOOK_EVERY_S, QUIET_S, GROWING_EVERY_S, AFTER_A_CRASH_S = 2, 5, 60, 30
FINISHED_S = 600  # after this, a last line with no line end is taken too
_WORKBOOKS = (".xls", ".xlsx")
_EXTENSIONS, _OF_A_JOB = (".csv", ".tsv", ".txt", *_WORKBOOKS), ("device", "name", "stamp", "state", "is_growing")


class _Change(NamedTuple):
    stamp: str
    since_s: float  # that the file has been so
    taken_s: float  # when it was last taken, or first seen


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
        """A file is taken once it stops changing, and each minute if it never does."""
        now_s, changes = self._now_s(), {}
        for device in Device.objects.all():
            if not (files := list(_files_in(device))):
                continue
            jobs = {job.name: job for job in device.imports.filter(source=Import.FOLDER).only(*_OF_A_JOB)}
            for name, size_bytes, stamp in files:
                job = jobs.get(name)
                if job and job.stamp == stamp and not job.is_growing:
                    continue
                change = self._changes.get((device.pk, name), _Change(stamp, now_s, now_s))
                change = change if change.stamp == stamp else change._replace(stamp=stamp, since_s=now_s)
                if _is_due(name, job, change, now_s):
                    change, quiet_s = change._replace(taken_s=now_s), now_s - change.since_s
                    is_whole = quiet_s >= FINISHED_S or (quiet_s >= QUIET_S and _ends_whole(inbox_of(device) / name))
                    found = {
                        "size_bytes": size_bytes,
                        "stamp": stamp,
                        "is_growing": not is_whole,
                        "state": Import.QUEUED,
                    }
                    found |= {"begun_at": official_time.now(), "language": Station.load().report_language}
                    Import.objects.update_or_create(device=device, source=Import.FOLDER, name=name, defaults=found)
                    if is_whole:
                        continue
                changes[device.pk, name] = change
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


def _is_due(name: str, job: Import | None, change: _Change, now_s: float) -> bool:
    if job and job.state in (Import.QUEUED, Import.RUNNING):
        return False
    if job and job.stamp == change.stamp:  # all but its last line is in
        return now_s - change.since_s >= FINISHED_S
    is_text = not name.lower().endswith(_WORKBOOKS)
    return now_s - change.since_s >= QUIET_S or (is_text and now_s - change.taken_s >= GROWING_EVERY_S)


def _ends_whole(path: Path) -> bool:
    """A device that writes through a buffer can stop in the middle of a number, but a time shows when it is cut."""
    with suppress(OSError), path.open("rb") as file:
        file.seek(max(path.stat().st_size - 8000, 0))
        *_earlier, before, last = [b"", *re.split(rb"[\r\n]+", file.read().replace(b"\0", b""))]
        shapes = {re.sub(rb"\d", b"0", line[-10:]) for line in (before, last)}
        is_like_the_last_time = len(shapes) == 1 and b"0:00:00" in shapes.pop()
        return not last or is_like_the_last_time or path.name.lower().endswith(_WORKBOOKS)
    return False
