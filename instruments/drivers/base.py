"""The manners that every driver has: each frame is checked, each reading has an age, each fault has a name."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from math import exp, inf
from typing import Any, ClassVar, Generic, Self, TypeVar

from instruments.drivers.port import Fault, Link, Port
from instruments.protocols.framing import Decoder, Junk

Reading = TypeVar("Reading")

_JUNK_MEMORY_S = 2.0
_REFUSAL_SHOWN_S = 5.0


class Driver(ABC, Generic[Reading]):
    model: ClassVar[str]
    baud: ClassVar[int]
    stale_after_s: ClassVar[float]
    babble_bytes: ClassVar[int]  # junk within about two seconds that makes even good-looking frames suspect
    doubtful_commands: ClassVar[tuple[str, ...]] = ()  # each is sent only once a technician has switched it on

    @classmethod
    def on_link(cls, link: Link, options: Mapping[str, Any]) -> Self:
        driver = cls(link)
        driver.switched_on = frozenset(options.get("switched_on", ()))
        return driver

    @classmethod
    def connect(cls, address: str, options: Mapping[str, Any]) -> Self:
        return cls.on_link(Port(address, cls.baud), options)

    def __init__(self, link: Link) -> None:
        self.link = link
        self.readings_taken = 0
        self.switched_on: frozenset[str] = frozenset()
        self._decoder = self._new_decoder()
        self._now_s = 0.0
        self._latest: Reading | None = None
        self._latest_at_s = self._junk_at_s = self._refused_at_s = -inf
        self._junk_bytes = 0.0

    def poll(self, now_s: float) -> None:
        self.listen(now_s)
        if not self.link.fault:
            self._transmit()

    def overhear(self, sent: bytes) -> None:
        """When a capture is played back: what the lane asked at this point."""

    def listen(self, now_s: float) -> None:
        self._junk_bytes *= exp(min(self._now_s - now_s, 0) / _JUNK_MEMORY_S)
        self._now_s = now_s
        if self.link.ensure_open(now_s):
            self._decoder.reset()
            self._latest, self._latest_at_s = None, -inf
            self._connected()
        for event in self._decoder.feed(self.link.read()):
            if isinstance(event, Junk):
                self._reject(event.length)
            else:
                self._receive(event)

    @property
    def fault(self) -> Fault | None:
        if self.link.fault:
            return self.link.fault
        if self._junk_bytes > self.babble_bytes:
            return Fault.GARBLED
        if self._is_overdue():
            return Fault.GARBLED if self._now_s - self._junk_at_s < self.stale_after_s else Fault.SILENT
        return Fault.REFUSED if self._now_s - self._refused_at_s < _REFUSAL_SHOWN_S else self._own_fault()

    @property
    def reading(self) -> Reading | None:
        """The latest reading, or None on any fault: a stale reading is never passed off as the present one."""
        return None if self.fault or self._is_stale() else self._latest

    def close(self) -> None:
        self.link.close()

    def _is_stale(self) -> bool:
        return self._now_s - self._latest_at_s > self.stale_after_s

    def _is_overdue(self) -> bool:
        return self._is_stale()

    def _note_refusal(self) -> None:
        """The fault outlasts the command that was refused, so that it is seen."""
        self._refused_at_s = self._now_s

    def _accept(self, reading: Reading) -> None:
        self._latest, self._latest_at_s = reading, self._now_s
        self.readings_taken += 1

    def _reject(self, length: int) -> None:
        # Capped, so that the line is trusted again within seconds of coming clean.
        self._junk_bytes = min(self._junk_bytes + length, 2 * self.babble_bytes)
        self._junk_at_s = self._now_s

    def _could_change(self, step: float, per_second: float, jitter: float) -> bool:
        return abs(step) <= jitter + per_second * (self._now_s - self._latest_at_s)

    def _own_fault(self) -> Fault | None:
        return None

    def _connected(self) -> None:
        """Called each time the port opens."""

    def _transmit(self) -> None:
        """Send whatever is due."""

    @abstractmethod
    def _new_decoder(self) -> Decoder[Any]: ...

    @abstractmethod
    def _receive(self, frame: Any) -> None: ...
