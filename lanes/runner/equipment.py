"""The lane's instruments, polled together."""

from collections.abc import Sequence
from typing import Any, TypeVar

from instruments.drivers import catalogue
from instruments.drivers.base import Driver
from instruments.drivers.port import Fault
from instruments.readings import Traction
from lanes.runner.config import Connection, Wiring
from lanes.runner.purge import Purge

SomeDriver = TypeVar("SomeDriver", bound=Driver[Any])


def _connect(models: dict[str, type[SomeDriver]], connection: Connection) -> SomeDriver:
    return models[connection.model].connect(connection.port, connection.options)


class Equipment:
    def __init__(self, wiring: Wiring) -> None:
        self.wiring = wiring
        self.analyser = _connect(catalogue.ANALYSERS, wiring.analyser)
        self.dynamometer = _connect(catalogue.DYNAMOMETERS, wiring.dynamometer)
        self.tachometer = _connect(catalogue.TACHOMETERS, wiring.tachometer)
        self.weather = _connect(catalogue.WEATHER_STATIONS, wiring.weather)
        self.obd = _connect(catalogue.OBD_ADAPTERS, wiring.obd) if wiring.obd else None
        self.purge = Purge(self.analyser)
        self.drivers: dict[str, Driver[Any]] = {
            "dynamometer": self.dynamometer,
            "analyser": self.analyser,
            "tachometer": self.tachometer,
            "weather": self.weather,
            **({"obd": self.obd} if self.obd else {}),
        }
        self.faults: dict[str, Fault] = {}  # never the OBD adapter's, which is silent between vehicles
        self.samples: Sequence[Traction] = ()  # what the last poll brought

    @property
    def simulated(self) -> bool:
        return any(driver.link.is_virtual for driver in self.drivers.values())

    def poll(self, now_s: float) -> None:
        for driver in self.drivers.values():
            driver.poll(now_s)
        self.purge.poll(now_s)
        self.faults = {
            name: fault for name, driver in self.drivers.items() if name != "obd" and (fault := driver.fault)
        }
        self.samples = self.dynamometer.take_samples()

    def ports(self) -> list[int]:
        return [port for driver in self.drivers.values() if (port := driver.link.fileno()) is not None]

    def close(self) -> None:
        for driver in self.drivers.values():
            driver.close()
