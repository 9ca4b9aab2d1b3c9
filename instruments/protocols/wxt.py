"""Vaisala WXT weather transmitter: polled ASCII, in the form that carries a CRC."""

import re
from functools import lru_cache

from instruments.protocols.framing import Decoder, Junk, junk
from instruments.readings import Weather

BAUD = 19200
_MAX_LINE_BYTES = 200
_MESSAGE = b"0r2"
_FIELD = re.compile(r"(Ta|Ua|Pa)=(-?\d+(?:\.\d+)?)([A-Z])", re.ASCII)


@lru_cache(maxsize=8)  # the weather changes far more slowly than it is asked for
def crc(text: bytes) -> bytes:
    value = 0
    for byte in text:
        value ^= byte
        for _bit in range(8):
            value = value >> 1 ^ 0xA001 if value & 1 else value >> 1
    return bytes([0x40 | value >> 12, 0x40 | value >> 6 & 0x3F, 0x40 | value & 0x3F])


def _line(text: bytes) -> bytes:
    return text + crc(text) + b"\r\n"


REQUEST = _line(_MESSAGE)


def encode(weather: Weather) -> bytes:
    fields = f",Ta={weather.temperature_c:.1f}C,Ua={weather.humidity_pct:.1f}P,Pa={weather.pressure_kpa * 10:.1f}H"
    return _line(_MESSAGE + fields.encode())


class WeatherDecoder(Decoder[Weather]):
    def _match(self, data: bytes) -> tuple[Weather | Junk, int] | None:
        line, ended, _rest = data.partition(b"\n")
        if not ended and not data.isascii():  # or a wrong baud rate would pass for silence
            return junk(max(index for index, byte in enumerate(data) if byte > 0x7F) + 1)
        if not ended:
            return junk(len(data)) if len(data) > _MAX_LINE_BYTES else None
        message = line[max(line.rfind(_MESSAGE + b","), 0) :].rstrip(b"\r")
        weather = _parse(message[:-3]) if message.startswith(_MESSAGE) and crc(message[:-3]) == message[-3:] else None
        return (weather, len(line) + 1) if weather else junk(len(line) + 1)


def _parse(text: bytes) -> Weather | None:
    """Fields and units are configurable, so go by name and unit letter. An unknown unit is no reading."""
    matches = (_FIELD.fullmatch(field) for field in text.decode("latin-1").split(","))
    values = {(found[1], found[3]): float(found[2]) for found in matches if found}
    if ("Ta", "F") in values:
        values["Ta", "C"] = round((values["Ta", "F"] - 32) / 1.8, 1)
    try:
        return Weather(values["Ta", "C"], values["Ua", "P"], round(values["Pa", "H"] / 10, 2))
    except KeyError:
        return None
