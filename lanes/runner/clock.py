"""Time is injected, so that a simulated test can run in a second."""

import select
import time
from collections.abc import Sequence
from typing import Protocol

MAX_WAIT_S = 0.025


class Clock(Protocol):
    def now_s(self) -> float:
        """Seconds on a clock that nobody can set."""

    def wait(self, ports: Sequence[int]) -> None:
        """Let a few hundredths of a second pass, or less if bytes arrive."""


class SystemClock:
    def now_s(self) -> float:
        return time.monotonic()

    def wait(self, ports: Sequence[int]) -> None:
        await_bytes(ports, MAX_WAIT_S)


def await_bytes(ports: Sequence[int], within_s: float, then_s: float = 0.002) -> None:
    poller = select.poll()
    for port in ports:
        poller.register(port, select.POLLIN)
    if poller.poll(within_s * 1000):
        time.sleep(then_s)  # let the rest of the frame arrive, and keep a babbling port from spinning the loop
