"""Mingquan MQW-50A five-gas analyser: `head CMD LEN data CS`, polled, summing to zero."""

import struct
from dataclasses import dataclass
from enum import IntEnum

from instruments.protocols.framing import Decoder, Junk, junk
from instruments.readings import AnalyserStatus, Gas

BAUD = 9600
REQUEST, REPLY, REFUSAL = 0x02, 0x06, 0x15


class Command(IntEnum):
    LIVE_DATA = 0x60
    STATUS = 0x61
    TIMED_BACK_FLUSH = 0x65
    LEAK_CHECK = 0x66
    ZERO = 0x67
    ZERO_SOURCE = 0x68
    AUTO_ZERO = 0x76
    STOP = 0x78
    PUMP_PROBE = 0x7B
    PUMP_ROOM_AIR = 0x7C
    ADMIT_ZERO_GAS = 0x7D
    ADMIT_SPAN_GAS = 0x7E
    ADMIT_CHECK_GAS = 0x7F
    BACK_FLUSH = 0x80


AUTO_ZERO_OFF = b"\x01"
ZERO_ON_AIR, ZERO_ON_BOTTLE = b"\x00", b"\x01"
LIVE_DATA_BYTES = 24

_DATA_LENGTHS = {
    REQUEST: dict.fromkeys(map(int, Command), 0) | {Command.AUTO_ZERO: 1, Command.ZERO_SOURCE: 1},
    REPLY: dict.fromkeys(map(int, Command), 0) | {Command.LIVE_DATA: LIVE_DATA_BYTES, Command.STATUS: 7},
}
_LIVE_DATA = struct.Struct(">12h")
# Name: (byte of the seven, bit).
_STATUS_BITS = {
    "low_flow": (0, 7),
    "zeroing": (0, 6),
    "back_flushing": (0, 1),
    "warming_up": (0, 0),
    "busy": (1, 7),
    "pump_on": (1, 6),
    "zero_failed": (2, 2),
    "checking_leak": (0, 4),
    "leak_failed": (2, 0),
}
_FAILURE_BITS = {
    "hc_residue": (2, 1),
    "air_temperature": (2, 3),
    "humidity": (2, 4),
    "bench_pressure": (2, 5),
    "barometer": (2, 6),
    "oil_temperature": (2, 7),
    **{f"span_{gas}": (4, bit) for bit, gas in enumerate(("co2", "co", "hc", "no", "o2"))},
}


@dataclass(frozen=True)
class Message:
    command: Command
    data: bytes = b""


def encode(head: int, command: Command, data: bytes = b"") -> bytes:
    body = bytes([head, command, 3 + len(data)]) + data
    return body + bytes([-sum(body) % 256])


class MessageDecoder(Decoder[Message]):
    """What follows a refusal byte is not known, so a refusal is junk and its request times out."""

    def __init__(self, head: int = REPLY) -> None:
        super().__init__()
        self._head, self._lengths = head, _DATA_LENGTHS[head]

    def _match(self, data: bytes) -> tuple[Message | Junk, int] | None:
        if data[0] != self._head:
            return junk()
        if len(data) < 3:
            return None
        if self._lengths.get(data[1]) != data[2] - 3:
            return junk()
        length = data[2] + 1
        if len(data) < length:
            return None
        return junk() if sum(data[:length]) % 256 else (Message(Command(data[1]), data[3 : length - 1]), length)


def decode_gas(data: bytes) -> Gas:
    co2, co, hc, no, o2, _humidity, oil, *_rest = _LIVE_DATA.unpack(data)
    return Gas(co2_pct=co2 / 100, co_pct=co / 100, hc_ppm=hc, no_ppm=no, o2_pct=o2 / 100, oil_c=oil / 10)


def encode_gas(gas: Gas) -> bytes:
    """The bench's own weather, engine speed and lambda are sent as zero: the lane does not read them."""
    scaled = (gas.co2_pct * 100, gas.co_pct * 100, gas.hc_ppm, gas.no_ppm, gas.o2_pct * 100, 0, gas.oil_c * 10)
    return _LIVE_DATA.pack(*map(round, scaled), 0, 0, 0, 0, 0)


def decode_status(data: bytes) -> AnalyserStatus:
    flags = {name: bool(data[byte] >> bit & 1) for name, (byte, bit) in _STATUS_BITS.items()}
    failures = frozenset(name for name, (byte, bit) in _FAILURE_BITS.items() if data[byte] >> bit & 1)
    return AnalyserStatus(**flags, failures=failures)


def encode_status(status: AnalyserStatus) -> bytes:
    data = bytearray(7)
    for name, (byte, bit) in _STATUS_BITS.items():
        data[byte] |= getattr(status, name) << bit
    for byte, bit in map(_FAILURE_BITS.__getitem__, status.failures):
        data[byte] |= 1 << bit
    return bytes(data)
