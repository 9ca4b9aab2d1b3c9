"""The time that a lane stamps and judges by: the PC's, corrected to the central server's (DB11/182 D6.8).

A lane may not set its PC's clock, so it keeps the difference. That is in a file, which the worker reads too.
"""

from contextlib import suppress
from datetime import date, datetime, timedelta
from pathlib import Path

from django.conf import settings
from django.utils import timezone

from lanes.datafolder import write_durably


def _path() -> Path:
    return Path(settings.DATA_FOLDER.root, "clock.offset")


def offset() -> timedelta:
    try:
        return timedelta(seconds=int(_path().read_bytes()))
    except (OSError, ValueError, OverflowError):
        return timedelta()


def follows_central() -> bool:
    return _path().exists()


def set_offset(by: timedelta) -> None:
    write_durably(_path(), b"%d" % round(by.total_seconds()))


def now() -> datetime:
    return timezone.now() + offset()


def local_now() -> datetime:
    return timezone.localtime(now())


def today() -> date:
    return local_now().date()


def this_boot() -> bytes:
    with suppress(OSError):
        return Path("/proc/sys/kernel/random/boot_id").read_bytes()
    return b"unknown"
