"""The enclosure's clock. A test spans two days and any restart, so it also tells the time of day."""

import time
from collections.abc import Sequence
from datetime import datetime, tzinfo
from typing import Protocol

from lanes.runner.clock import Clock, await_bytes

MAX_WAIT_S = 0.2
FRAME_GAP_S = 0.035  # Modbus RTU wants 3.5 characters of silence, at as few as 1200 baud


class ShedClock(Clock, Protocol):
    def now(self) -> datetime:
        """In whole seconds."""

    def follow_the_wall(self) -> None:
        """Called only while no test is open, so setting the PC's clock never stretches or shortens one."""


class SteadyClock:
    def __init__(self, zone: tzinfo) -> None:
        self._zone = zone
        self.follow_the_wall()

    def now_s(self) -> float:
        return time.clock_gettime(time.CLOCK_BOOTTIME)  # it runs on through a suspend

    def now(self) -> datetime:
        return datetime.fromtimestamp(int(self._booted_s + self.now_s()), self._zone)

    def follow_the_wall(self) -> None:
        self._booted_s = time.time() - self.now_s()

    def wait(self, ports: Sequence[int]) -> None:
        await_bytes(ports, MAX_WAIT_S, FRAME_GAP_S)
