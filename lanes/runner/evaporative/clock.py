"""The enclosure's clock. A test spans two days and any restart, so it also tells the time of day."""

import time
from collections.abc import Callable, Sequence
from datetime import datetime, tzinfo
from typing import Protocol

from lanes.runner.clock import Clock, await_bytes

MAX_WAIT_S = 0.2
SET_BACK_S = 10
FRAME_GAP_S = 0.035  # Modbus RTU wants 3.5 characters of silence, at as few as 1200 baud


class ShedClock(Clock, Protocol):
    def now(self) -> datetime:
        """In whole seconds."""

    def follow_the_wall(self) -> None:
        """Called only while no test is open, so setting the PC's clock never stretches or shortens one."""

    def catch_up_with(self, moment: datetime) -> bool:
        """Run on from an open test's last entry. True if the PC's clock was found set back, which hides the outage."""


class SteadyClock:
    def __init__(self, zone: tzinfo, wall_s: Callable[[], float] | None = None) -> None:
        self._zone, self._wall_s = zone, wall_s or time.time
        self.follow_the_wall()

    def now_s(self) -> float:
        return time.clock_gettime(time.CLOCK_BOOTTIME)  # it runs on through a suspend

    def now(self) -> datetime:
        if self._is_ahead and self._wall_s() >= self._booted_s + self.now_s():  # it has been put right
            self.follow_the_wall()
        return datetime.fromtimestamp(int(self._booted_s + self.now_s()), self._zone)

    def follow_the_wall(self) -> None:
        self._booted_s, self._is_ahead = self._wall_s() - self.now_s(), False

    def catch_up_with(self, moment: datetime) -> bool:
        if (behind_s := moment.timestamp() - self._booted_s - self.now_s()) > 0:
            self._booted_s, self._is_ahead = self._booted_s + behind_s, True
        return moment.timestamp() - self._wall_s() > SET_BACK_S

    def wait(self, ports: Sequence[int]) -> None:
        await_bytes(ports, MAX_WAIT_S, FRAME_GAP_S)
