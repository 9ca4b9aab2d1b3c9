"""A test has the PC first."""

import os
import time
from collections.abc import Callable
from contextlib import suppress

from lanes.backups.database import has_test_under_way
from lanes.datafolder import DataFolder

LOOK_EVERY_S, PAUSE_S = 0.25, 1.0


def take_low_priority_beside(folder: DataFolder) -> None:
    """For work that somebody is waiting for."""
    if folder.is_running:
        os.nice(10)


def take_lowest_priority() -> None:
    os.nice(19)
    with suppress(OSError):
        os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))  # the disk's priority follows it


class BetweenTests:
    """A pace that stands still while an inspection or a check is running."""

    def __init__(
        self,
        folder: DataFolder,
        now_s: Callable[[], float] = time.monotonic,
        sleep: Callable[[float], None] = time.sleep,
    ) -> None:
        self._folder, self._now_s, self._sleep, self._look_at_s = folder, now_s, sleep, now_s()

    def __call__(self) -> None:
        if self._now_s() >= self._look_at_s:
            while has_test_under_way(self._folder.database) and self._folder.is_running:
                self._sleep(PAUSE_S)
            self._look_at_s = self._now_s() + LOOK_EVERY_S
