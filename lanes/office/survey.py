"""The PC's serial ports, and the search on those that the lane does not hold."""

import os
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from threading import Lock, Thread

from serial.tools.list_ports import comports

from instruments.drivers.finder import Finder

LINKS = Path("/dev/serial")
UNWATCHED_FOR_S, ROUND_S = 10, 0.03


@dataclass(frozen=True)
class SerialPort:
    device: str
    path: str  # the name that it will still have after its cable is plugged in again
    description: str = ""
    known_by: str = ""  # its adapter's serial number, or the socket that it is in; or nothing lasting


def _link_to(device: str, folder: str) -> str | None:
    with suppress(OSError):
        return next(
            (str(link) for link in sorted((LINKS / folder).iterdir()) if os.path.realpath(link) == device), None
        )
    return None


def serial_ports() -> list[SerialPort]:
    """Cheap adapters have no serial number, or all share one, and would swap names. Those go by their socket."""
    found, ports = comports(), []
    identities = [
        (port.vid, port.pid, port.serial_number, port.location and port.location.partition(":")[2]) for port in found
    ]
    for port, identity in zip(found, identities, strict=True):
        by_id = port.serial_number and identities.count(identity) == 1 and _link_to(port.device, "by-id")
        path = by_id or _link_to(port.device, "by-path")
        usb = f"{port.vid:04x}:{port.pid:04x} {port.product or ''}".strip() if port.vid else ""
        ports.append(
            SerialPort(port.device, path or port.device, usb, "adapter" if by_id else "socket" if path else "")
        )
    return sorted(ports, key=lambda port: (not port.description, port.device))


class Survey:
    """It holds a port only while a page is looking."""

    def __init__(self, now_s: Callable[[], float] = time.monotonic) -> None:
        self._now_s, self._lock = now_s, Lock()
        self._finders: dict[str, Finder] = {}
        self._watched_at_s = 0.0
        self._thread: Thread | None = None

    def finders(self) -> dict[str, Finder]:
        with self._lock:
            self._watched_at_s = self._now_s()
            return dict(self._finders)

    def begin(self, path: str, listen_at_baud: int | None = None) -> None:
        self.end(path)
        with self._lock:
            self._finders[path], self._watched_at_s = Finder(path, listen_at_baud), self._now_s()
            if not self._thread:
                self._thread = self._start()

    def end(self, path: str) -> None:
        with self._lock:
            if finder := self._finders.pop(path, None):
                finder.close()

    def turn(self) -> bool:
        """False once there is nothing left to do."""
        with self._lock:
            while self._finders and self._now_s() - self._watched_at_s > UNWATCHED_FOR_S:
                self._finders.popitem()[1].close()
            for finder in self._finders.values():
                finder.poll(self._now_s())
            if not self._finders:
                self._thread = None
            return bool(self._finders)

    def _start(self) -> Thread:
        def run() -> None:
            while self.turn():
                time.sleep(ROUND_S)

        (thread := Thread(target=run, name="survey", daemon=True)).start()
        return thread


survey = Survey()
