"""An ELM327's firmware, between its cable and a vehicle's control units."""

import re
from collections import deque
from dataclasses import dataclass
from math import ceil

from instruments.protocols import elm327, obd_frames
from instruments.protocols.obd_frames import Bus, Message
from instruments.protocols.obd_services import NEGATIVE, PENDING, Request, encode_answer
from instruments.simulators.cable import Cable
from instruments.simulators.obd_ecu import Ecu, healthy_ecus

__all__ = ["Bus", "Ecu", "Elm327Device", "healthy_ecus"]

RESET_S = 0.8
FRUITLESS_SEARCH_S = 5.0
ADAPTED_WAIT_S = 0.04
PENDING_INTERVAL_S = 2.0

_BANNER = "\r\rELM327 v2.1"
_NOT_SUPPORTED = 0x12
_SWITCHES = {"ATE": "echo", "ATH": "headers", "ATS": "spaces", "ATAT": "adapts"}
_PROTOCOL_NUMBERS = {Bus.J1850: 2, Bus.K_LINE: 3, Bus.KWP: 5, Bus.CAN_11_BIT: 6, Bus.CAN_29_BIT: 7}
_SEARCH_S = {Bus.J1850: 0.5, Bus.K_LINE: 3.0, Bus.KWP: 3.5, Bus.CAN_11_BIT: 0.3, Bus.CAN_29_BIT: 0.4}


@dataclass
class _Settings:
    echo: bool = True
    headers: bool = False
    spaces: bool = True
    adapts: bool = True
    wait_s: float = 0.2
    found_bus: Bus | None = None


class Elm327Device:
    def __init__(self, cable: Cable) -> None:
        self._cable = cable
        self.ecus: list[Ecu] = []
        self.powered = False
        self.bus = Bus.CAN_11_BIT
        self.waits_while_pending = True  # versions before 2.1 do not
        self._settings: _Settings | None = None  # lost with the power
        self._heard = b""
        self._now_s = 0.0
        self._to_say: deque[tuple[float, str]] = deque()  # each with its time

    def step(self, step_s: float, speed_kmh: float, rpm: float) -> None:
        self._now_s += step_s
        received = self._cable.receive()
        if not self.powered:
            self._settings, self._heard = None, b""
            self._to_say.clear()
            return
        if not self._settings:
            self._settings = _Settings()
            self._finish(_BANNER)
        elif received and self._to_say:  # any byte stops it, and that byte is lost
            received = received[1:]
            self._to_say.clear()
            self._finish("STOPPED")
        *commands, self._heard = (self._heard[-100:] + received).split(b"\r")
        for command in commands:
            self._obey(self._settings, command.decode("ascii", "replace"), speed_kmh, rpm)
        while self._to_say and self._to_say[0][0] <= self._now_s:
            self._cable.send(self._to_say.popleft()[1].encode("ascii", "replace"))

    def _say(self, text: str, after_s: float = 0.0) -> None:
        self._to_say.append(((self._to_say[-1][0] if self._to_say else self._now_s) + after_s, text))

    def _finish(self, last_line: str, after_s: float = 0.0) -> None:
        self._say(f"{last_line}\r\r>" if last_line else "\r>", after_s)

    def _obey(self, settings: _Settings, typed: str, speed_kmh: float, rpm: float) -> None:
        if settings.echo:
            self._say(typed + "\r")
        command = typed.replace(" ", "").upper()
        if command == "ATI":
            self._finish(_BANNER)
        elif command == elm327.RESET:
            self._settings = _Settings()
            self._finish(_BANNER, RESET_S)
        elif not re.fullmatch("([0-9A-F]{2})+", command):
            self._finish(_configure(settings, command))
        elif self._find_bus(settings):
            self._relay(settings, command, speed_kmh, rpm)

    def _find_bus(self, settings: _Settings) -> bool:
        if not settings.found_bus:
            self._say("SEARCHING...\r")
            if not self.ecus:
                self._finish("UNABLE TO CONNECT", FRUITLESS_SEARCH_S)
                return False
            settings.found_bus = Bus(self.bus)
            self._say("", _SEARCH_S[settings.found_bus])
        return True

    def _relay(self, settings: _Settings, command: str, speed_kmh: float, rpm: float) -> None:
        is_understood = settings.found_bus == self.bus and command in set(Request)
        timed = [
            frame
            for ecu in (self.ecus if is_understood else ())
            for frame in _timed_lines(ecu, Request(command), settings, speed_kmh, rpm)
        ]
        last_s = 0.0
        for at_s, line in sorted(timed):
            if at_s - last_s > settings.wait_s and not self.waits_while_pending:
                break
            self._say(line + "\r", at_s - last_s)
            last_s = at_s
        if last_s:
            self._finish("", ADAPTED_WAIT_S if settings.adapts else settings.wait_s)
        else:
            self._finish("NO DATA", settings.wait_s)


def _configure(settings: _Settings, command: str) -> str:
    if command == elm327.PROTOCOL_NUMBER:
        return f"A{_PROTOCOL_NUMBERS[settings.found_bus] if settings.found_bus else 0}"
    if command == elm327.AUTOMATIC_PROTOCOL:
        settings.found_bus = None
    elif command[:-1] in _SWITCHES and command[-1] in "01":
        setattr(settings, _SWITCHES[command[:-1]], command[-1] == "1")
    elif re.fullmatch("ATST[0-9A-F]{2}", command):
        settings.wait_s = int(command[-2:], 16) * 0.004
    else:
        return "?"
    return "OK"


def _timed_lines(
    ecu: Ecu, request: Request, settings: _Settings, speed_kmh: float, rpm: float
) -> list[tuple[float, str]]:
    """Units answer at the same pace, so their frames interleave."""
    bus, data = settings.found_bus, ecu.answer(request, speed_kmh, rpm)
    if bus is None or data is None or (request == Request.PERMANENT_CODES and not bus.is_can):
        return []
    address = ecu.address_on(bus)

    def lines(*messages: Message) -> list[str]:
        if not settings.headers:  # simpler than a real adapter's, and as useless for telling units apart
            return [message.payload.hex(" ").upper() for message in messages]
        return [line for message in messages for line in obd_frames.encode(message, spaces=settings.spaces)]

    def negative(reason: int) -> str:
        return lines(Message(bus, address, bytes([NEGATIVE, request.service, reason])))[0]

    frame_s = 0.005 if bus.is_can else 0.04
    if request in ecu.refuses:
        return [(frame_s, negative(_NOT_SUPPORTED))]
    takes_s = ecu.cvn_takes_s if request == Request.CVNS else 0.0
    promises = [
        (frame_s + n * PENDING_INTERVAL_S, negative(PENDING)) for n in range(ceil(takes_s / PENDING_INTERVAL_S))
    ]
    answer = lines(*encode_answer(request, bus, address, data))
    return promises + [(takes_s + n * frame_s, line) for n, line in enumerate(answer, 1)]
