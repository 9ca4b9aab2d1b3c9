"""Fuli VMT-2000 tachometer, polled in Fuli's framing."""

from instruments.protocols.framing import Decoder, Junk, junk

BAUD = 19200
_HEAD, _ADDRESS, _READ = b"NT", b"\x30\xff", b"\x01\x80"
_ASKS, _ANSWERS = b"S", b"A"
_LENGTH_AT, _MOST_LENGTH = 5, 40


def _frame(kind: bytes, data: bytes = b"") -> bytes:
    counted = bytes([3 + len(data)]) + _READ + data
    return _HEAD + _ADDRESS + kind + counted + bytes([~sum(counted) & 0xFF])


REQUEST = _frame(_ASKS)


def encode(rpm: int) -> bytes:
    return _frame(_ANSWERS, rpm.to_bytes(2))


class RpmDecoder(Decoder[int]):
    """How much follows the speed is not known, so the frame's own length is followed."""

    def _match(self, data: bytes) -> tuple[int | Junk, int] | None:
        if not _HEAD.startswith(data[:2]):
            return junk()
        if len(data) <= _LENGTH_AT:
            return None
        if data[4:5] != _ANSWERS or not 5 <= (length := data[_LENGTH_AT]) <= _MOST_LENGTH:
            return junk()
        if len(data) <= (end := _LENGTH_AT + length):
            return None
        if ~sum(data[_LENGTH_AT:end]) & 0xFF != data[end] or data[6:8] != _READ:
            return junk()
        return int.from_bytes(data[8:10]), end + 1
