"""The person at the wheel, who follows a target and wanders a little."""

from dataclasses import dataclass
from math import sqrt
from random import Random

from instruments.simulators.lag import approach
from instruments.simulators.vehicle import Vehicle

WANDER_MEMORY_S = 5.0
ACCELERATION_KMH_S = 3.5
# At a steady pedal an engine's torque falls as it speeds up, so each position has a speed at which it settles.
FULL_PEDAL_KMH, PEDAL_DROOP_KMH, PEDAL_WANDER = 60.0, 10.0, 3.0


@dataclass
class Person:
    random: Random
    target_kmh: float = 0.0
    target_rpm: float = 0.0
    wander_kmh: float = 0.07
    foot_on_brake_n: float = 0.0
    stuck_in_gear: int = 0
    pedal: float | None = None  # from 0 to 1, where a trainee has the throttle
    only_revs: bool = False  # the trainee is in neutral
    following: tuple[float, float] | None = None  # a moving trace: its km/h, and its km/h a second just ahead
    _aim_kmh: float = 0.0
    _offset_kmh: float = 0.0
    _effort_n: float = 0.0

    def step(self, step_s: float, vehicle: Vehicle, speed_kmh: float, felt_mass_kg: float) -> None:
        build = vehicle.build
        shove_kmh = self.random.gauss(0, self.wander_kmh * sqrt(2 * step_s / WANDER_MEMORY_S))
        self._offset_kmh += shove_kmh - self._offset_kmh * step_s / WANDER_MEMORY_S
        if self.pedal is not None:
            throttle = self._follow_pedal(self.pedal, vehicle, speed_kmh)
        elif self.following and any(self.following) and not self.foot_on_brake_n:
            throttle = self._follow_trace(step_s, vehicle, speed_kmh, felt_mass_kg)
        elif self.target_kmh and vehicle.running and not self.foot_on_brake_n:
            vehicle.gear, vehicle.brake_n = self.stuck_in_gear or self._gear(vehicle), 0.0
            throttle = self._throttle_for_speed(step_s, vehicle, speed_kmh, felt_mass_kg)
        else:
            vehicle.gear, vehicle.brake_n = 0, self.foot_on_brake_n or build.stopping_brake_n
            self._aim_kmh, self._effort_n = speed_kmh, 0.0
            throttle = max(self.target_rpm + 400 * self._offset_kmh - build.idle_rpm, 0) / build.revving_rpm
        vehicle.throttle = approach(vehicle.throttle, min(throttle, 1), step_s, 0.15)

    def _follow_pedal(self, pedal: float, vehicle: Vehicle, speed_kmh: float) -> float:
        self._aim_kmh, is_in_gear = speed_kmh, pedal > 0 and not self.only_revs and not self.foot_on_brake_n
        vehicle.gear, vehicle.brake_n = self._gear(vehicle) * is_in_gear, self.foot_on_brake_n
        if not is_in_gear:
            return max(pedal + 400 * self._offset_kmh / vehicle.build.revving_rpm, 0) * self.only_revs
        return max(pedal * FULL_PEDAL_KMH + PEDAL_WANDER * self._offset_kmh - speed_kmh, 0) / PEDAL_DROOP_KMH

    def _follow_trace(self, step_s: float, vehicle: Vehicle, speed_kmh: float, mass_kg: float) -> float:
        self._aim_kmh, rise_kmh_s = self.following or (0, 0)
        vehicle.gear, error_ms = self._gear(vehicle), (self._aim_kmh + 4 * self._offset_kmh - speed_kmh) / 3.6
        closed_n, open_n = vehicle.wheel_force_n(0, speed_kmh), vehicle.wheel_force_n(1, speed_kmh)
        self._effort_n = min(max(self._effort_n + mass_kg * 0.5 * error_ms * step_s, 0), open_n)
        wanted_n = self._effort_n + mass_kg * (rise_kmh_s / 3.6 + 1.4 * error_ms)
        vehicle.brake_n = max(closed_n - wanted_n, 0)
        return max((wanted_n - closed_n) / (open_n - closed_n), 0)

    def _gear(self, vehicle: Vehicle) -> int:
        build = vehicle.build
        return max(1, sum(self._aim_kmh * ratio >= build.cruising_rpm for ratio in build.rpm_per_kmh))

    def _throttle_for_speed(self, step_s: float, vehicle: Vehicle, speed_kmh: float, mass_kg: float) -> float:
        self._aim_kmh = min(self._aim_kmh + ACCELERATION_KMH_S * step_s, self.target_kmh)
        error_ms = (self._aim_kmh + self._offset_kmh - speed_kmh) / 3.6
        closed_n, open_n = vehicle.wheel_force_n(0, speed_kmh), vehicle.wheel_force_n(1, speed_kmh)
        self._effort_n = min(max(self._effort_n + mass_kg * 1.1 * error_ms * step_s, closed_n), open_n)
        wanted_n = self._effort_n + mass_kg * 2.4 * error_ms
        return min(max((wanted_n - closed_n) / (open_n - closed_n), 0), 1)
