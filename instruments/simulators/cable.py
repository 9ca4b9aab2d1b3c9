"""The instrument's end of a serial cable: a pseudo-terminal that can be silenced, garbled or pulled out."""

import os
import tty
from contextlib import suppress
from pathlib import Path
from random import Random

_READ_BYTES = 4096


class Cable:
    def __init__(self, path: Path, random: Random) -> None:
        """`path` stays the same when the cable is plugged in again, as a /dev/serial/by-id link does."""
        self.path, self._random = path, random
        self.silent = self.babbling = False
        self._ends: tuple[int, int] | None = None
        self.plug_in()

    def plug_in(self) -> None:
        if self._ends:
            return
        self._ends = instrument_end, host_end = os.openpty()
        tty.setraw(host_end)
        os.set_blocking(instrument_end, False)
        self.path.symlink_to(os.ttyname(host_end))

    def unplug(self) -> None:
        ends, self._ends = self._ends, None
        self.path.unlink(missing_ok=True)
        for end in ends or ():
            os.close(end)

    def receive(self) -> bytes:
        """All that was written, so that a seed repeats exactly: one read can get ahead of the kernel's second write."""
        data = b""
        with suppress(BlockingIOError):
            while self._ends and (more := os.read(self._ends[0], _READ_BYTES - len(data))):
                data += more
        return data

    def send(self, data: bytes) -> None:
        if self.babbling:
            data = self._random.randbytes(len(data) + 7)
        if self._ends and not self.silent:
            with suppress(BlockingIOError):  # nobody is reading, and a real line keeps nothing either
                os.write(self._ends[0], data)
