"""Rollers with inertia, bearing drag, an eddy-current brake and a lift."""

from dataclasses import dataclass, field

from instruments.simulators.lag import approach

INERTIA_KG = 908.0
WHEELS_INERTIA_KG = 45.0
TYRE_DRAG_N = 170.0
MAX_ABSORBER_N = 6000.0
LIFT_TRAVEL_S = 1.5


def parasitic_force_n(speed_kmh: float) -> float:
    return 38 + 0.55 * speed_kmh


@dataclass
class Rollers:
    speed_kmh: float = 0.0
    force_n: float = 0.0
    set_power_kw: float = 0.0
    loaded: bool = False
    lift_up: bool = True
    lift_height: float = 1.0  # 0 is down; above that the tyres are off the rollers and the rollers are braked
    relays: set[int] = field(default_factory=set)

    def step(self, step_s: float, drive_n: float, brake_n: float) -> None:
        travel = step_s / LIFT_TRAVEL_S
        self.lift_height = min(1, self.lift_height + travel) if self.lift_up else max(0, self.lift_height - travel)
        wanted_n = min(self.set_power_kw * 3600 / max(self.speed_kmh, 1), MAX_ABSORBER_N) if self.loaded else 0.0
        self.force_n = approach(self.force_n, wanted_n, step_s, 0.6 if self.loaded else 0.2)
        drag_n = self.force_n + parasitic_force_n(self.speed_kmh) + TYRE_DRAG_N + brake_n
        acceleration_ms2 = (drive_n - drag_n) / (INERTIA_KG + WHEELS_INERTIA_KG)
        self.speed_kmh = 0.0 if self.lift_height else max(0.0, self.speed_kmh + acceleration_ms2 * 3.6 * step_s)
