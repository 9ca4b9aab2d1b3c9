"""The instruments' readings gathered into one row a second."""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean, median_low
from typing import Any, NamedTuple

from instruments.readings import Gas, ObdLive, Traction
from lanes.methods.machine import Row
from lanes.runner.config import Job

# The force and the two powers are what `load_kw` was derived from. No method reads the last two.
COLUMNS = (*Row._fields, "force_n", "indicated_kw", "parasitic_kw", "obd_speed_kmh", "obd_rpm")

BRAKE_SPAN_S = 0.5
BRAKE_MIN_KMH = 5.0
# Tyre loss and engine braking in a low gear slow the rollers too, and nothing measures them.
CAR_DRAG_N = 800.0
MOTORCYCLE_DRAG_N, MOTORCYCLE_DRAG_N_PER_ML = 100.0, 1.0


class Moment(NamedTuple):
    """What one tick brought."""

    samples: Sequence[Traction]
    gas: Gas
    rpm: int | None
    low_flow: bool
    obd: ObdLive | None


class BrakeWatch:
    """No instrument reports braking. It is a deceleration that the load cannot explain, or a wired switch."""

    def __init__(self, job: Job) -> None:
        self._lane, self._unmeasured_n = job.lane, CAR_DRAG_N
        if job.method == "motorcycle":
            engine_n = MOTORCYCLE_DRAG_N_PER_ML * job.vehicle["displacement_ml"]
            self._unmeasured_n = min(MOTORCYCLE_DRAG_N + engine_n, CAR_DRAG_N)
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
        if slowing_n < self._unmeasured_n:
            return False
        parasitic_n = self._lane.parasitic_kw(earlier.speed_kmh) * 3600 / earlier.speed_kmh
        absorbed_n = max(sample.force_n for _at_s, sample in self._recent)
        return slowing_n > absorbed_n + parasitic_n + self._unmeasured_n


class Sampler:
    def __init__(self, job: Job, started_s: float) -> None:
        self._lane, self._started_s = job.lane, started_s
        self._brake_watch = BrakeWatch(job)
        self._t_s = 0
        self._samples: list[Traction] = []
        self._brake = self._low_flow = False

    def feed(self, now_s: float, moment: Moment) -> list[Any] | None:
        """The cells of `COLUMNS` when a second has ended. A second that the runner slept through is skipped."""
        self._samples += moment.samples
        self._low_flow |= moment.low_flow
        if moment.samples:
            self._brake |= self._brake_watch.is_braking(now_s, moment.samples[-1])
        t_s = int(now_s - self._started_s)
        if t_s == self._t_s:
            return None
        cells = self._cells(t_s - 1, moment)
        self._t_s, self._samples, self._brake, self._low_flow = t_s, [], False, False
        return cells

    def _cells(self, t_s: int, moment: Moment) -> list[Any]:
        gas, rpm, obd = moment.gas, moment.rpm, moment.obd or ObdLive()
        speed_kmh = load_kw = force_n = indicated_kw = parasitic_kw = None
        if self._samples:
            speed_kmh = _tidy(fmean(sample.speed_kmh for sample in self._samples), 2)
            force_n = _tidy(fmean(sample.force_n for sample in self._samples), 1)
            indicated_kw = _tidy(fmean(sample.power_kw for sample in self._samples), 3)
            parasitic_kw = _tidy(self._lane.parasitic_kw(speed_kmh), 3)
            load_kw = _tidy(indicated_kw + parasitic_kw, 3)
        gases = (gas.hc_ppm, gas.co_pct, gas.no_ppm, gas.co2_pct, gas.o2_pct)
        row = Row(t_s, speed_kmh, load_kw, rpm, *gases, gas.oil_c, self._brake, self._low_flow, inertia_error=None)
        return [*row, force_n, indicated_kw, parasitic_kw, obd.speed_kmh, obd.rpm]


def _tidy(value: float, decimals: int) -> float:
    return round(value, decimals) + 0.0  # no negative zero
