"""A weather sensor on Modbus RTU. No two makes share a register map, so that is a setting."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from pymodbus.pdu import ModbusPDU

from instruments.protocols.modbus import READS, Point, runs_of
from instruments.readings import Weather


@dataclass(frozen=True)
class Layout:
    """The defaults are the DWSP-T5's."""

    baud: int = 9600
    unit: int = 1
    table: str = "input"
    temperature_at: int = 1
    humidity_at: int = 2
    pressure_at: int | None = 0  # None where it has no barometer
    decimals: int = 1  # of °C and per cent
    pressure_decimals: int = 2  # of kPa
    entered_kpa: float | None = None  # in place of a barometer (DB44/592 A.2.3.2.2.3)

    def points(self) -> dict[str, Point]:
        points = {
            "temperature_c": Point(self.table, self.temperature_at, "int16", 10**-self.decimals),
            "humidity_pct": Point(self.table, self.humidity_at, "uint16", 10**-self.decimals),
        }
        if self.pressure_at is not None:
            points["pressure_kpa"] = Point(self.table, self.pressure_at, "uint16", 10**-self.pressure_decimals)
        return points

    def requests(self) -> Iterator[ModbusPDU]:
        for first, count in runs_of({point.address for point in self.points().values()}):
            yield READS[self.table](address=first, count=count, dev_id=self.unit)

    def weather_in(self, registers: Mapping[int, int]) -> Weather:
        read = {name: round(point.decode([registers[point.address]]), 3) for name, point in self.points().items()}
        if self.pressure_at is None:
            return Weather(read["temperature_c"], read["humidity_pct"], self.entered_kpa or 0, is_pressure_entered=True)
        return Weather(read["temperature_c"], read["humidity_pct"], read["pressure_kpa"])
