"""A serial port that never blocks, and comes back by itself after its cable is pulled."""

import errno
import os
import select
import termios
from collections import deque
from enum import StrEnum
from typing import NamedTuple, Protocol

import serial

REOPEN_INTERVAL_S = 0.5
TRAFFIC_KEPT = 6000  # reads and writes: three minutes of the busiest stream
_READ_BYTES, _KEPT_OF_A_READ = 4096, 1024
_PORT_ERRORS = (OSError, ValueError, termios.error)  # pyserial's own errors are OSErrors


class Fault(StrEnum):
    NOT_SET_UP = "not_set_up"
    UNPLUGGED = "unplugged"
    NO_PERMISSION = "no_permission"
    PORT_BUSY = "port_busy"
    SILENT = "silent"
    GARBLED = "garbled"
    REFUSED = "refused"
    NO_SIGNAL = "no_signal"
    NOT_SAMPLING = "not_sampling"
    BELOW_ZERO = "below_zero"
    ALARM = "alarm"
    DOUBTFUL = "doubtful"
    BAD_SENSOR = "bad_sensor"


class Chunk(NamedTuple):
    at_s: float
    was_sent: bool
    data: bytes


class Link(Protocol):
    """What a driver needs of a port. `fault` is None while it is open."""

    @property
    def fault(self) -> Fault | None: ...

    @property
    def is_virtual(self) -> bool:
        """A pseudo-terminal or a socket has a program behind it, not an instrument."""

    def ensure_open(self, now_s: float) -> bool:
        """Try to open it if it is closed. True if this call opened it."""

    def read(self) -> bytes: ...

    def write(self, data: bytes) -> None: ...

    def fileno(self) -> int | None: ...

    def close(self) -> None: ...


def _is_virtual(address: str) -> bool:
    return "://" in address or os.path.realpath(address).startswith("/dev/pts/")


class Port:
    def __init__(self, address: str, baud: int, character: str = "8N1") -> None:
        """`character` is the data bits, the parity and the stop bits."""
        self.address, self._baud = address, baud
        self._character = int(character[0]), character[1], int(character[2])
        self.fault: Fault | None = Fault.UNPLUGGED if address else Fault.NOT_SET_UP
        self.is_virtual = _is_virtual(address)
        self._serial: serial.Serial | None = None
        self._retry_at_s = self._now_s = float("-inf")
        self.traffic: deque[Chunk] = deque(maxlen=TRAFFIC_KEPT)
        self._waiting = select.poll()  # far cheaper to ask than pyserial, and mostly nothing is

    def ensure_open(self, now_s: float) -> bool:
        self._now_s = now_s
        if self._serial or not self.address or now_s < self._retry_at_s:
            return False
        self._retry_at_s = now_s + REOPEN_INTERVAL_S
        try:
            self._serial = serial.serial_for_url(self.address, self._baud, *self._character, timeout=0, exclusive=True)
        except _PORT_ERRORS as error:
            causes = {errno.EACCES: Fault.NO_PERMISSION, errno.EAGAIN: Fault.PORT_BUSY, errno.EBUSY: Fault.PORT_BUSY}
            self.fault = causes.get(getattr(error, "errno", None) or 0, Fault.UNPLUGGED)
            return False
        self._waiting = select.poll()
        self._waiting.register(self._serial.fileno(), select.POLLIN)
        self.fault, self.is_virtual = None, _is_virtual(self.address)
        return True

    def read(self) -> bytes:
        """Reads until nothing waits: only then does the kernel hand over the bytes that it still holds."""
        data = b""
        try:
            while self._serial and self._waiting.poll(0) and (more := self._serial.read(_READ_BYTES - len(data))):
                data += more
        except _PORT_ERRORS:  # an unplugged adapter still claims to be open
            self.close()
        if data:
            self.traffic.append(Chunk(self._now_s, False, data[:_KEPT_OF_A_READ]))
        return data

    def write(self, data: bytes) -> None:
        """pyserial's own write times out if this thread is held up, and untimed it spins on a full buffer."""
        if self._serial:
            self.traffic.append(Chunk(self._now_s, True, data))
        try:
            if self._serial and os.write(self._serial.fileno(), data) < len(data):
                self.close()
        except _PORT_ERRORS:
            self.close()

    def set_baud(self, baud: int) -> None:
        """What came at the old rate is dropped."""
        self._baud = baud
        try:
            if self._serial:
                self._serial.baudrate = baud
                self._serial.reset_input_buffer()
        except _PORT_ERRORS:
            self.close()

    def fileno(self) -> int | None:
        return self._serial.fileno() if self._serial else None

    def close(self) -> None:
        port, self._serial = self._serial, None
        if port:
            self.fault = Fault.UNPLUGGED
            try:
                port.close()
            except _PORT_ERRORS:
                return
