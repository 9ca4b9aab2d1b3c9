"""The firmware of the models that a rig can have in place of its usual ones."""

from random import Random

from pymodbus.pdu import ExceptionResponse, ModbusPDU
from pymodbus.pdu.register_message import ReadHoldingRegistersResponse, ReadInputRegistersResponse

from instruments.protocols import nha503, nhc03, vmt2000
from instruments.protocols.framing import Junk
from instruments.protocols.modbus import READS, PduDecoder
from instruments.protocols.modbus_weather import Layout
from instruments.protocols.nha503 import Command
from instruments.protocols.replies import ACCEPTED, REJECTED
from instruments.readings import Weather
from instruments.simulators.bench import Bench
from instruments.simulators.cable import Cable
from instruments.simulators.rollers import Rollers


class Nha503Device:
    _JOBS = {Command.ZERO: "zero", Command.LEAK_CHECK: "leak_check"}
    _SETTINGS = (Command.ZERO_ON_AIR, Command.ZERO_ON_BOTTLE, Command.FORBID_AUTO_ZERO)

    def __init__(self, cable: Cable, bench: Bench, firmware: nha503.Firmware) -> None:
        self._cable, self._bench, self._firmware = cable, bench, firmware
        self._job: int | None = None  # whose result has yet to be fetched
        self._actions: dict[int, str] = {Command.STOP: "idle", Command.BACK_FLUSH: "back_flush"}
        self._actions |= {firmware.pump_probe: "probe", firmware.pump_room_air: "room_air"}
        self._actions |= {Command.OPEN_CHECK_GAS: "check_gas"}
        self.heard = bytearray()

    def step(self, step_s: float, oil_c: float) -> None:
        for byte in self._cable.receive():
            self.heard = self.heard[-200:] + bytes([byte])
            if byte == Command.DATA:
                data = nha503.Data(self._bench.read(oil_c), self._bench.status().low_flow)
                self._cable.send(nha503.encode_data(data, self._firmware))
            elif byte == Command.WEATHER:
                self._cable.send(nha503.encode_weather(Weather(25, 60, 101.3)))
            else:
                self._cable.send(bytes([self._obey(byte)]))

    def _obey(self, byte: int) -> int:
        bench, status = self._bench, self._bench.status()
        if byte == Command.STATE:
            return nha503.WARMING_UP if status.warming_up else int(status.pump_on)
        if byte == self._job and not status.busy:
            self._job = None
            return int(status.zero_failed if byte == Command.ZERO else status.leak_failed)
        if byte in self._JOBS:
            if status.warming_up:
                return REJECTED
            if byte != self._job:
                self._job = byte
                bench.begin(self._JOBS[Command(byte)])
            return nha503.RUNNING
        if byte in self._actions:
            self._job = None
            bench.begin(self._actions[byte])
        elif byte == Command.SHUT_CHECK_GAS and bench.action == "check_gas":
            bench.begin("idle")
        return ACCEPTED if byte in (*self._actions, *self._SETTINGS, Command.SHUT_CHECK_GAS) else REJECTED


class Nhc03Device:
    _HOLDS = {nhc03.HOLD_POWER: "power", nhc03.HOLD_FORCE: "force", nhc03.HOLD_SPEED: "speed", nhc03.RELEASE: None}

    def __init__(self, cable: Cable, rollers: Rollers, random: Random) -> None:
        self._cable, self._rollers, self._random = cable, rollers, random
        self._decoder = nhc03.RequestDecoder()
        self._variables = dict.fromkeys((nhc03.SPEED, nhc03.FORCE, nhc03.FORCE_TENTHS, nhc03.POWER), 0)

    def step(self, step_s: float) -> None:
        rollers = self._rollers
        for request in self._decoder.feed(self._cable.receive()):
            if isinstance(request, Junk):
                continue
            if request.command == nhc03.DATA:
                speed_kmh = max(0.0, self._random.gauss(rollers.sensed_kmh, 0.03)) if rollers.speed_kmh else 0.0
                force_n = self._random.gauss(rollers.sensed_n, rollers.bed.force_noise_n)
                self._cable.send(nhc03.encode_data(speed_kmh, force_n))
            elif request.command == nhc03.STATUS:
                self._cable.send(nhc03.encode_status(0 if rollers.lift_height else nhc03.LIFT_IS_DOWN))
            else:
                self._cable.send(bytes([ACCEPTED if self._obey(request) else REJECTED]))

    def _obey(self, request: nhc03.Request) -> bool:
        rollers, variables, command = self._rollers, self._variables, request.command
        if command == nhc03.WRITE and request.variable in variables:
            variables[request.variable] = request.value
            rollers.set_power_kw, rollers.set_speed_kmh = variables[nhc03.POWER] / 100, variables[nhc03.SPEED] / 100
            rollers.set_force_n = variables[nhc03.FORCE] + variables[nhc03.FORCE_TENTHS] / 10
        elif command in self._HOLDS:
            rollers.holds = self._HOLDS[command]
        elif command in (nhc03.MOTOR_ON, nhc03.MOTOR_OFF):
            rollers.motor_on = command == nhc03.MOTOR_ON
        elif command in (nhc03.LIFT_UP, nhc03.LIFT_DOWN):
            rollers.lift_up = command == nhc03.LIFT_UP
        else:
            return False
        return True


class Vmt2000Device:
    def __init__(self, cable: Cable, random: Random) -> None:
        self._cable, self._random, self._heard = cable, random, b""
        self.clamped_on = True

    def step(self, step_s: float, rpm: float) -> None:
        *asked, self._heard = (self._heard[-20:] + self._cable.receive()).split(vmt2000.REQUEST)
        for _request in asked:
            self._cable.send(vmt2000.encode(round(self._random.gauss(rpm, 6)) if self.clamped_on and rpm > 100 else 0))


class ModbusWeatherDevice:
    def __init__(self, cable: Cable, layout: Layout) -> None:
        self._cable, self._layout, self._decoder = cable, layout, PduDecoder("rtu", is_server=True)

    def step(self, weather: Weather) -> None:
        if not (heard := self._cable.receive()):
            self._decoder.reset()  # silence ends a frame
        for request in self._decoder.feed(heard):
            if not isinstance(request, Junk) and request.dev_id == self._layout.unit:
                reply = self._answer(request, weather)
                reply.dev_id = request.dev_id
                self._cable.send(self._decoder.framer.buildFrame(reply))

    def _answer(self, request: ModbusPDU, weather: Weather) -> ModbusPDU:
        layout = self._layout
        cells = {point.address: point.encode(getattr(weather, name))[0] for name, point in layout.points().items()}
        wanted = range(request.address, request.address + request.count)
        if type(request) is not READS[layout.table] or not cells.keys() >= set(wanted):
            return ExceptionResponse(request.function_code, 2)
        reply = ReadInputRegistersResponse if layout.table == "input" else ReadHoldingRegistersResponse
        return reply(registers=[cells[address] for address in wanted])
