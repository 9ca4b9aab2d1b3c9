"""A vehicle's bus frames, as an adapter prints them with headers on, and the messages that they carry."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum

_CAN_LINE = re.compile("(7E[89A-F]|18DAF1[0-9A-F]{2})((?:[0-9A-F]{2}){2,8})")
_SERIAL_LINE = re.compile("(?:[0-9A-F]{2}){5,}")
_SINGLE, _FIRST, _CONSECUTIVE = range(3)
_CAN_BYTES = 8
_PADDING = b"\x55"
_TO_TESTER = 0x6B
_KWP_TO_TESTER = 0xF1


class Bus(StrEnum):
    CAN_11_BIT = "11-bit CAN"
    CAN_29_BIT = "29-bit CAN"
    K_LINE = "K-line"  # ISO 9141-2
    KWP = "K-line (KWP2000)"
    J1850 = "J1850"

    @property
    def is_can(self) -> bool:
        return self in (Bus.CAN_11_BIT, Bus.CAN_29_BIT)


@dataclass(frozen=True)
class Message:
    bus: Bus
    address: str  # the sender's CAN identifier, or on the older buses its one byte, in hexadecimal
    payload: bytes


@dataclass
class Traffic:
    messages: list[Message] = field(default_factory=list)
    truncated: set[str] = field(default_factory=set)  # senders of a message with no end, or a hole
    headless: set[str] = field(default_factory=set)  # senders of the rest of a message with no beginning
    unreadable_lines: int = 0


@dataclass
class _Transfer:
    length: int
    payload: bytes
    frames: int = 1


def decode(lines: Iterable[str]) -> Traffic:
    """Each line's header tells its bus, so nothing hangs on the adapter naming the protocol rightly."""
    traffic = Traffic()
    transfers: dict[str, _Transfer] = {}
    for line in lines:
        if can := _CAN_LINE.fullmatch(line):
            _take_can_frame(can[1], bytes.fromhex(can[2]), transfers, traffic)
        elif _SERIAL_LINE.fullmatch(line) and (message := _decode_serial_frame(bytes.fromhex(line))):
            traffic.messages.append(message)
        else:
            traffic.unreadable_lines += 1
    traffic.truncated.update(transfers)
    return traffic


def _take_can_frame(address: str, frame: bytes, transfers: dict[str, _Transfer], traffic: Traffic) -> None:
    bus = Bus.CAN_11_BIT if len(address) == 3 else Bus.CAN_29_BIT
    kind, number = divmod(frame[0], 16)
    transfer = transfers.pop(address, None)
    if transfer and kind == _CONSECUTIVE and number == transfer.frames % 16:
        transfer.payload += frame[1:]
        transfer.frames += 1
        if len(transfer.payload) >= transfer.length:
            traffic.messages.append(Message(bus, address, transfer.payload[: transfer.length]))
        elif len(frame) == _CAN_BYTES:
            transfers[address] = transfer
        else:  # only the last may be short, or padding would make up for the missing bytes
            traffic.truncated.add(address)
        return
    if transfer:
        traffic.truncated.add(address)
    if kind == _SINGLE and 0 < number < len(frame):
        traffic.messages.append(Message(bus, address, frame[1 : 1 + number]))
    elif kind == _FIRST and len(frame) == _CAN_BYTES and (length := number << 8 | frame[1]) >= _CAN_BYTES:
        transfers[address] = _Transfer(length, frame[2:])
    elif kind == _CONSECUTIVE:
        traffic.headless.add(address)
    else:
        traffic.unreadable_lines += 1


def _decode_serial_frame(frame: bytes) -> Message | None:
    body, check = frame[:-1], frame[-1]
    address, payload = f"{body[2]:02X}", body[3:]
    if body[1] == _TO_TESTER:  # ISO 9141-2 and J1850 VPW have the same header, and differ in the last byte
        bus = next((bus for bus in (Bus.K_LINE, Bus.J1850) if check == _check_byte(bus, body)), None)
        return Message(bus, address, payload) if bus else None
    if body[1] == _KWP_TO_TESTER and body[0] & 0x80 and check == _check_byte(Bus.KWP, body):
        length = body[0] & 0x3F
        if not length:  # it then has a byte of its own
            length, payload = payload[0], payload[1:]
        return Message(Bus.KWP, address, payload) if 0 < length == len(payload) else None
    return None


def _check_byte(bus: Bus, body: bytes) -> int:
    return crc_j1850(body) if bus == Bus.J1850 else sum(body) % 256


def crc_j1850(data: bytes) -> int:
    crc = 0xFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc << 1 ^ (0x11D if crc & 0x80 else 0)
    return crc ^ 0xFF


def encode(message: Message, *, spaces: bool = False) -> list[str]:
    """One line for each frame. Only CAN can spread a message over several."""
    gap = " " if spaces else ""
    if message.bus == Bus.CAN_11_BIT:
        return [message.address + gap + _spell(frame, gap) for frame in _can_frames(message.payload)]
    address = bytes.fromhex(message.address)
    if message.bus == Bus.CAN_29_BIT:
        return [_spell(address + frame, gap) for frame in _can_frames(message.payload)]
    header = (0x80 | len(message.payload), _KWP_TO_TESTER) if message.bus == Bus.KWP else (0x48, _TO_TESTER)
    body = bytes(header) + address + message.payload
    return [_spell(body + bytes([_check_byte(message.bus, body)]), gap)]


def _can_frames(payload: bytes) -> list[bytes]:
    if len(payload) < _CAN_BYTES:
        frames = [bytes([len(payload)]) + payload]
    else:
        frames = [(_FIRST << 12 | len(payload)).to_bytes(2) + payload[:6]]
        for number, start in enumerate(range(6, len(payload), 7), 1):
            frames.append(bytes([_CONSECUTIVE << 4 | number % 16]) + payload[start : start + 7])
    return [frame.ljust(_CAN_BYTES, _PADDING) for frame in frames]


def _spell(data: bytes, gap: str) -> str:
    return gap.join(f"{byte:02X}" for byte in data)
