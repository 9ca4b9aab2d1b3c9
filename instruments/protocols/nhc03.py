"""Nanhua NHC-03 dynamometer controller. Every request is seven bytes."""

import struct
from typing import NamedTuple

from instruments.protocols.framing import Decoder, Junk, junk
from instruments.protocols.replies import ACCEPTED, with_sum

BAUD = 9600
DATA, STATUS, WRITE = "C", "D", "F"
RELEASE, HOLD_SPEED, HOLD_FORCE, HOLD_POWER = "0", "1", "2", "7"
LIFT_UP, LIFT_DOWN, MOTOR_ON, MOTOR_OFF = "5", "6", "J", "K"
SPEED, FORCE, FORCE_TENTHS, POWER = 200, 201, 202, 228  # variables
LIFT_IS_DOWN = 0b10

_REQUEST = struct.Struct(">BcBBH")
_DATA = struct.Struct(">HHBH")
_HEAD, _REQUEST_BYTES = 0x08, 7


class Request(NamedTuple):
    command: str
    variable: int = 0
    value: int = 0

    def encode(self) -> bytes:
        return with_sum(_REQUEST.pack(_HEAD, self.command.encode(), _REQUEST_BYTES, self.variable, self.value))

    @property
    def reply_bytes(self) -> int:
        return {DATA: 9, STATUS: 4}.get(self.command, 1)


def _write(variable: int, value: float) -> Request:
    return Request(WRITE, variable, min(max(round(value), 0), 0xFFFF))


def hold_power(power_kw: float) -> tuple[Request, ...]:
    return _write(POWER, 100 * power_kw), Request(HOLD_POWER)


def hold_force(force_n: float) -> tuple[Request, ...]:
    whole, tenths = divmod(max(round(10 * force_n), 0), 10)
    return _write(FORCE, whole), _write(FORCE_TENTHS, tenths), Request(HOLD_FORCE)


def hold_speed(speed_kmh: float) -> tuple[Request, ...]:
    return _write(SPEED, 100 * speed_kmh), Request(HOLD_SPEED)


def decode_data(data: bytes) -> tuple[float, float]:
    """Speed in km/h and force in N. Its own figure for power is not used."""
    _power, force_n, tenths, speed = _DATA.unpack(data)
    return speed / 100, force_n + tenths / 10


def encode_data(speed_kmh: float, force_n: float) -> bytes:
    tenths = max(round(10 * force_n), 0)
    packed = _DATA.pack(round(speed_kmh * tenths / 360), *divmod(tenths, 10), round(100 * speed_kmh))
    return with_sum(bytes([ACCEPTED]) + packed)


def encode_status(word: int) -> bytes:
    return with_sum(bytes([ACCEPTED]) + word.to_bytes(2))


class RequestDecoder(Decoder[Request]):
    def _match(self, data: bytes) -> tuple[Request | Junk, int] | None:
        if data[0] != _HEAD:
            return junk()
        if len(frame := data[:_REQUEST_BYTES]) < _REQUEST_BYTES:
            return None
        if with_sum(frame[:-1]) != frame or frame[2] != _REQUEST_BYTES or frame[1] > 0x7F:
            return junk()
        _head, command, _length, variable, value = _REQUEST.unpack(frame[:-1])
        return Request(command.decode(), variable, value), _REQUEST_BYTES
