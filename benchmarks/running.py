"""Running `emlane` as a user does, and timing it."""

import os
import subprocess
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import quantiles
from typing import NamedTuple

from benchmarks.served import EMLANE as EMLANE
from benchmarks.served import Browser, served, set_up


class Figure(NamedTuple):
    key: str
    value: float
    aim: float | None = None
    is_a_floor: bool = False

    def __str__(self) -> str:
        if self.aim is None:
            return f"{self.key:<28}{self.value:>10.1f}"
        is_met = self.value >= self.aim if self.is_a_floor else self.value <= self.aim
        aim = f"{'≥' if self.is_a_floor else '≤'} {self.aim:g}"
        return f"{self.key:<28}{self.value:>10.1f}   {aim}{'' if is_met else '   MISSED'}"


def run_measured(*arguments: object) -> tuple[float, float]:
    """Its seconds from start to exit, and its peak resident MB."""
    began_s, quiet = time.monotonic(), subprocess.DEVNULL
    with subprocess.Popen([*EMLANE, *map(str, arguments)], stdin=quiet, stdout=quiet, stderr=quiet) as process:
        _pid, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"emlane {arguments} ended with status {status}")
    return time.monotonic() - began_s, usage.ru_maxrss * 1024 / 1e6


@contextmanager
def signed_in_as_manager(data: Path) -> Iterator[Callable[[str], str]]:
    """Sets the folder up as a station, serves it on loopback, and gives a function that fetches a page."""
    set_up(data)
    with served("serve", data) as server:
        yield Browser(server.address).sign_in().get


def p95_ms(fetch: Callable[[str], str], pages: Iterable[tuple[str, str]]) -> float:
    """Each is a path, and a text without which it is not the page that was meant."""
    times_ms = []
    for path, expected in pages:
        began_s = time.monotonic()
        if expected not in fetch(path):
            raise RuntimeError(f"{path} does not show {expected}")
        times_ms.append(1000 * (time.monotonic() - began_s))
    return quantiles(times_ms, n=20)[-1]
