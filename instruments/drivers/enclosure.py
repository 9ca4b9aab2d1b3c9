"""An evaporative enclosure's controller on Modbus RTU or TCP: its sensors, door, fans and tank heaters."""

from collections import deque
from collections.abc import Mapping, Sequence
from math import inf
from typing import Any, Self

from pymodbus.pdu import ModbusPDU

from instruments.drivers.base import Driver
from instruments.drivers.port import Fault, Link
from instruments.protocols import modbus
from instruments.protocols.modbus import HEATERS, Point, RegisterMap
from instruments.readings import Climate

POLL_INTERVAL_S, REFRESH_AFTER_S, REPLY_WITHIN_S = 1.0, 20.0, 1.0
_POSSIBLE_C, _POSSIBLE_KPA = (-40, 75), (50, 120)
_ZERO_C_K = 273.15
_FRAME_BYTES = 8

_Read = tuple[str, int, int]


class EnclosureController(Driver[Climate]):
    model = "Modbus"
    baud = 9600
    stale_after_s = 10.0
    babble_bytes = 200

    @classmethod
    def on_link(cls, link: Link, options: Mapping[str, Any]) -> Self:
        points = {name: Point(**point) for name, point in options["points"].items()}
        for point in points.values():
            point.decode([0] * len(point.addresses))  # raises if it makes no sense
        if not points.keys() >= {"pressure", "door"}:
            raise ValueError(points)
        return cls(link, points, options.get("framing", "rtu"), options.get("unit", 1))

    def __init__(self, link: Link, points: RegisterMap, framing: str = "rtu", unit: int = 1) -> None:
        self._frames = modbus.PduDecoder(framing)
        self._requests = modbus.PduDecoder(framing, is_server=True)
        super().__init__(link)
        self._points, self._unit, self._reads = points, unit, list(modbus.reads_for(points))
        self._heaters = [name for name in HEATERS if name in points]
        self._wished = {name: 0.0 for name in modbus.OUTPUTS if name in points}
        self._owed_pct = dict.fromkeys(self._heaters, 0.0)  # of a heater that is only switched on and off
        self._written: dict[str, tuple[float, float]] = {}  # each value that was acknowledged, and when
        self._outbox: deque[str | _Read] = deque()
        self._awaited: tuple[str | _Read, ModbusPDU, float] | None = None
        self._cells: dict[tuple[str, int], int] = {}
        self._sent_at_s = self._round_at_s = self._sensor_failed_at_s = -inf
        self._transaction = 0

    @property
    def tank_count(self) -> int:
        return len(self._heaters)

    @property
    def may_be_heating(self) -> bool:
        """Until each heater's 0 has been acknowledged."""
        is_writing = self._awaited is not None and self._awaited[0] in HEATERS and self._awaited[2] > 0
        return is_writing or any(self._written.get(name, (1, 0))[0] for name in self._heaters)

    def set_heaters(self, powers_pct: Sequence[float]) -> None:
        """Those not named are off. Any fault withdraws the wish."""
        for index, name in enumerate(self._heaters):
            power_pct = float(round(powers_pct[index])) if index < len(powers_pct) and not self.fault else 0.0
            if self._wished[name] and not power_pct:
                self._outbox.appendleft(name)
            self._wished[name] = power_pct

    def set_fans(self, *, mixing: bool, purging: bool) -> None:
        self._wished |= {
            name: on for name, on in (("mixing_fan", mixing), ("purge_fan", purging)) if name in self._points
        }

    def overhear(self, sent: bytes) -> None:
        self._frames.reset()
        self._requests.reset()
        for request in (each for each in self._requests.feed(sent) if isinstance(each, ModbusPDU)):
            asked = (type(request), request.address, request.count)
            job = next((read for read in self._reads if (modbus.READS[read[0]], *read[1:]) == asked), "")
            self._awaited, self._cells = (job, request, 0), {} if job == self._reads[0] else self._cells

    def _new_decoder(self) -> modbus.PduDecoder:
        return self._frames

    def _connected(self) -> None:
        """Whoever held the port last may have died with a heater on."""
        self._wished |= dict.fromkeys(self._heaters, 0.0)
        self._written, self._awaited, self._outbox, self._round_at_s = {}, None, deque(), -inf

    def _is_overdue(self) -> bool:
        return self._is_stale() and self._now_s - max(self._sensor_failed_at_s, self._refused_at_s) > self.stale_after_s

    def _own_fault(self) -> Fault | None:
        if self._sensor_failed_at_s > self._latest_at_s:
            return Fault.BAD_SENSOR
        return Fault.REFUSED if self._is_stale() else None

    def _receive(self, frame: ModbusPDU) -> None:
        if not self._awaited or not _answers(frame, self._awaited[1]):
            self._reject(_FRAME_BYTES)
            return
        (job, _request, value), self._awaited = self._awaited, None
        if frame.isError():
            self._note_refusal()
        elif isinstance(job, str):
            self._written[job] = value, self._now_s
        else:
            table, address, count = job
            cells = frame.bits if table in modbus.BIT_TABLES else frame.registers
            self._cells |= {(table, address + index): int(cell) for index, cell in enumerate(cells[:count])}
            if len(self._cells) == sum(count for _table, _address, count in self._reads):
                self._take_cells()

    def _take_cells(self) -> None:
        values = {
            name: point.decode([self._cells[point.table, address] for address in point.addresses])
            for name, point in self._points.items()
            if name in modbus.INPUTS
        }

        def kelvins(names: Sequence[str]) -> list[float | None]:
            found_c = (values[name] for name in names if name in values)
            return [each + _ZERO_C_K if _POSSIBLE_C[0] <= each <= _POSSIBLE_C[1] else None for each in found_c]

        airs_k, walls_k = kelvins(modbus.AIRS), kelvins(modbus.WALLS)
        if None in airs_k or not any(walls_k) or not _POSSIBLE_KPA[0] <= values["pressure"] <= _POSSIBLE_KPA[1]:
            self._sensor_failed_at_s = self._now_s
            return
        temperatures = tuple(filter(None, airs_k)), tuple(filter(None, walls_k)), tuple(kelvins(modbus.TANKS))
        self._accept(Climate(*temperatures, values["pressure"], values["door"] > 0.5))

    def _transmit(self) -> None:
        if self.fault:
            self.set_heaters(())
        if self._awaited and self._now_s - self._sent_at_s < REPLY_WITHIN_S:
            return
        if self._awaited:
            self._frames.reset()
            self._awaited = None
        if not self._outbox and self._now_s - self._round_at_s >= POLL_INTERVAL_S:
            self._round_at_s, self._cells = self._now_s, {}
            self._outbox.extend([*filter(self._is_due, self._wished), *self._reads])
        if self._outbox:
            self._send(self._outbox.popleft())

    def _is_due(self, name: str) -> bool:
        value, at_s = self._written.get(name, (None, -inf))
        return name == "watchdog" or value != self._wished[name] or self._now_s - at_s >= REFRESH_AFTER_S

    def _send(self, job: str | _Read) -> None:
        value = 0.0
        if isinstance(job, str):
            value = self._value_for(job)
            request = modbus.write_request(self._points[job], value)
            if job in HEATERS and value:
                self._written.pop(job, None)  # it may be obeyed, and the answer lost
        else:
            request = modbus.READS[job[0]](address=job[1], count=job[2])
        self._transaction = self._frames.framer.next_transaction_id(self._transaction)
        request.dev_id, request.transaction_id = self._unit, self._transaction
        self._awaited, self._sent_at_s = (job, request, value), self._now_s
        self.link.write(self._frames.framer.buildFrame(request))

    def _value_for(self, name: str) -> float:
        if name == "watchdog":
            self._wished[name] = 1 - self._wished[name]
        elif name in HEATERS and self._points[name].table == "coil" and self._wished[name]:
            self._owed_pct[name] += self._wished[name]
            is_on = self._owed_pct[name] >= 100
            self._owed_pct[name] -= 100 * is_on
            return float(is_on)
        return float(self._wished[name])


def _answers(reply: ModbusPDU, request: ModbusPDU) -> bool:
    asked = request.dev_id, request.transaction_id, request.function_code
    if (reply.dev_id, reply.transaction_id, reply.function_code & 0x7F) != asked:
        return False
    if reply.isError():
        return True
    if type(request) in modbus.READS.values():
        return len(reply.registers) == request.count or len(reply.bits) >= request.count
    return reply.address == request.address
