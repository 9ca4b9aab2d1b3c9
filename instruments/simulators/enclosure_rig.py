"""The enclosure's two instruments on their cables: an FID that speaks AK, and a controller that speaks Modbus."""

from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from pymodbus.constants import ExcCodes
from pymodbus.pdu import DecodePDU, ExceptionResponse, ModbusPDU

from instruments.protocols import ak, modbus
from instruments.protocols.ak import Message
from instruments.protocols.framing import Junk
from instruments.protocols.modbus import Point, RegisterMap
from instruments.simulators.cable import Cable
from instruments.simulators.enclosure import Enclosure
from instruments.simulators.lag import approach

FULL_SCALE_PPMC, SPAN_PPMC = 300.0, 240.0
WATCHDOG_S = 15
REGISTER_MAP: RegisterMap = {
    **{name: Point("input", address, scale=0.01) for address, name in enumerate(modbus.MEASURED)},
    "door": Point("input", len(modbus.MEASURED)),
    **{name: Point("holding", address) for address, name in enumerate(modbus.HEATERS)},
    "watchdog": Point("holding", 3),
    "mixing_fan": Point("coil", 0),
    "purge_fan": Point("coil", 1),
}

_ADJUSTING_S = 4.0
_OPEN_CIRCUIT_C = 327.67
_TABLES = {1: "coil", 2: "discrete", 3: "holding", 4: "input", 5: "coil", 6: "holding", 16: "holding"}


class FidDevice:
    def __init__(self, cable: Cable, random: Random) -> None:
        self._cable, self._random, self._decoder = cable, random, ak.MessageDecoder()
        self.is_remote, self.gas, self.faults = False, "STBY", set[int]()
        self.zero_ppmc, self.gain, self.sag = 0.8, 1.015, 0.004  # the sag is its want of linearity at full scale
        self.drift_ppmc_per_h, self.nitrogen_factor = 0.1, 0.985
        self.span_bottle_ppmc = SPAN_PPMC
        self.at_inlet: tuple[float, bool] | None = None  # a bottle's ppmC, and whether it is in nitrogen
        self._flame_ppmc, self._adjusting, self._adjusting_s = 0.0, "", 0.0

    @property
    def _signal_ppmc(self) -> float:
        return self._flame_ppmc * (1 - self.sag * self._flame_ppmc / FULL_SCALE_PPMC)

    def step(self, step_s: float, sampled_ppmc: float) -> None:
        if self.at_inlet:
            sampled_ppmc = self.at_inlet[0] * (self.nitrogen_factor if self.at_inlet[1] else 1)
        inflow_ppmc = {ak.SAMPLE_GAS: sampled_ppmc, ak.SPAN_GAS: self.span_bottle_ppmc}.get(self.gas, 0.0)
        self._flame_ppmc = approach(self._flame_ppmc, inflow_ppmc, step_s, 1.2)
        self.zero_ppmc += self.drift_ppmc_per_h * min(step_s, 3600) / 3600
        self._adjusting_s -= step_s
        if self._adjusting and self._adjusting_s <= 0:
            if self._adjusting == ak.SET_ZERO:
                self.zero_ppmc = -self.gain * self._signal_ppmc
            elif self._signal_ppmc:
                self.gain = (SPAN_PPMC - self.zero_ppmc) / self._signal_ppmc
            self._adjusting = ""

    def answer(self) -> bool:
        requests = [each for each in self._decoder.feed(self._cable.receive()) if not isinstance(each, Junk)]
        for request in requests:
            words = self._obey(request)
            status = str(min(len(self.faults), 9))
            self._cable.send(Message(ak.UNKNOWN if words is None else request.code, (status, *(words or ()))).encode())
        return bool(requests)

    def _obey(self, request: Message) -> list[str] | None:
        code = request.code
        if code == ak.CONCENTRATION:
            return [f"{self._random.gauss(self.zero_ppmc + self.gain * self._signal_ppmc, 0.02):.2f}"]
        if code == ak.STATE:
            return [ak.REMOTE if self.is_remote else "SMAN", self._adjusting or self.gas]
        if code == ak.FAULTS:
            return [str(number) for number in sorted(self.faults)]
        self.is_remote |= code == ak.REMOTE
        if not self.is_remote or self._adjusting:
            return [request.words[0], ak.BUSY if self.is_remote else ak.NOT_REMOTE]
        if code in (ak.SAMPLE_GAS, ak.ZERO_GAS, ak.SPAN_GAS):
            self.gas = code
        elif code in (ak.SET_ZERO, ak.SET_SPAN):
            self._adjusting, self._adjusting_s = code, _ADJUSTING_S
        elif code not in (ak.REMOTE, ak.FIXED_RANGE, ak.PICK_RANGE):
            return None
        return []


