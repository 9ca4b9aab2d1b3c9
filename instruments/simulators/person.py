"""The person at the wheel, who follows a target and wanders a little."""

from dataclasses import dataclass
from math import sqrt
from random import Random

from instruments.simulators.car import FREE_REVVING_RPM, IDLE_RPM, Car
from instruments.simulators.lag import approach

WANDER_MEMORY_S = 5.0
ACCELERATION_KMH_S = 3.5
SHIFT_UP_KMH = 14.0
STOPPING_BRAKE_N = 1400.0
_FELT_MASS_KG = 950.0


@dataclass
class Person:
    random: Random
    target_kmh: float = 0.0
    target_rpm: float = 0.0
    wander_kmh: float = 0.07
    foot_on_brake_n: float = 0.0
    _aim_kmh: float = 0.0
    _offset_kmh: float = 0.0
    _effort_n: float = 0.0

    def step(self, step_s: float, car: Car, speed_kmh: float) -> None:
        shove_kmh = self.random.gauss(0, self.wander_kmh * sqrt(2 * step_s / WANDER_MEMORY_S))
        self._offset_kmh += shove_kmh - self._offset_kmh * step_s / WANDER_MEMORY_S
        if self.target_kmh and car.running and not self.foot_on_brake_n:
            car.gear, car.brake_n = 2 if speed_kmh > SHIFT_UP_KMH else 1, 0.0
            throttle = self._throttle_for_speed(step_s, car, speed_kmh)
        else:
            car.gear, car.brake_n = 0, self.foot_on_brake_n or STOPPING_BRAKE_N
            self._aim_kmh, self._effort_n = speed_kmh, 0.0
            throttle = max(self.target_rpm + 400 * self._offset_kmh - IDLE_RPM, 0) / FREE_REVVING_RPM
        car.throttle = approach(car.throttle, throttle, step_s, 0.15)

    def _throttle_for_speed(self, step_s: float, car: Car, speed_kmh: float) -> float:
        self._aim_kmh = min(self._aim_kmh + ACCELERATION_KMH_S * step_s, self.target_kmh)
        error_ms = (self._aim_kmh + self._offset_kmh - speed_kmh) / 3.6
        closed_n, open_n = car.wheel_force_n(0), car.wheel_force_n(1)
        self._effort_n = min(max(self._effort_n + _FELT_MASS_KG * 1.1 * error_ms * step_s, closed_n), open_n)
        wanted_n = self._effort_n + _FELT_MASS_KG * 2.4 * error_ms
        return min(max((wanted_n - closed_n) / (open_n - closed_n), 0), 1)
