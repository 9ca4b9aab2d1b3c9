"""Taking in a file, ten thousand rows to a transaction. One that is cut off is simply read again."""

import csv
import gc
import hashlib
import logging
import shutil
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import DatabaseError, connection
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from lanes.evidence.errors import EvidenceError
from lanes.evidence.traffic.answers import of_the_site
from lanes.evidence.traffic.fields import PASSES, WEATHER
from lanes.evidence.traffic.reader import BadRow, GoodRow, TrafficFile
from lanes.ledger.media import MAX_VIDEO_BYTES, MediaError, store_media
from lanes.methods.roadside.passes import MEDIA, Pass
from lanes.roadside.arrivals import ADDED, CONFLICT, REPEATED, Known
from lanes.roadside.intake import next_serial, take_passes
from lanes.roadside.logs import add_calibrations, add_weather
from lanes.roadside.models import Case, Device, Import, pass_number
from lanes.roadside.rejudging import work_off_backlog
from reports.spreadsheets import inert

logger = logging.getLogger(__name__)

ROWS_AT_ONCE = 10_000
LOCK = "imports"
BAD, OPENED = "bad", "opened"
_READING_SHARE = 0.95  # the rest of the bar is for the cases


def open_file(job: Import, figures: Mapping[str, float] | None = None) -> TrafficFile:
    answers, zone = job.device.answers | job.answers, timezone.get_default_timezone()
    kept_in = job.folder / "sheets" if job.source == Import.UPLOAD else None
    slope_deg = (figures or {}).get("slope_deg", job.device.site.slope_deg if job.device.pk else None)
    file = TrafficFile(job.path, zone, answers | of_the_site(slope_deg), job.file_name, kept_in=kept_in)
    if file.needs_hexane_factor and (figures or {}).get("hc_to_hexane", job.device.hc_to_hexane) == 1:
        message = _("This file's HC is propane or butadiene. Enter the factor to hexane for %(device)s first.")
        raise EvidenceError(message % {"device": job.device.code})
    for layout in file.layouts:
        layout.sheet.is_growing = job.is_growing and not layout.sheet.title
    return file


def conflict_text(device: Device, known: Known) -> str:
    message = _("this pass is on record as %(number)s, with other values.")
    return message % {"number": pass_number(device.code, known.serial)}


