"""An engine with a gearbox, and what comes out of its exhaust."""

from dataclasses import dataclass
from math import pi
from typing import NamedTuple

from instruments.simulators.lag import approach

IDLE_RPM = 780.0
FREE_REVVING_RPM = 5200.0  # added to idle at full throttle, out of gear
RPM_PER_KMH = {1: 128.0, 2: 74.0, 3: 51.0}


class Mixture(NamedTuple):
    co2_pct: float
    co_pct: float
    hc_ppm: float
    no_ppm: float
    o2_pct: float


AIR = Mixture(co2_pct=0.04, co_pct=0.0, hc_ppm=2.0, no_ppm=1.0, o2_pct=20.9)


@dataclass(frozen=True)
class Tune:
    """Tailpipe gas under a steady load."""

    co_pct: float
    hc_ppm: float
    no_ppm: float


TUNES = {
    "clean": Tune(co_pct=0.09, hc_ppm=16, no_ppm=150),
    "marginal": Tune(co_pct=0.66, hc_ppm=92, no_ppm=980),
    "dirty": Tune(co_pct=2.4, hc_ppm=265, no_ppm=1500),
}
_CO2_PCT = {"petrol": 15.2, "lpg": 13.6, "cng": 11.6}


@dataclass
class Car:
    tune: Tune
    mass_kg: float = 1400.0
    fuel: str = "petrol"
    running: bool = True
    gear: int = 0
    throttle: float = 0.0
    brake_n: float = 0.0
    rpm: float = IDLE_RPM
    oil_c: float = 86.0
    power_kw: float = 0.0

    @property
    def full_torque_nm(self) -> float:
        return 60 + 0.09 * self.mass_kg

    def wheel_force_n(self, throttle: float) -> float:
        if not self.gear:
            return 0.0
        torque_nm = throttle * self.full_torque_nm * self.running - (1 - throttle) * self.rpm / 250
        return torque_nm * RPM_PER_KMH[self.gear] * 3.6 * 2 * pi / 60

    def step(self, step_s: float, speed_kmh: float) -> float:
        """Returns the force that the tyres put on the rollers."""
        if not self.running:
            self.gear, target_rpm = 0, 0.0
        elif self.gear:  # the clutch slips below idle
            target_rpm = max(speed_kmh * RPM_PER_KMH[self.gear], IDLE_RPM + 1200 * self.throttle)
        else:
            target_rpm = IDLE_RPM + FREE_REVVING_RPM * self.throttle
        self.rpm = approach(self.rpm, target_rpm, step_s, 0.1 if self.gear else 0.35)
        force_n = self.wheel_force_n(self.throttle)
        self.power_kw = max(force_n, 0) * speed_kmh / 3600
        self.oil_c = approach(self.oil_c, 88 + self.power_kw, step_s, 240)
        return force_n

    def exhaust(self) -> Mixture:
        if not self.running:
            return AIR
        effort = min(self.power_kw / (self.mass_kg / 130), 1.5)  # about 1 under a test's load
        co_pct = self.tune.co_pct * (0.8 + 0.2 * effort)
        return Mixture(
            co2_pct=_CO2_PCT[self.fuel] - 0.7 * co_pct,
            co_pct=co_pct,
            hc_ppm=self.tune.hc_ppm * (1.25 - 0.25 * effort),
            no_ppm=self.tune.no_ppm * (0.1 + 0.9 * effort),
            o2_pct=0.25 + 0.15 * co_pct,
        )
