"""What instruments report, in the same units whatever the model."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Gas:
    co2_pct: float
    co_pct: float
    hc_ppm: int
    no_ppm: int
    o2_pct: float
    oil_c: float


@dataclass(frozen=True)
class AnalyserStatus:
    low_flow: bool = False
    zeroing: bool = False
    back_flushing: bool = False
    warming_up: bool = False
    busy: bool = False
    pump_on: bool = False
    zero_failed: bool = False


@dataclass(frozen=True)
class Traction:
    speed_kmh: float
    force_n: float
    loaded: bool
    inputs: int = 0  # bit n is the controller's switch input n + 1

    @property
    def power_kw(self) -> float:
        return self.speed_kmh / 3.6 * self.force_n / 1000


@dataclass(frozen=True)
class Weather:
    temperature_c: float
    humidity_pct: float
    pressure_kpa: float
