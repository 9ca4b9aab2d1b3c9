"""Time is injected, so that a simulated test can run in a second."""

import select
import time
from collections.abc import Sequence
from typing import Protocol

LEAST_WAIT_S, MAX_WAIT_S = 0.002, 0.035  # the second is just longer than a stream's beat


class Clock(Protocol):
    def now_s(self) -> float:
        """Seconds on a clock that nobody can set."""

    def wait(self, ports: Sequence[int]) -> None:
        """Let a few hundredths of a second pass, or less if bytes arrive."""


class SystemClock:
    _woke_at_s = 0.0

    def now_s(self) -> float:
        return time.monotonic()

    def wait(self, ports: Sequence[int]) -> None:
        """It returns as soon as bytes come, but a babbling port cannot spin the loop."""
        if (rest_s := self._woke_at_s + LEAST_WAIT_S - time.monotonic()) > 0:
            time.sleep(rest_s)
        await_bytes(ports, MAX_WAIT_S, then_s=0)
        self._woke_at_s = time.monotonic()


def await_bytes(ports: Sequence[int], within_s: float, then_s: float = 0.002) -> None:
    poller = select.poll()
    for port in ports:
        poller.register(port, select.POLLIN)
    if poller.poll(within_s * 1000) and then_s:
        time.sleep(then_s)  # let the rest of the frame arrive, and keep a babbling port from spinning the loop
