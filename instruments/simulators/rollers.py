"""Rollers with inertia, bearing drag, an eddy-current brake, a motor and, for cars, a lift."""

from dataclasses import dataclass, field

from instruments.simulators.lag import approach

LIFT_TRAVEL_S = 1.5
MOTOR_TOP_KMH = 96.0
_SPEED_BAND_KMH = 1.0  # over which the speed regulator goes from no load to all that the motor gives


@dataclass(frozen=True)
class Bed:
    roller_mm: int
    inertia_kg: float
    wheels_inertia_kg: float
    tyre_drag_n: float
    bearing_drag_n: float
    windage_n_per_kmh: float
    max_absorber_n: float
    absorber_lag_s: float
    force_noise_n: float
    has_lift: bool
    motor_n: float = 0.0

    def parasitic_force_n(self, speed_kmh: float) -> float:
        return self.bearing_drag_n + self.windage_n_per_kmh * speed_kmh


CAR_BED = Bed(218, 908, 45, 170, 38, 0.55, 6000, 0.6, 4.0, has_lift=True, motor_n=1200)
MOTORCYCLE_BED = Bed(530, 120, 12, 22, 6, 0.12, 900, 0.08, 0.8, has_lift=False, motor_n=200)


@dataclass
class Rollers:
    bed: Bed = CAR_BED
    speed_kmh: float = 0.0
    force_n: float = 0.0
    set_power_kw: float = 0.0
    set_force_n: float = 0.0
    set_speed_kmh: float = 0.0
    holds: str | None = None  # power, force or speed
    motor_on: bool = False
    carries_vehicle: bool = True
    hung_n: float = 0.0  # calibration weights on the load cell
    extra_drag_share: float = 0.0  # of the absorber's greatest force, from a bearing that has begun to seize
    extra_lag_s: float = 0.0
    speed_gain: float = 1.0  # of its sensors, off 1 when they have drifted
    force_gain: float = 1.0
    absorber_share: float = 1.0  # of what it is told, under 1 when it is worn
    lift_up: bool = True
    lift_height: float = 1.0  # 0 is down; above that the tyres are off the rollers and the rollers are braked
    relays: set[int] = field(default_factory=set)

    @property
    def loaded(self) -> bool:
        return self.holds is not None

    @property
    def moving_mass_kg(self) -> float:
        return self.bed.inertia_kg + self.bed.wheels_inertia_kg * self.carries_vehicle

    @property
    def sensed_kmh(self) -> float:
        return self.speed_kmh * self.speed_gain

    @property
    def sensed_n(self) -> float:
        return (self.force_n + self.hung_n) * self.force_gain

    def step(self, step_s: float, drive_n: float, brake_n: float) -> None:
        bed, travel = self.bed, step_s / LIFT_TRAVEL_S
        self.lift_height = min(1, self.lift_height + travel) if self.lift_up else max(0, self.lift_height - travel)
        lag_s = bed.absorber_lag_s + self.extra_lag_s if self.loaded else min(bed.absorber_lag_s, 0.2)
        self.force_n = approach(self.force_n, self._wanted_n(), step_s, lag_s)
        drive_n += bed.motor_n * (self.motor_on and self.speed_kmh < MOTOR_TOP_KMH)
        drag_n = (
            self.force_n + bed.parasitic_force_n(self.speed_kmh) + self.extra_drag_share * bed.max_absorber_n + brake_n
        )
        drag_n += bed.tyre_drag_n * self.carries_vehicle
        speed_kmh = max(0.0, self.speed_kmh + (drive_n - drag_n) / self.moving_mass_kg * 3.6 * step_s)
        if self.holds == "power" and speed_kmh > 1:  # the controller closes its loop on power, so that is what lags
            self.force_n = min(self.force_n * self.speed_kmh / speed_kmh, bed.max_absorber_n)
        self.speed_kmh = 0.0 if bed.has_lift and self.lift_height else speed_kmh

    def _wanted_n(self) -> float:
        if not self.holds:
            return 0.0
        if self.holds == "speed":
            over_kmh = max(self.sensed_kmh - self.set_speed_kmh + _SPEED_BAND_KMH, 0)
            return min(self.bed.motor_n * over_kmh / _SPEED_BAND_KMH, self.bed.max_absorber_n)
        wanted_n = self.set_force_n if self.holds == "force" else self.set_power_kw * 3600 / max(self.speed_kmh, 1)
        return min(wanted_n, self.bed.max_absorber_n) * self.absorber_share
