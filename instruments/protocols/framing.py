"""Finding frames in a byte stream that may start anywhere, be split anywhere, and hold junk."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Generic, TypeVar

Frame = TypeVar("Frame")


@dataclass(frozen=True)
class Junk:
    length: int


class Decoder(ABC, Generic[Frame]):
    def __init__(self) -> None:
        self._pending = b""

    def feed(self, data: bytes) -> list[Frame | Junk]:
        self._pending += data
        events: list[Frame | Junk] = []
        while self._pending and (found := self._match(self._pending)):
            event, length = found
            self._pending = self._pending[length:]
            events.append(event)
        return events

    @property
    def pending_bytes(self) -> int:
        return len(self._pending)

    def reset(self) -> None:
        self._pending = b""

    @abstractmethod
    def _match(self, data: bytes) -> tuple[Frame | Junk, int] | None:
        """What `data` starts with and its length, or None while more bytes could still make a frame."""


def junk(length: int = 1) -> tuple[Junk, int]:
    return Junk(length), length
