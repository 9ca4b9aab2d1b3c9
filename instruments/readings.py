"""What instruments report, in the same units whatever the model."""

from collections.abc import Mapping
from dataclasses import dataclass, field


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
    checking_leak: bool = False
    leak_failed: bool = False
    failures: frozenset[str] = frozenset()  # what else its own diagnosis reports, by name

    @property
    def troubles(self) -> list[str]:
        """All that it reports to be wrong, by name."""
        flagged = [name for name in ("warming_up", "low_flow", "zero_failed", "leak_failed") if getattr(self, name)]
        return [*flagged, *sorted(self.failures)]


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
    is_pressure_entered: bool = False


@dataclass(frozen=True)
class ObdLive:
    """What the vehicle says of itself. None is not reported, or no longer fresh."""

    speed_kmh: int | None = None
    rpm: int | None = None


@dataclass(frozen=True)
class EcuReport:
    """One control unit's answers. None is not reported, which is not the same as none stored."""

    address: str
    lamp_on: bool | None = None
    code_count: int | None = None
    monitors: Mapping[str, bool] = field(default_factory=dict)  # each that is supported, and whether it is complete
    codes: tuple[str, ...] | None = None
    pending_codes: tuple[str, ...] | None = None
    permanent_codes: tuple[str, ...] | None = None
    standard: str | None = None
    km_with_lamp_on: int | None = None
    vin: str | None = None
    calids: tuple[str, ...] = ()
    cvns: tuple[str, ...] = ()


@dataclass(frozen=True)
class ObdScan:
    protocol: str | None
    ecus: tuple[EcuReport, ...]  # by address; empty if the adapter works and the vehicle did not answer


@dataclass(frozen=True)
class Climate:
    """What an evaporative enclosure's controller reads."""

    airs_k: tuple[float, ...]
    walls_k: tuple[float, ...]
    tanks_k: tuple[float | None, ...]  # None where the sensor is not plugged into a vehicle
    pressure_kpa: float
    is_sealed: bool

    @property
    def air_k(self) -> float:
        return sum(self.airs_k) / len(self.airs_k)