class ControllerDevice:
    def __init__(self, cable: Cable, enclosure: Enclosure, random: Random, points: RegisterMap = REGISTER_MAP) -> None:
        self._cable, self._enclosure, self._random, self._points = cable, enclosure, random, points
        self._decoder = modbus.PduDecoder("rtu", is_server=True)
        self.outputs = dict.fromkeys(modbus.OUTPUTS, 0.0)
        self.broken_sensors: set[str] = set()
        self._unfed_s = 0.0

    def step(self, step_s: float) -> None:
        enclosure, outputs = self._enclosure, self.outputs
        enclosure.mixing, enclosure.purging = bool(outputs["mixing_fan"]), bool(outputs["purge_fan"])
        for tank, name in zip(enclosure.vehicle.tanks if enclosure.vehicle else (), modbus.HEATERS, strict=False):
            tank.power_pct = outputs[name] * (100 if self._points[name].table == "coil" else 1)
        self._unfed_s += step_s
        if "watchdog" in self._points and self._unfed_s > WATCHDOG_S:
            outputs |= dict.fromkeys(modbus.HEATERS, 0.0)

    def answer(self) -> bool:
        requests = [each for each in self._decoder.feed(self._cable.receive()) if not isinstance(each, Junk)]
        for request in requests:
            reply = self._obey(request) or ExceptionResponse(request.function_code, ExcCodes.ILLEGAL_ADDRESS)
            reply.dev_id = request.dev_id
            self._cable.send(self._decoder.framer.buildFrame(reply))
        return bool(requests)

    def _obey(self, request: ModbusPDU) -> ModbusPDU | None:
        table, reply = _TABLES.get(request.function_code), DecodePDU.pdu_table[request.function_code][1]
        points = {name: point for name, point in self._points.items() if point.table == table}
        if type(request) not in modbus.READS.values():
            name = next((name for name, point in points.items() if point.address == request.address), None)
            if name not in self.outputs:
                return None
            value = points[name].decode(request.bits or request.registers)
            if name == "watchdog" and value != self.outputs[name]:
                self._unfed_s = 0.0
            self.outputs[name] = value
            return reply(address=request.address, bits=request.bits, registers=request.registers)
        values = self._values()
        held = {
            at: cell
            for name, point in points.items()
            for at, cell in zip(point.addresses, point.encode(values[name]), strict=True)
        }
        cells = [held[at] for at in range(request.address, request.address + request.count) if at in held]
        if len(cells) < request.count:
            return None
        return reply(bits=list(map(bool, cells))) if table in modbus.BIT_TABLES else reply(registers=cells)

    def _values(self) -> dict[str, float]:
        enclosure = self._enclosure
        tanks_k = [tank.sensed_k for tank in enclosure.vehicle.tanks] if enclosure.vehicle else []
        kelvins = dict(zip(modbus.AIRS, (enclosure.air_k + 0.1, enclosure.air_k - 0.1), strict=True))
        kelvins |= dict.fromkeys(modbus.WALLS, enclosure.wall_k) | dict(zip(modbus.TANKS, tanks_k, strict=False))
        noise_k = self._random.gauss(0, 0.01)
        values = dict.fromkeys(modbus.TANKS, _OPEN_CIRCUIT_C) | {
            name: k + noise_k - 273.15 for name, k in kelvins.items()
        }
        values |= {"pressure": enclosure.pressure_kpa, "door": enclosure.is_sealed}
        return self.outputs | values | dict.fromkeys(self.broken_sensors, _OPEN_CIRCUIT_C)


class EnclosureRig:
    """Time passes only when `step` is called."""

    def __init__(self, seed: int = 0, points: RegisterMap = REGISTER_MAP) -> None:
        random = Random(seed)
        self._folder = TemporaryDirectory(prefix="emlane-enclosure-")
        self.cables = {name: Cable(Path(self._folder.name, name), random) for name in ("fid", "enclosure")}
        self.enclosure, self.points = Enclosure(), points
        self.fid = FidDevice(self.cables["fid"], random)
        self.controller = ControllerDevice(self.cables["enclosure"], self.enclosure, random, points)

    def answer(self) -> bool:
        """Whether either instrument had been asked something."""
        return any([self.fid.answer(), self.controller.answer()])

    def step(self, step_s: float) -> None:
        self.controller.step(step_s)
        self.enclosure.step(step_s)
        self.fid.step(step_s, self.enclosure.sampled_ppmc)

    def close(self) -> None:
        for cable in self.cables.values():
            cable.unplug()
        self._folder.cleanup()