def run_import(
    job: Import,
    file: TrafficFile | None = None,
    figures: Mapping[str, float] | None = None,
    on_progress: Callable[[float], None] = lambda _share: None,
) -> None:
    """`figures` go before the site's and the device's. The job is left done, failed, or waiting for an answer."""
    job.state, job.error, job.share_done = Import.RUNNING, "", 0
    job.save()
    try:
        with translation.override(job.language), _seldom_collecting():
            file = file or open_file(job)
            if file.is_understood:
                _Run(job, file, figures or {}, on_progress).read_all()
        job.state = Import.DONE if file.is_understood else Import.PREVIEW
    except (EvidenceError, OSError, DatabaseError) as error:
        job.state, job.error = Import.FAILED, str(error)
    except Exception as error:  # or it would be taken up again for ever
        logger.exception("%s could not be imported", job)
        job.state, job.error = Import.FAILED, repr(error)
    job.save()
    if job.state == Import.DONE:
        shutil.rmtree(job.folder / "sheets", ignore_errors=True)


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """Rows hold no cycles, and looking through them for some takes a fifth of the time."""
    usual = gc.get_threshold()
    gc.set_threshold(500_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


class _Run:
    def __init__(
        self, job: Import, file: TrafficFile, figures: Mapping[str, float], on_progress: Callable[[float], None]
    ) -> None:
        self._job, self._file, self._figures, self._on_progress = job, file, figures, on_progress
        self._counts: Counter[str] = Counter()
        self._own_from = next_serial()
        with job.path.open("rb") as content:
            sha256 = hashlib.file_digest(content, "sha256").hexdigest()
        name, answers = job.file_name, job.device.answers | job.answers
        self._source = {"way": job.source, "file": name, "sha256": sha256, "answers": answers, "by": job.by}
        has_media = any(name in layout.columns for layout in file.layouts for name in MEDIA)
        self._media_folder = job.path.parent.resolve() if has_media and job.source != Import.UPLOAD else None

    def read_all(self) -> None:
        job, rows, cases_before = self._job, iter(self._file), Case.objects.count()
        job.folder.mkdir(parents=True, exist_ok=True)
        with connection.cursor() as cursor:  # each helping rewrites most of the plates' index
            cursor.execute("PRAGMA cache_size = -80000")
            cursor.execute("PRAGMA wal_autocheckpoint = 40000")
        with job.bad_rows_path.open("w", encoding="utf-8-sig", newline="") as report:
            (writer := csv.writer(report)).writerow([_("Sheet"), _("Row"), _("Column"), _("Cause")])
            while chunk := list(islice(rows, ROWS_AT_ONCE)):
                bad = [row for row in chunk if isinstance(row, BadRow)]
                bad += self._take([row for row in chunk if isinstance(row, GoodRow)])
                bad.sort(key=lambda row: (row.sheet.title, row.number))
                writer.writerows(map(inert, (row.sheet.title, row.number, row.column, row.cause)) for row in bad)
                self._counts[BAD] += len(bad)
                self._report(self._file.share_read * _READING_SHARE)
        work_off_backlog()
        self._counts[OPENED] = Case.objects.count() - cases_before
        self._report(1)

    def _report(self, share: float) -> None:
        self._job.share_done, self._job.counts = share, {"kind": self._file.kind, **self._counts}
        self._job.save(update_fields=["share_done", "counts"])
        self._on_progress(share)

    def _take(self, rows: Sequence[GoodRow]) -> Iterator[BadRow]:
        device, counts = self._job.device, self._counts
        entries: list[Any] = [row.entry for row in rows]
        if self._file.kind != PASSES:
            added = (add_weather if self._file.kind == WEATHER else add_calibrations)(device, entries, self._source)
            counts.update({ADDED: added, REPEATED: len(entries) - added})
            return
        if self._media_folder:
            entries = [_with_media(one, self._media_folder) for one in entries]
        arrivals = take_passes(device, entries, self._source, self._own_from, self._figures)
        for row, (status, known) in zip(rows, arrivals, strict=True):
            if status == CONFLICT:
                yield BadRow(row.sheet, row.number, "—", conflict_text(device, known))
                continue
            counts[status] += 1


def _with_media(one: Pass, folder: Path) -> Pass:
    """A cell that names a file in `folder` brings that file in. Any other stays as it is written."""
    found: dict[str, Any] = {}
    for place in MEDIA:
        if (name := getattr(one, place)) and "://" not in name:
            with suppress(OSError, MediaError):
                path = folder / name.replace("\\", "/")
                if path.is_file() and path.resolve().is_relative_to(folder) and path.stat().st_size <= MAX_VIDEO_BYTES:
                    found[place] = store_media(path.read_bytes(), must_be_picture=place != "video")
    return one._replace(**found)


def tally(job: Import) -> list[tuple[str, int]]:
    labels = {ADDED: _("Added"), REPEATED: _("On record already"), BAD: _("Bad rows")}
    labels |= {OPENED: _("Cases opened")} if job.counts.get("kind") == PASSES else {}
    return [(label, job.counts.get(name, 0)) for name, label in labels.items()]


def bad_rows_of(job: Import, most: int) -> list[list[str]]:
    with suppress(OSError), job.bad_rows_path.open(encoding="utf-8-sig", newline="") as report:
        return list(islice(csv.reader(report), 1, most + 1))
    return []


def waiting_imports() -> Any:
    """One that is running, while nobody holds the lock, was cut off."""
    return Import.objects.filter(state__in=(Import.QUEUED, Import.RUNNING))


def work() -> None:
    """All that is waiting. Only one process does this at a time."""
    with settings.DATA_FOLDER.lock(LOCK, wait=True):
        message = _("It was cut off. What it had taken in is kept. Import the file again for the rest.")
        waiting_imports().filter(source=Import.COMMAND).update(state=Import.FAILED, error=message)
        while job := waiting_imports().last():
            run_import(job)
        work_off_backlog()
