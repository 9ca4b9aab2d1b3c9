"""A whole simulated lane. Time passes only when `step` is called."""

from collections.abc import Mapping
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any

from instruments.protocols import nha503
from instruments.protocols.modbus_weather import Layout
from instruments.readings import Weather
from instruments.simulators.bench import Bench
from instruments.simulators.cable import Cable
from instruments.simulators.devices import (
    Mqw50aDevice,
    Rpm5300Device,
    WxtDevice,
    XinchengBeforeV8Device,
    XinchengDevice,
)
from instruments.simulators.exhaust import Mixture
from instruments.simulators.more_devices import ModbusWeatherDevice, Nha503Device, Nhc03Device, Vmt2000Device
from instruments.simulators.obd import Elm327Device
from instruments.simulators.person import Person
from instruments.simulators.rollers import Rollers
from instruments.simulators.vehicle import Vehicle

STEP_S = XinchengDevice.FRAME_INTERVAL_S
USUAL_MODELS = {
    "analyser": "mqw50a",
    "dynamometer": "xincheng",
    "tachometer": "rpm5300",
    "weather": "wxt",
    "obd": "elm327",
}

_NANHUA = {"nha503": nha503.PLAIN, "nha503_old": nha503.OLD, "nha503v": nha503.V, "nha506i": nha503.NHA506I}
_DYNAMOMETERS: dict[str, Any] = {
    "xincheng": XinchengDevice,
    "xincheng_before_v8": XinchengBeforeV8Device,
    "nhc03": Nhc03Device,
}
_TACHOMETERS: dict[str, Any] = {"rpm5300": Rpm5300Device, "vmt2000": Vmt2000Device}


class Rig:
    def __init__(self, seed: int = 0, models: Mapping[str, str] | None = None, layout: Layout | None = None) -> None:
        """`models` has the keys of those that differ from the usual, and `layout` is a Modbus sensor's."""
        self.models = USUAL_MODELS | dict(models or {})
        random = Random(seed)
        self._folder = TemporaryDirectory(prefix="emlane-rig-")
        self.cables = {
            name: Cable(Path(self._folder.name, name), random)
            for name in ("analyser", "dynamometer", "tachometer", "weather", "obd")
        }
        self.vehicle: Vehicle | None = None
        self.probe_in = False
        self.at_probe: Mixture | None = None  # from a bottle
        self.weather = Weather(temperature_c=24.6, humidity_pct=58.0, pressure_kpa=101.1)
        self.person, self.rollers, self.bench = Person(random), Rollers(), Bench(random)
        cables, models = self.cables, self.models
        self.analyser = (
            Nha503Device(cables["analyser"], self.bench, _NANHUA[models["analyser"]])
            if models["analyser"] in _NANHUA
            else Mqw50aDevice(cables["analyser"], self.bench)
        )
        self.dynamometer = _DYNAMOMETERS[models["dynamometer"]](cables["dynamometer"], self.rollers, random)
        self.tachometer = _TACHOMETERS[models["tachometer"]](cables["tachometer"], random)
        self.weather_station = (
            WxtDevice(cables["weather"])
            if models["weather"] == "wxt"
            else ModbusWeatherDevice(cables["weather"], layout or Layout())
        )
        self.obd = Elm327Device(self.cables["obd"])

    def step(self, step_s: float = STEP_S) -> None:
        vehicle, rollers = self.vehicle, self.rollers
        drive_n = brake_n = rpm = 0.0
        if vehicle:
            self.person.step(step_s, vehicle, rollers.speed_kmh, rollers.moving_mass_kg)
            drive_n, brake_n, rpm = vehicle.step(step_s, rollers.speed_kmh), vehicle.brake_n, vehicle.rpm
        rollers.carries_vehicle = vehicle is not None
        rollers.step(step_s, drive_n, brake_n)
        self.bench.step(
            step_s, vehicle.exhaust() if vehicle and self.probe_in else self.at_probe or self.bench.room_air
        )
        self.analyser.step(step_s, vehicle.oil_c if vehicle else self.weather.temperature_c)
        self.dynamometer.step(step_s)
        self.tachometer.step(step_s, rpm)
        self.weather_station.step(self.weather)
        self.obd.step(step_s, rollers.speed_kmh, rpm)

    def close(self) -> None:
        for cable in self.cables.values():
            cable.unplug()
        self._folder.cleanup()
