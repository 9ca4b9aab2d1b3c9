"""What the data in a control unit's answers means (ISO 15031-5). Data too short to mean anything is not reported."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from instruments.protocols.obd_services import ITEM_BYTES, Request, pieces
from instruments.readings import EcuReport

# Each from bit 0 up. None is a reserved bit.
_CONTINUOUS = ("misfire", "fuel_system", "components")
_SPARK = (
    "catalyst",
    "heated_catalyst",
    "evaporative_system",
    "secondary_air",
    "gpf_or_refrigerant",  # once the air conditioner's bit, since given to the petrol particulate filter
    "oxygen_sensor",
    "oxygen_sensor_heater",
    "egr",
)
_COMPRESSION = (
    "nmhc_catalyst",
    "nox_aftertreatment",
    None,
    "boost_pressure",
    None,
    "exhaust_gas_sensor",
    "particulate_filter",
    "egr",
)
MONITORS: tuple[str, ...] = tuple(dict.fromkeys(filter(None, (*_CONTINUOUS, *_SPARK, *_COMPRESSION))))

STANDARDS = {
    0x01: "OBD II",
    0x02: "OBD",
    0x03: "OBD & OBD II",
    0x04: "OBD I",
    0x05: "NO OBD",
    0x06: "EOBD",
    0x07: "EOBD & OBD II",
    0x08: "EOBD & OBD",
    0x09: "EOBD, OBD & OBD II",
    0x0A: "JOBD",
    0x0B: "JOBD & OBD II",
    0x0C: "JOBD & EOBD",
    0x0D: "JOBD, EOBD & OBD II",
    0x11: "EMD",
    0x12: "EMD+",
    0x13: "HD OBD-C",
    0x14: "HD OBD",
    0x15: "WWH OBD",
    0x17: "HD EOBD-I",
    0x18: "HD EOBD-I N",
    0x19: "HD EOBD-II",
    0x1A: "HD EOBD-II N",
    0x1C: "OBDBr-1",
    0x1D: "OBDBr-2",
    0x1E: "KOBD",
    0x1F: "IOBD I",
    0x20: "IOBD II",
    0x26: "MC COBD-I",
    0x29: "CN-OBD-6",
    0x2B: "CN-HDOBD-VI",
}

_LAMP_BIT, _COMPRESSION_BIT = 0x80, 0x08
_SYSTEMS = "PCBU"
_FILLER = b"\x00\xff "


@dataclass(frozen=True)
class Status:
    lamp_on: bool
    code_count: int
    monitors: Mapping[str, bool]  # each that is supported, and whether it is complete
    compression_ignition: bool = False


def decode_report(address: str, data: Mapping[Request, bytes]) -> EcuReport:
    status = decode_status(data.get(Request.STATUS, b""))
    codes = {request: decode_codes(listed) for request, listed in data.items() if request.lists_codes}
    return EcuReport(
        address,
        lamp_on=status.lamp_on if status else None,
        code_count=status.code_count if status else None,
        monitors=status.monitors if status else {},
        codes=codes.get(Request.CODES),
        pending_codes=codes.get(Request.PENDING_CODES),
        permanent_codes=codes.get(Request.PERMANENT_CODES),
        standard=decode_standard(data.get(Request.STANDARD, b"")),
        km_with_lamp_on=_number(data.get(Request.KM_WITH_LAMP_ON, b""), 2),
        vin=_text(data.get(Request.VIN, b"")) or None,
        calids=tuple(_text(item) for item in pieces(data.get(Request.CALIDS, b""), ITEM_BYTES[Request.CALIDS])),
        cvns=tuple(item.hex().upper() for item in pieces(data.get(Request.CVNS, b""), ITEM_BYTES[Request.CVNS])),
    )


def decode_status(data: bytes) -> Status | None:
    if len(data) < 4:
        return None
    lamp_and_count, continuous, supported, incomplete = data[:4]
    is_compression = bool(continuous & _COMPRESSION_BIT)
    monitors = _monitors(_CONTINUOUS, continuous, continuous >> 4)
    monitors |= _monitors(_COMPRESSION if is_compression else _SPARK, supported, incomplete)
    return Status(bool(lamp_and_count & _LAMP_BIT), lamp_and_count & ~_LAMP_BIT, monitors, is_compression)


def _monitors(names: Iterable[str | None], supported: int, incomplete: int) -> dict[str, bool]:
    return {name: not incomplete >> bit & 1 for bit, name in enumerate(names) if name and supported >> bit & 1}


def encode_status(status: Status) -> bytes:
    def bits(names: Iterable[str | None]) -> tuple[int, int]:
        masks = {name: 1 << bit for bit, name in enumerate(names) if name and name in status.monitors}
        return sum(masks.values()), sum(mask for name, mask in masks.items() if not status.monitors[name])

    supported, incomplete = bits(_CONTINUOUS)
    continuous = supported | incomplete << 4 | status.compression_ignition * _COMPRESSION_BIT
    others = bits(_COMPRESSION if status.compression_ignition else _SPARK)
    return bytes([status.lamp_on * _LAMP_BIT | status.code_count, continuous, *others])


def decode_codes(data: bytes) -> tuple[str, ...]:
    numbers = dict.fromkeys(map(int.from_bytes, pieces(data, 2)))
    return tuple(f"{_SYSTEMS[number >> 14]}{number & 0x3FFF:04X}" for number in numbers if number)  # zero is padding


def encode_codes(codes: Iterable[str]) -> bytes:
    return b"".join((_SYSTEMS.index(code[0]) << 14 | int(code[1:], 16)).to_bytes(2) for code in codes)


def decode_standard(data: bytes) -> str | None:
    return STANDARDS.get(data[0], f"0x{data[0]:02X}") if data else None


def decode_speed_kmh(data: bytes) -> int | None:
    return _number(data, 1)


def decode_rpm(data: bytes) -> int | None:
    quarters = _number(data, 2)
    return None if quarters is None else round(quarters / 4)


def supports(supported_pids: bytes, request: Request) -> bool:
    """For the PIDs 01 to 20 of service 01."""
    return bool((_number(supported_pids, 4) or 0) & _pid_bit(request))


def encode_supported_pids(requests: Iterable[Request]) -> bytes:
    return sum(map(_pid_bit, set(requests))).to_bytes(4)


def _pid_bit(request: Request) -> int:
    return 1 << 32 >> int(request[2:], 16) & 0xFFFF_FFFF if request.service == 1 else 0


def _number(data: bytes, length: int) -> int | None:
    return int.from_bytes(data[:length]) if len(data) >= length else None


def _text(data: bytes) -> str:
    return "".join(chr(byte) if 0x20 <= byte < 0x7F else "?" for byte in data.strip(_FILLER))
