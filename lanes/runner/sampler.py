"""The instruments' readings gathered into one row a second."""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean, median_low
from typing import Any

from instruments.readings import Gas, Traction
from lanes.methods.machine import Row
from lanes.runner.config import LaneConfig

# The last three are what `load_kw` was derived from.
COLUMNS = (*Row._fields, "force_n", "indicated_kw", "parasitic_kw")

BRAKE_SPAN_S = 0.5
BRAKE_MIN_KMH = 5.0
# Tyre loss and engine braking in a low gear slow the rollers too, and nothing measures them.
UNMEASURED_DRAG_N = 800.0


class BrakeWatch:
    """No instrument reports braking. It is a deceleration that the load cannot explain, or a wired switch."""

    def __init__(self, lane: LaneConfig) -> None:
        self._lane = lane
        self._recent: deque[tuple[float, Traction]] = deque()
        self._speeds_kmh: deque[float] = deque(maxlen=5)

    def is_braking(self, now_s: float, traction: Traction) -> bool:
        if self._lane.brake_input and traction.inputs >> (self._lane.brake_input - 1) & 1:
            return True
        self._speeds_kmh.append(traction.speed_kmh)
        # The frames have no checksum, and one bad speed must not be blamed on the driver.
        traction = replace(traction, speed_kmh=median_low(self._speeds_kmh))
        self._recent.append((now_s, traction))
        while len(self._recent) > 1 and now_s - self._recent[1][0] >= BRAKE_SPAN_S:
            self._recent.popleft()
        then_s, earlier = self._recent[0]
        if now_s - then_s < BRAKE_SPAN_S or earlier.speed_kmh < BRAKE_MIN_KMH:
            return False
        slowing_n = self._lane.inertia_kg * (earlier.speed_kmh - traction.speed_kmh) / 3.6 / (now_s - then_s)
        if slowing_n < UNMEASURED_DRAG_N:
            return False
        parasitic_n = self._lane.parasitic_kw(earlier.speed_kmh) * 3600 / earlier.speed_kmh
        absorbed_n = max(sample.force_n for _at_s, sample in self._recent)
        return slowing_n > absorbed_n + parasitic_n + UNMEASURED_DRAG_N


class Sampler:
    def __init__(self, lane: LaneConfig, started_s: float) -> None:
        self._lane, self._started_s = lane, started_s
        self._brake_watch = BrakeWatch(lane)
        self._t_s = 0
        self._samples: list[Traction] = []
        self._brake = self._low_flow = False

    def feed(self, now_s: float, samples: Sequence[Traction], gas: Gas, rpm: int, low_flow: bool) -> list[Any] | None:
        """The cells of `COLUMNS` when a second has ended. A second that the runner slept through is skipped."""
        self._samples += samples
        self._low_flow |= low_flow
        if samples:
            self._brake |= self._brake_watch.is_braking(now_s, samples[-1])
        t_s = int(now_s - self._started_s)
        if t_s == self._t_s:
            return None
        cells = self._cells(t_s - 1, gas, rpm)
        self._t_s, self._samples, self._brake, self._low_flow = t_s, [], False, False
        return cells

    def _cells(self, t_s: int, gas: Gas, rpm: int) -> list[Any]:
        speed_kmh = load_kw = force_n = indicated_kw = parasitic_kw = None
        if self._samples:
            speed_kmh = _tidy(fmean(sample.speed_kmh for sample in self._samples), 2)
            force_n = _tidy(fmean(sample.force_n for sample in self._samples), 1)
            indicated_kw = _tidy(fmean(sample.power_kw for sample in self._samples), 3)
            parasitic_kw = _tidy(self._lane.parasitic_kw(speed_kmh), 3)
            load_kw = _tidy(indicated_kw + parasitic_kw, 3)
        gases = (gas.hc_ppm, gas.co_pct, gas.no_ppm, gas.co2_pct, gas.o2_pct)
        row = Row(t_s, speed_kmh, load_kw, rpm, *gases, gas.oil_c, self._brake, self._low_flow, inertia_error=None)
        return [*row, force_n, indicated_kw, parasitic_kw]


def _tidy(value: float, decimals: int) -> float:
    return round(value, decimals) + 0.0  # no negative zero
