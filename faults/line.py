"""A simulated instrument's cable, and the ways in which it goes bad."""

from dataclasses import dataclass
from random import Random

from instruments.simulators.cable import Cable

KINDS = ("pulled", "split", "corrupt", "late")


@dataclass(frozen=True)
class Mishap:
    kind: str
    at_s: float
    for_s: float
    hits_commands: bool = False  # or else what the instrument sends
    share: float = 1.0  # of the frames that are corrupt

    @classmethod
    def drawn(cls, kind: str, at_s: float, random: Random) -> "Mishap":
        """From a blink to far longer than any driver waits."""
        for_s = 0.1 * 200 ** random.random() if kind in ("pulled", "late") else random.uniform(1, 30)
        return cls(kind, round(at_s, 2), round(for_s, 2), random.random() < 0.3, random.choice((0.03, 0.1, 0.3, 1)))

    @property
    def ends_s(self) -> float:
        return self.at_s + self.for_s


class Line:
    """It stands between an instrument's firmware and its pseudo-terminal."""

    def __init__(self, cable: Cable, random: Random) -> None:
        self._cable, self._random = cable, random
        self._write, self._read = cable.send, cable.receive
        cable.send, cable.receive = self._send, self._receive  # type: ignore[method-assign]
        self._mishap: Mishap | None = None
        self._replies = self._commands = b""  # held up

    @property
    def is_sound(self) -> bool:
        return self._mishap is None

    def suffer(self, mishap: Mishap, now_s: float) -> None:
        """Call it on every tick."""
        self._mishap = mishap if mishap.at_s <= now_s < mishap.ends_s else None
        (self._cable.unplug if self._mishap and mishap.kind == "pulled" else self._cable.plug_in)()
        if self._replies and self._kind(of_commands=False) != "late":
            self._write(self._replies)
            self._replies = b""

    def _kind(self, *, of_commands: bool) -> str | None:
        return self._mishap.kind if self._mishap and self._mishap.hits_commands == of_commands else None

    def _send(self, data: bytes) -> None:
        passed, self._replies = self._carry(self._replies, data, self._kind(of_commands=False))
        self._write(passed)

    def _receive(self) -> bytes:
        passed, self._commands = self._carry(self._commands, self._read(), self._kind(of_commands=True))
        return passed

    def _carry(self, held: bytes, data: bytes, kind: str | None) -> tuple[bytes, bytes]:
        """What gets through now, and what is held up."""
        if kind == "late":
            return b"", held + data
        if kind == "split" and data:
            cut = self._random.randrange(len(data))
            return held + data[:cut], data[cut:]
        if kind == "corrupt" and data and self._mishap and self._random.random() < self._mishap.share:
            data = self._corrupted(data)
        return held + data, b""

    def _corrupted(self, data: bytes) -> bytes:
        """One byte has a bit flipped, or is replaced, lost or added. Any checksum reveals each of these."""
        at, stray = self._random.randrange(len(data)), self._random.randbytes(1)
        flipped = bytes([data[at] ^ 1 << self._random.randrange(8)])
        instead = self._random.choice((flipped, flipped, flipped, stray, b"", stray + data[at : at + 1]))
        return data[:at] + instead + data[at + 1 :]
