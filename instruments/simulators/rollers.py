"""Rollers with inertia, bearing drag, an eddy-current brake and, for cars, a lift."""

from dataclasses import dataclass, field

from instruments.simulators.lag import approach

LIFT_TRAVEL_S = 1.5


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

    def parasitic_force_n(self, speed_kmh: float) -> float:
        return self.bearing_drag_n + self.windage_n_per_kmh * speed_kmh


CAR_BED = Bed(218, 908, 45, 170, 38, 0.55, 6000, 0.6, 4.0, has_lift=True)
MOTORCYCLE_BED = Bed(530, 120, 12, 22, 6, 0.12, 900, 0.11, 0.8, has_lift=False)


@dataclass
class Rollers:
    bed: Bed = CAR_BED
    speed_kmh: float = 0.0
    force_n: float = 0.0
    set_power_kw: float = 0.0
    set_force_n: float = 0.0
    holds: str | None = None  # power or force
    absorber_share: float = 1.0  # of what it is told, under 1 when it is worn
    lift_up: bool = True
    lift_height: float = 1.0  # 0 is down; above that the tyres are off the rollers and the rollers are braked
    relays: set[int] = field(default_factory=set)

    @property
    def loaded(self) -> bool:
        return self.holds is not None

    @property
    def moving_mass_kg(self) -> float:
        return self.bed.inertia_kg + self.bed.wheels_inertia_kg

    def step(self, step_s: float, drive_n: float, brake_n: float) -> None:
        bed, travel = self.bed, step_s / LIFT_TRAVEL_S
        self.lift_height = min(1, self.lift_height + travel) if self.lift_up else max(0, self.lift_height - travel)
        lag_s = bed.absorber_lag_s if self.loaded else min(bed.absorber_lag_s, 0.2)
        self.force_n = approach(self.force_n, self._wanted_n(), step_s, lag_s)
        drag_n = self.force_n + bed.parasitic_force_n(self.speed_kmh) + bed.tyre_drag_n + brake_n
        speed_kmh = max(0.0, self.speed_kmh + (drive_n - drag_n) / self.moving_mass_kg * 3.6 * step_s)
        self.speed_kmh = 0.0 if bed.has_lift and self.lift_height else speed_kmh

    def _wanted_n(self) -> float:
        if not self.holds:
            return 0.0
        wanted_n = self.set_force_n if self.holds == "force" else self.set_power_kw * 3600 / max(self.speed_kmh, 1)
        return min(wanted_n, self.bed.max_absorber_n) * self.absorber_share
