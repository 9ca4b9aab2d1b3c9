"""From a method's load to the absorber's set point."""

from instruments.drivers.kinds import Dynamometer
from lanes.methods.machine import Load
from lanes.runner.config import LaneConfig
from lanes.runner.cues import Drive

# Constant power near standstill is a huge force, and the controller's maker advises load only from about 20 km/h.
LOAD_ON_KMH, LOAD_OFF_KMH = 19.0, 14.0
EASING_STEPS = 10  # each is a command on the wire


class Absorber:
    def __init__(self) -> None:
        self._is_fast_enough = False

    def apply(self, dynamometer: Dynamometer, load: Load, lane: LaneConfig, speed_kmh: float) -> None:
        # The rollers' own loss is part of the load, so the absorber takes only the rest (A.2.3.1.3.1).
        indicated_kw = max(load.power_kw - lane.parasitic_kw(load.speed_kmh), 0.0)
        if not (share := self._share(load, speed_kmh)):
            dynamometer.set_load(None)
        elif load.holds_torque:
            dynamometer.set_force(share * indicated_kw * 3600 / load.speed_kmh)
        else:
            dynamometer.set_load(share * indicated_kw)

    def hold(self, dynamometer: Dynamometer, drive: Drive) -> None:
        if drive.speed_kmh is not None:
            dynamometer.set_speed(drive.speed_kmh)
        elif drive.force_n is not None:
            dynamometer.set_force(drive.force_n)
        else:
            dynamometer.set_load(drive.power_kw)

    def release(self, dynamometer: Dynamometer) -> None:
        self._is_fast_enough = False
        dynamometer.set_load(None)

    def _share(self, load: Load, speed_kmh: float) -> float:
        if load.eased_in_kmh:  # DB11/182 A3.2.2.1
            from_kmh, to_kmh = load.eased_in_kmh
            steps = int(EASING_STEPS * (speed_kmh - from_kmh) / (to_kmh - from_kmh))
            return min(max(steps, 0), EASING_STEPS) / EASING_STEPS
        self._is_fast_enough = speed_kmh >= (LOAD_OFF_KMH if self._is_fast_enough else LOAD_ON_KMH)
        return float(self._is_fast_enough)
