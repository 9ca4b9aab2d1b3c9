"""The loop around a tank's heater (6.4.2). The fuel's heat capacity gives most of the power, and PI the rest."""

from math import inf

OVERSHOOT_K = 0.8  # over its aim, well inside the ramp's 1.5 K

_FUEL_J_PER_L_K, _TANK_J_PER_K = 1600, 8000
_CLOSING_S, _RESET_S = 150, 600  # the loop's two time constants, both far slower than a pad
_LONGEST_STEP_S = 10
_UNANSWERED_K = 6  # heat enough for this rise, with under 1 K seen, is going somewhere else


class TankHeater:
    def __init__(self, litres: float, heater_w: float) -> None:
        self._j_per_k, self._heater_w = _TANK_J_PER_K + _FUEL_J_PER_L_K * litres, heater_w
        self._at_s: float | None = None
        self._trim_k_per_s = self._power_w = self._unanswered_j = 0.0
        self._risen_from_k = inf

    @property
    def is_unanswered(self) -> bool:
        """The pad or the sensor has come off the tank. It stays off until a person has looked."""
        return self._unanswered_j > _UNANSWERED_K * self._j_per_k

    def rest(self) -> None:
        self._at_s, self._power_w = None, 0.0

    def cut_off(self) -> None:
        self._unanswered_j = inf

    def reset(self) -> None:
        self._unanswered_j = self._trim_k_per_s = 0.0

    def power_pct(self, now_s: float, fuel_k: float, aim_k: float, rise_k_per_s: float) -> float:
        step_s, self._at_s = 0.0 if self._at_s is None else min(now_s - self._at_s, _LONGEST_STEP_S), now_s
        self._unanswered_j += self._power_w * step_s
        if not self.is_unanswered and abs(fuel_k - self._risen_from_k) >= 1:
            self._risen_from_k, self._unanswered_j = fuel_k, 0.0
        error_k = aim_k - fuel_k
        wanted_w = self._j_per_k * (rise_k_per_s + error_k / _CLOSING_S + self._trim_k_per_s)
        if 0 < wanted_w < self._heater_w:  # it must not wind up against a limit
            self._trim_k_per_s += error_k / _CLOSING_S * step_s / _RESET_S
        is_off = self.is_unanswered or -error_k > OVERSHOOT_K
        self._power_w = 0.0 if is_off else min(max(wanted_w, 0), self._heater_w)
        return 100 * self._power_w / self._heater_w
