"""Weather sensors on Modbus RTU."""

from collections.abc import Mapping
from math import inf
from typing import Any, Self

from pymodbus.pdu import ModbusPDU

from instruments.drivers.kinds import WeatherStation
from instruments.drivers.port import Link, Port
from instruments.protocols.modbus import PduDecoder
from instruments.protocols.modbus_weather import Layout

ROUND_S, REPLY_DEADLINE_S = 1.0, 0.9


class DwspT5(WeatherStation):
    model = "DWSP-T5"
    baud = Layout.baud
    stale_after_s = 5.0
    babble_bytes = 60

    def __init__(self, link: Link, layout: Layout | None = None) -> None:
        super().__init__(link)
        self._layout = layout or Layout()
        self._requests = list(self._layout.requests())
        self._registers: dict[int, int] = {}
        self._next, self._awaited = 0, False
        self._asked_at_s = self._round_at_s = -inf

    def overhear(self, sent: bytes) -> None:
        frames = [self._frames.framer.buildFrame(request) for request in self._requests]
        if sent in frames:
            self._next, self._awaited = frames.index(sent), True
            self._frames.reset()

    def _new_decoder(self) -> PduDecoder:
        self._frames = PduDecoder("rtu")
        return self._frames

    def _receive(self, frame: ModbusPDU) -> None:
        asked, was_awaited, self._awaited = self._requests[self._next], self._awaited, False
        if not was_awaited or (frame.dev_id, frame.function_code & 0x7F) != (asked.dev_id, asked.function_code):
            self._reject(5)
        elif frame.isError() or len(frame.registers) != asked.count:
            self._note_refusal()
        else:
            self._registers |= enumerate(frame.registers, start=asked.address)
            self._next = (self._next + 1) % len(self._requests)
            if not self._next and len(self._registers) == len(self._layout.points()):
                self._take_weather(self._layout.weather_in(self._registers), 11)
            return
        self._next = 0

    def _is_overdue(self) -> bool:
        """A sensor that refuses its registers is not silent."""
        return self._is_stale() and self._refused_at_s < self._now_s - 2 * ROUND_S

    def _transmit(self) -> None:
        if self._awaited and self._now_s - self._asked_at_s < REPLY_DEADLINE_S:
            return
        if self._awaited:  # replies name no register, so a late one must not pass for the next
            self._next, self._awaited = 0, False
            if self._frames.pending_bytes:
                self._reject(self._frames.pending_bytes)
        if not self._next:
            if self._now_s - self._round_at_s < ROUND_S:
                return
            self._round_at_s = self._now_s
        self._awaited, self._asked_at_s = True, self._now_s
        self._frames.reset()
        self.link.write(self._frames.framer.buildFrame(self._requests[self._next]))


class ModbusWeather(DwspT5):
    model = "Modbus RTU"

    @classmethod
    def on_link(cls, link: Link, options: Mapping[str, Any]) -> Self:
        return cls(link, Layout(**options))

    @classmethod
    def connect(cls, address: str, options: Mapping[str, Any]) -> Self:
        return cls.on_link(Port(address, Layout(**options).baud), options)
