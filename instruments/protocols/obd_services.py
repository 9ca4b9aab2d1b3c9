"""What may be asked of a vehicle, and each control unit's answer in one form whatever the bus (ISO 15031-5)."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum

from instruments.protocols import obd_frames
from instruments.protocols.obd_frames import Bus, Message

NEGATIVE = 0x7F
BUSY, PENDING = 0x21, 0x78

_POSITIVE = 0x40  # added to the service
_PART_BYTES = 4
_CODE_BYTES_PER_MESSAGE = 6


class Request(StrEnum):
    """All of them only read."""

    SUPPORTED_PIDS = "0100"
    STATUS = "0101"
    RPM = "010C"
    SPEED = "010D"
    STANDARD = "011C"
    KM_WITH_LAMP_ON = "0121"
    CODES = "03"
    PENDING_CODES = "07"
    PERMANENT_CODES = "0A"
    VIN = "0902"
    CALIDS = "0904"
    CVNS = "0906"

    @property
    def service(self) -> int:
        return int(self[:2], 16)

    @property
    def lists_codes(self) -> bool:
        return self in (Request.CODES, Request.PENDING_CODES, Request.PERMANENT_CODES)

    @property
    def answer_prefix(self) -> bytes:
        return bytes([self.service + _POSITIVE]) + bytes.fromhex(self[2:])


ITEM_BYTES = {Request.VIN: 17, Request.CALIDS: 16, Request.CVNS: 4}


@dataclass
class Answers:
    """By address. `data` is bare of the service, the PID, counts and part numbers."""

    data: dict[str, bytes] = field(default_factory=dict)
    refused: set[str] = field(default_factory=set)
    busy: set[str] = field(default_factory=set)  # promised an answer, or asked to be asked again
    truncated: set[str] = field(default_factory=set)
    headless: set[str] = field(default_factory=set)  # may be the tail of a talk with someone else
    unreadable_lines: int = 0
    bus: Bus | None = None


def decode_answers(request: Request, lines: Iterable[str]) -> Answers:
    """The request's own echo, and late answers to other requests, are passed over."""
    traffic = obd_frames.decode(line for line in lines if line != request)
    answers = Answers(truncated=traffic.truncated, headless=traffic.headless, unreadable_lines=traffic.unreadable_lines)
    parts: dict[str, list[bytes]] = defaultdict(list)
    for message in traffic.messages:
        if message.payload.startswith(request.answer_prefix):
            parts[message.address].append(message.payload.removeprefix(request.answer_prefix))
            answers.bus = message.bus
        elif message.payload.startswith(bytes([NEGATIVE, request.service])):
            is_busy = message.payload[-1] in (BUSY, PENDING)
            (answers.busy if is_busy else answers.refused).add(message.address)
    for address, its_parts in parts.items():
        is_can = answers.bus is not None and answers.bus.is_can
        data = _join(request, list(dict.fromkeys(its_parts)), is_can)
        if data is not None:
            answers.data[address] = data
        elif request in ITEM_BYTES:
            answers.truncated.add(address)
    answers.busy -= answers.data.keys() | answers.refused
    return answers


def _join(request: Request, parts: list[bytes], is_can: bool) -> bytes | None:
    if request.lists_codes:
        lists = [_counted_codes(part) if is_can else None if len(part) % 2 else part for part in parts]
        return None if None in lists else b"".join(filter(None, lists))
    if request not in ITEM_BYTES:
        return parts[-1]
    is_in_one_piece = len(parts) == 1 and len(parts[0]) > 1 + _PART_BYTES  # KWP2000 has room for that
    if not (is_can or is_in_one_piece):
        parts = sorted(parts)
        is_in_sequence = all(len(part) == 1 + _PART_BYTES and part[0] == n for n, part in enumerate(parts, 1))
        parts_per_item = -(-ITEM_BYTES[request] // _PART_BYTES)
        if not is_in_sequence or len(parts) % parts_per_item:
            return None
    return b"".join(part[1:] for part in parts)


def _counted_codes(part: bytes) -> bytes | None:
    """A list at odds with its own count is not believed."""
    if not part:
        return None
    end = 1 + 2 * part[0]
    return part[1:end] if len(part) >= end and not any(part[end:]) else None


def encode_answer(request: Request, bus: Bus, address: str, data: bytes) -> list[Message]:
    return [Message(bus, address, request.answer_prefix + part) for part in _split(request, data, bus.is_can)]


def _split(request: Request, data: bytes, is_can: bool) -> list[bytes]:
    if request.lists_codes:
        if is_can:
            return [bytes([len(data) // 2]) + data]
        return [part.ljust(_CODE_BYTES_PER_MESSAGE, b"\0") for part in pieces(data, _CODE_BYTES_PER_MESSAGE) or [b""]]
    if request not in ITEM_BYTES:
        return [data]
    if is_can:
        return [bytes([len(data) // ITEM_BYTES[request]]) + data]
    padded = bytes(-len(data) % _PART_BYTES) + data
    return [bytes([number]) + part for number, part in enumerate(pieces(padded, _PART_BYTES), 1)]


def pieces(data: bytes, size: int) -> list[bytes]:
    return [data[start : start + size] for start in range(0, len(data), size)]
