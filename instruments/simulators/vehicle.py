"""An engine with a gearbox: a car, a geared motorcycle, or a scooter or moped with a belt drive."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import pi

from instruments.simulators.exhaust import AIR, Mixture, Tune
from instruments.simulators.lag import approach

_BELT_GRIPS_KMH = 12.0  # under this the clutch slips, and the ratio is the lowest


@dataclass(frozen=True)
class Build:
    idle_rpm: float
    revving_rpm: float  # added to idle at full throttle, out of gear
    full_torque_nm: float
    friction_nm_per_rpm: float
    rpm_per_kmh: Sequence[float]  # by gear; none for a belt drive
    cruising_rpm: float  # the driver takes the highest gear that keeps the engine over this
    test_power_kw: float
    stopping_brake_n: float


def car(mass_kg: float) -> Build:
    return Build(780, 5200, 60 + 0.09 * mass_kg, 1 / 250, (128, 74), 1040, mass_kg / 130, 1400)


def car_with_five_gears() -> Build:
    """For a driving cycle. A lane's own tests use only the first two."""
    return replace(car(1400), rpm_per_kmh=(128, 74, 50, 37, 29), cruising_rpm=1500)


def motorcycle(displacement_ml: float, *, geared: bool) -> Build:
    torque_nm, gears = 1 + 0.07 * min(displacement_ml, 400), (260, 165, 120, 96) if geared else ()
    return Build(1400, 7000, torque_nm, torque_nm / 25_000, gears, 3200, 0.008 * min(displacement_ml, 300), 380)


@dataclass
class Vehicle:
    tune: Tune
    build: Build
    fuel: str = "petrol"
    running: bool = True
    gear: int = 0
    throttle: float = 0.0
    brake_n: float = 0.0
    oil_c: float = 86.0
    power_kw: float = 0.0

    def __post_init__(self) -> None:
        self.rpm = self.build.idle_rpm

    def wheel_force_n(self, throttle: float, speed_kmh: float) -> float:
        if not self.gear:
            return 0.0
        build = self.build
        ratio = build.rpm_per_kmh[self.gear - 1] if build.rpm_per_kmh else self.rpm / max(speed_kmh, _BELT_GRIPS_KMH)
        torque_nm = (
            throttle * build.full_torque_nm * self.running - (1 - throttle) * self.rpm * build.friction_nm_per_rpm
        )
        return torque_nm * ratio * 3.6 * 2 * pi / 60

    def step(self, step_s: float, speed_kmh: float) -> float:
        """Returns the force that the tyres put on the rollers."""
        self.gear *= self.running
        is_rigid = self.gear and self.build.rpm_per_kmh
        self.rpm = approach(self.rpm, self._target_rpm(speed_kmh), step_s, 0.1 if is_rigid else 0.35)
        force_n = self.wheel_force_n(self.throttle, speed_kmh)
        self.power_kw = max(force_n, 0) * speed_kmh / 3600
        self.oil_c = approach(self.oil_c, 88 + self.power_kw, step_s, 240)
        return force_n

    def exhaust(self) -> Mixture:
        return self.tune.gas(self.fuel, min(self.power_kw / self.build.test_power_kw, 1.5)) if self.running else AIR

    def _target_rpm(self, speed_kmh: float) -> float:
        build = self.build
        if not self.gear:
            return (build.idle_rpm + build.revving_rpm * self.throttle) * self.running
        if not build.rpm_per_kmh:
            return 4200 + 35 * speed_kmh + 2200 * self.throttle
        return max(
            speed_kmh * build.rpm_per_kmh[self.gear - 1], build.idle_rpm + 1200 * self.throttle
        )  # the clutch slips
