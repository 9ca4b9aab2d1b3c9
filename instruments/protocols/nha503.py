"""Nanhua NHA-503 family. A request is one bare byte."""

import struct
from dataclasses import dataclass
from enum import IntEnum

from instruments.protocols.replies import ACCEPTED, with_sum
from instruments.readings import Gas, Weather

BAUD = 9600
PASSED, FAILED, RUNNING = 0x00, 0x01, 0x05
WARMING_UP = 0x02  # as a state
LOW_FLOW = 0x8888
WEATHER_BYTES = 8

_DATA = struct.Struct(">5hHhHB")
_WEATHER = struct.Struct(">3h")


class Command(IntEnum):
    DATA = 0x01
    WEATHER = 0x02
    PUMP_ROOM_AIR = 0x03
    PUMP_PROBE = 0x04
    BACK_FLUSH = 0x05
    STOP = 0x06
    LEAK_CHECK = 0x07
    ZERO = 0x08
    ZERO_ON_AIR = 0x0F
    ZERO_ON_BOTTLE = 0x10
    FORBID_AUTO_ZERO = 0x16
    OPEN_CHECK_GAS = 0x20
    SHUT_CHECK_GAS = 0x21
    PUMP_ROOM_AIR_V = 0x22
    PUMP_PROBE_V = 0x23
    STATE = 0x26


@dataclass(frozen=True)
class Firmware:
    has_lambda: bool = True
    pump_room_air: Command = Command.PUMP_ROOM_AIR
    pump_probe: Command = Command.PUMP_PROBE
    oil_per_degree: int = 10

    @property
    def data_bytes(self) -> int:
        return 21 if self.has_lambda else 19


PLAIN, OLD = Firmware(), Firmware(has_lambda=False)
V = Firmware(pump_room_air=Command.PUMP_ROOM_AIR_V, pump_probe=Command.PUMP_PROBE_V)
NHA506I = Firmware(pump_room_air=Command.PUMP_ROOM_AIR_V, pump_probe=Command.PUMP_PROBE_V, oil_per_degree=1)


@dataclass(frozen=True)
class Data:
    gas: Gas
    low_flow: bool = False
    worn_cells: frozenset[str] = frozenset()


def decode_data(data: bytes, firmware: Firmware) -> Data:
    hc, co, co2, o2, no, _rpm, oil, flow, flags = _DATA.unpack_from(data)
    gas = Gas(co2 / 100, co / 100, hc, no, o2 / 100, oil / firmware.oil_per_degree)
    return Data(gas, flow == LOW_FLOW, frozenset(name for bit, name in enumerate(("o2", "no")) if flags >> bit & 1))


def encode_data(data: Data, firmware: Firmware) -> bytes:
    gas, flags = data.gas, ("o2" in data.worn_cells) + 2 * ("no" in data.worn_cells)
    hundredths = (round(100 * share) for share in (gas.co_pct, gas.co2_pct, gas.o2_pct))
    oil = round(gas.oil_c * firmware.oil_per_degree)
    packed = _DATA.pack(gas.hc_ppm, *hundredths, gas.no_ppm, 0, oil, LOW_FLOW * data.low_flow, flags)
    return with_sum(bytes([ACCEPTED]) + packed + bytes(2 * firmware.has_lambda))


def answers_a_command(heard: bytes, firmware: Firmware) -> bool:
    """Whether all that came after a request for data has the bare byte with which a command is obeyed."""
    return any(
        bare in (bytes([ACCEPTED]), bytes([RUNNING]))
        and (not rest or (len(rest) == firmware.data_bytes and with_sum(rest[:-1]) == rest))
        for bare, rest in ((heard[:1], heard[1:]), (heard[-1:], heard[:-1]))
    )


def decode_weather(data: bytes) -> Weather:
    temperature, pressure, humidity = _WEATHER.unpack(data)
    return Weather(temperature / 10, humidity / 10, pressure / 10)


def encode_weather(weather: Weather) -> bytes:
    tenths = (round(10 * value) for value in (weather.temperature_c, weather.pressure_kpa, weather.humidity_pct))
    return with_sum(bytes([ACCEPTED]) + _WEATHER.pack(*tenths))
