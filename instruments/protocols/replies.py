"""Nanhua's replies carry no length and no name. Only the request says what is coming."""

from dataclasses import dataclass

from instruments.protocols.framing import Decoder, Junk, junk

ACCEPTED, REJECTED = 0x06, 0x15
_KEPT_BYTES = 64


def with_sum(data: bytes) -> bytes:
    return data + bytes([sum(data) & 0xFF])


@dataclass(frozen=True)
class Reply:
    head: int
    data: bytes = b""


class ReplyDecoder(Decoder[Reply]):
    """A reply counts only if it is all that came. The tail of a late one could otherwise pass for anything."""

    def __init__(self) -> None:
        super().__init__()
        self._length = 0
        self.heard = b""  # since the request, junk and all

    def expect(self, length: int) -> None:
        """One byte, or `06`, data and a sum."""
        self.reset()
        self._length, self.heard = length, b""

    def feed(self, data: bytes) -> list[Reply | Junk]:
        self.heard = (self.heard + data)[:_KEPT_BYTES]
        return super().feed(data)

    def _match(self, data: bytes) -> tuple[Reply | Junk, int] | None:
        if data[0] == ACCEPTED and len(data) < self._length:
            return None
        length, self._length = self._length, 0
        if length and len(data) == 1 and (length == 1 or data[0] == REJECTED):
            return Reply(data[0]), 1
        if len(data) == length and data[0] == ACCEPTED and with_sum(data[:-1]) == data:
            return Reply(ACCEPTED, data[1:-1]), length
        return junk(len(data))
