"""Xincheng dynamometer controller: 9-byte commands in, an unchecked stream of frames out."""

import re
import struct
from dataclasses import dataclass

from instruments.protocols.framing import Decoder, Junk, junk

BAUD = 38400

SET_POWER, START_POWER, SET_FORCE, START_FORCE = "SP", "BP", "SF", "BF"
SET_SPEED, START_SPEED = "SS", "BS"
RELEASE, MOTOR_ON, MOTOR_OFF = "BQ", "EB", "ES"
LIFT_UP, LIFT_DOWN, RELAY_ON, RELAY_OFF = "JU", "JD", "EY", "EN"

IDLE = "II"
TRACTION_LETTERS = (IDLE, "BS", "BF", "BP", "BI")
_FRAME_LETTERS = {letters.encode() for letters in (*TRACTION_LETTERS, "DF", "RT", "RA", "RB", "Rs", "Rf", "RS")}

LIFT_IS_UP, LIFT_IS_DOWN, LIFT_REFUSED = "jusheng up", "jusheng down", "can`t up"
POWERED_UP, BAD_COMMAND = "power up", "error command"

_FLOATS = struct.Struct("<3f")
# The documented texts are in lower case, which keeps a stray D from swallowing the next frame's A.
_TEXT = re.compile(rb"D([ -@\[-~]{0,40})(C?)")


@dataclass(frozen=True)
class DataFrame:
    letters: str
    values: tuple[float, float, float]
    input_byte: int = 0


@dataclass(frozen=True)
class TextFrame:
    text: str


@dataclass(frozen=True)
class CommandFrame:
    letters: str
    data: bytes = bytes(4)

    @property
    def value(self) -> float:
        return float(struct.unpack("<f", self.data)[0])

    def encode(self) -> bytes:
        body = b"X" + self.letters.encode("latin-1") + self.data
        return body + bytes([sum(body) % 256]) + b"C"


def set_power(power_kw: float) -> CommandFrame:
    return CommandFrame(SET_POWER, struct.pack("<f", power_kw))


def set_force(force_n: float) -> CommandFrame:
    return CommandFrame(SET_FORCE, struct.pack("<f", force_n))


def set_speed(speed_kmh: float) -> CommandFrame:
    return CommandFrame(SET_SPEED, struct.pack("<f", speed_kmh))


def switch_relay(number: int, on: bool) -> CommandFrame:
    return CommandFrame(RELAY_ON if on else RELAY_OFF, bytes([0, 0, 0, number]))


def encode_data(frame: DataFrame) -> bytes:
    return b"A" + frame.letters.encode() + _FLOATS.pack(*frame.values) + bytes([frame.input_byte]) + b"C"


def encode_text(text: str) -> bytes:
    return b"D" + text.encode() + b"C"


class StreamDecoder(Decoder[DataFrame | TextFrame]):
    """A float can hold any byte, so a frame needs its head, known letters and its tail together."""

    def __init__(self, *, has_input_byte: bool = True) -> None:
        super().__init__()
        self._has_input_byte = has_input_byte  # firmware before v8 has none

    def _match(self, data: bytes) -> tuple[DataFrame | TextFrame | Junk, int] | None:
        if text := _TEXT.match(data):
            if text[2] and len(text[1]) >= 4:
                return TextFrame(text[1].decode()), text.end()
            return None if not text[2] and text.end() == len(data) else junk()
        if data[:1] != b"A" or (len(data) >= 3 and data[1:3] not in _FRAME_LETTERS):
            return junk()
        length = 17 if self._has_input_byte else 16
        if len(data) < length:
            return None
        if data[length - 1 : length] != b"C":
            return junk()
        input_byte = data[15] if self._has_input_byte else 0
        return DataFrame(data[1:3].decode(), _FLOATS.unpack(data[3:15]), input_byte), length


class CommandDecoder(Decoder[CommandFrame]):
    def _match(self, data: bytes) -> tuple[CommandFrame | Junk, int] | None:
        if data[:1] != b"X":
            return junk()
        if len(data) < 9:
            return None
        frame = CommandFrame(data[1:3].decode("latin-1"), data[3:7])
        return (frame, 9) if frame.encode() == data[:9] else junk()
