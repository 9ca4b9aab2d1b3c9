"""An enclosure's controller on Modbus. pymodbus makes and reads the frames; a register map says what is where."""

import struct
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from pymodbus.exceptions import ModbusException
from pymodbus.framer import FramerRTU, FramerSocket
from pymodbus.pdu import DecodePDU, ModbusPDU
from pymodbus.pdu.bit_message import ReadCoilsRequest, ReadDiscreteInputsRequest, WriteSingleCoilRequest
from pymodbus.pdu.register_message import (
    ReadHoldingRegistersRequest,
    ReadInputRegistersRequest,
    WriteMultipleRegistersRequest,
    WriteSingleRegisterRequest,
)

from instruments.protocols.framing import Decoder, Junk, junk

FRAMINGS = {"rtu": FramerRTU, "tcp": FramerSocket}
READS: Mapping[str, Callable[..., ModbusPDU]] = {
    "input": ReadInputRegistersRequest,
    "holding": ReadHoldingRegistersRequest,
    "discrete": ReadDiscreteInputsRequest,
    "coil": ReadCoilsRequest,
}
BIT_TABLES, WRITABLE_TABLES = ("discrete", "coil"), ("holding", "coil")
FORMS = {"int16": ">h", "uint16": ">H", "float32": ">f", "float32_swapped": ">f"}

AIRS, WALLS = ("air_1", "air_2"), ("wall_1", "wall_2", "wall_3", "wall_4")
TANKS, HEATERS = ("tank_1", "tank_2", "tank_3"), ("heater_1", "heater_2", "heater_3")
MEASURED = (*AIRS, *WALLS, *TANKS, "pressure")
INPUTS, OUTPUTS = (*MEASURED, "door"), (*HEATERS, "mixing_fan", "purge_fan", "watchdog")
NEEDED = (*AIRS, "wall_1", "tank_1", "pressure", "door", "heater_1", "mixing_fan", "purge_fan")


@dataclass(frozen=True)
class Point:
    """The value is raw × scale + offset: °C, kPa, per cent of a heater's power, or 1 for on and for sealed."""

    table: str
    address: int  # as on the wire, from 0
    form: str = "int16"
    scale: float = 1.0
    offset: float = 0.0

    @property
    def addresses(self) -> range:
        is_wide = self.table not in BIT_TABLES and self.form.startswith("float32")
        return range(self.address, self.address + 1 + is_wide)

    def decode(self, cells: Sequence[int]) -> float:
        if self.table in BIT_TABLES:
            return cells[0] * self.scale + self.offset
        words = cells[::-1] if self.form.endswith("swapped") else cells
        raw: float = struct.unpack(FORMS[self.form], struct.pack(f">{len(words)}H", *words))[0]
        return raw * self.scale + self.offset

    def encode(self, value: float) -> list[int]:
        """Raises ValueError if the register cannot hold it."""
        raw = (value - self.offset) / self.scale
        if self.table in BIT_TABLES:
            if raw not in (0, 1):
                raise ValueError(raw)
            return [int(raw)]
        try:
            packed = struct.pack(FORMS[self.form], raw if len(self.addresses) > 1 else round(raw))
        except (struct.error, OverflowError):
            raise ValueError(raw) from None
        words = list(struct.unpack(f">{len(self.addresses)}H", packed))
        return words[::-1] if self.form.endswith("swapped") else words


RegisterMap = Mapping[str, Point]


def reads_for(points: RegisterMap) -> Iterator[tuple[str, int, int]]:
    """Table, address and count. Only neighbours are read together: a controller may refuse an address it lacks."""
    for table in READS:
        inputs = (point for name, point in points.items() if name in INPUTS and point.table == table)
        for first, count in runs_of({address for point in inputs for address in point.addresses}):
            yield table, first, count


def runs_of(addresses: set[int]) -> Iterator[tuple[int, int]]:
    for first in sorted(address for address in addresses if address - 1 not in addresses):
        yield first, next(count for count in range(1, 1 << 17) if first + count not in addresses)


def write_request(point: Point, value: float) -> ModbusPDU:
    cells = point.encode(value)
    if point.table == "coil":
        return WriteSingleCoilRequest(address=point.address, bits=[bool(cells[0])])
    request = WriteMultipleRegistersRequest if len(cells) > 1 else WriteSingleRegisterRequest
    return request(address=point.address, registers=cells)


class PduDecoder(Decoder[ModbusPDU]):
    def __init__(self, framing: str, *, is_server: bool = False) -> None:
        super().__init__()
        self.framer = FRAMINGS[framing](DecodePDU(is_server))

    def _match(self, data: bytes) -> tuple[ModbusPDU | Junk, int] | None:
        if isinstance(self.framer, FramerSocket) and any(data[2:4]):  # pymodbus would log each such frame
            return junk(len(data))
        try:
            length, pdu = self.framer.handleFrame(data, 0, 0)
        except ModbusException:
            return junk(len(data))
        if pdu:
            return pdu, length
        return junk(length or len(data)) if length or len(data) > self.framer.MAX_SIZE else None
