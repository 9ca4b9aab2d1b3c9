"""Notices the PC's clock being set (DB11/182 C2.2.1). Set forward while the PC is off, only central sees it."""

import time
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from threading import Lock
from typing import Any

from django.conf import settings
from django.utils import timezone

from lanes import official_time
from lanes.datafolder import write_durably
from lanes.ledger.chain import append
from lanes.ledger.keys import KeyUnusableError
from lanes.ledger.models import Record

TOLERANCE = timedelta(seconds=10)
MARK_EVERY_S = 10


def uptime_s() -> float:
    """Nobody can set it, it runs on through a suspend, and NTP slews it along with the wall clock."""
    return time.clock_gettime(time.CLOCK_BOOTTIME)


def _mark() -> Path:
    return Path(settings.DATA_FOLDER.root, "clock.mark")


def _last_known_time() -> datetime | None:
    """By the PC's clock."""
    known = [record.sealed_at - official_time.offset() for record in Record.objects.reverse()[:1] if record.is_readable]
    with suppress(OSError, ValueError):
        known.append(datetime.fromisoformat(_mark().read_text(encoding="ascii")).astimezone())
    return max(known, default=None)


def clock_was_set() -> Record | None:
    """The change that nobody has yet answered for."""
    record = Record.objects.filter(subject="clock", kind="lock_out").last()
    return record if record and record.summary == "set" else None


def confirm_clock(reason: str, by: Mapping[str, Any]) -> None:
    append("lock_out", "clock", {"reason": reason, "by": by}, "cleared")


class ClockWatch:
    def __init__(self) -> None:
        self._looking, self._marked_s = Lock(), -float(MARK_EVERY_S)
        self._booted_at = timezone.now() - timedelta(seconds=uptime_s())
        last, now = _last_known_time(), timezone.now()
        self._unsealed = (now - last, True) if last and now < last - TOLERANCE else None

    def look(self) -> None:
        with self._looking:
            before_s, now, after_s = uptime_s(), timezone.now(), uptime_s()
            if after_s - before_s > 1:  # the thread was held up between the two clocks
                return
            booted_at = now - timedelta(seconds=after_s)
            if abs(booted_at - self._booted_at) > TOLERANCE:
                set_by, self._booted_at = booted_at - self._booted_at, booted_at
                self._unsealed = (set_by, False)
                if official_time.follows_central():  # whose time has not moved
                    with suppress(OSError):
                        official_time.set_offset(official_time.offset() - set_by)
            # A lane that can neither seal nor write is locked for that, and comes back here when it can.
            with suppress(KeyUnusableError, OSError):
                if self._unsealed:
                    by, across_restart = self._unsealed
                    append("lock_out", "clock", {"by_s": round(by.total_seconds()), "restart": across_restart}, "set")
                if self._unsealed or after_s - self._marked_s >= MARK_EVERY_S:
                    self._unsealed = None
                    write_durably(_mark(), now.isoformat().encode())
                    self._marked_s = after_s
