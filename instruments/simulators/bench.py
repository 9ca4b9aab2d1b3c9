"""A gas bench: a hose that delays and holds back hydrocarbons, cells that lag and drift, and noise."""

from collections import deque
from dataclasses import dataclass, field
from random import Random

from instruments.readings import AnalyserStatus, Gas
from instruments.simulators.exhaust import AIR, Mixture
from instruments.simulators.lag import approach

TRANSPORT_DELAY_S = 4.0
JOB_S = {"zero": 30.0, "purge": 30.0}
_CELL_LAG_S = Mixture(co2_pct=0.9, co_pct=0.9, hc_ppm=0.9, no_ppm=1.8, o2_pct=1.5)
_NOISE = Mixture(co2_pct=0.01, co_pct=0.002, hc_ppm=0.4, no_ppm=1.0, o2_pct=0.01)
_NOISE_SHARE = 0.008


@dataclass
class Bench:
    random: Random
    action: str = "idle"  # or probe, room_air, back_flush, zero, purge
    room_air: Mixture = AIR
    hang_up_ppm: float = 1.5
    zero_drift_ppm: float = 6.0
    warm_up_left_s: float = 0.0
    blocked: bool = False
    cannot_zero: bool = False
    _zero_failed: bool = False
    _job_left_s: float = 0.0
    _cells: Mixture = AIR
    _pumped_s: float = 0.0
    _hose: deque[tuple[float, Mixture]] = field(default_factory=lambda: deque([(0.0, AIR)]))

    def begin(self, action: str) -> None:
        self.action, self._job_left_s = action, JOB_S.get(action, 0.0)

    def step(self, step_s: float, at_probe: Mixture) -> None:
        self.warm_up_left_s = max(0.0, self.warm_up_left_s - step_s)
        self.zero_drift_ppm += step_s / 1200
        if self.action == "probe":
            self._flow(step_s, self._through_hose(step_s, at_probe))
        elif self.action in ("room_air", "zero"):
            self._flow(step_s, self.room_air)
        elif self.action in ("back_flush", "purge"):
            self._hose = deque([(self._pumped_s, self.room_air)])
            self.hang_up_ppm = approach(self.hang_up_ppm, 1.0, step_s, 12)
        if self.action in JOB_S:
            self._job_left_s -= step_s
            if self._job_left_s <= 0:
                self._finish_job()

    def read(self, oil_c: float) -> Gas:
        cells = self._cells._replace(hc_ppm=self._cells.hc_ppm + self.zero_drift_ppm)
        co2, co, hc, no, o2 = (
            self.random.gauss(value, noise + _NOISE_SHARE * value) for value, noise in zip(cells, _NOISE, strict=True)
        )
        return Gas(co2_pct=co2, co_pct=co, hc_ppm=round(hc), no_ppm=round(no), o2_pct=o2, oil_c=oil_c)

    def status(self) -> AnalyserStatus:
        return AnalyserStatus(
            low_flow=self.blocked and self.action == "probe",
            zeroing=self.action == "zero",
            back_flushing=self.action in ("back_flush", "purge"),
            warming_up=self.warm_up_left_s > 0,
            busy=self.action in JOB_S,
            pump_on=self.action in ("probe", "room_air", "zero"),
            zero_failed=self._zero_failed,
        )

    def _through_hose(self, step_s: float, at_probe: Mixture) -> Mixture:
        self._pumped_s += step_s
        self._hose.append((self._pumped_s, at_probe))
        while self._hose[1][0] <= self._pumped_s - TRANSPORT_DELAY_S:
            self._hose.popleft()
        gas = self._hose[0][1]
        self.hang_up_ppm = approach(self.hang_up_ppm, 1 + 0.05 * gas.hc_ppm, step_s, 90)
        return gas._replace(hc_ppm=gas.hc_ppm + self.hang_up_ppm)

    def _flow(self, step_s: float, gas: Mixture) -> None:
        lags = zip(self._cells, gas, _CELL_LAG_S, strict=True)
        self._cells = Mixture(*(approach(cell, inflow, step_s, lag_s) for cell, inflow, lag_s in lags))

    def _finish_job(self) -> None:
        if self.action == "zero":
            self._zero_failed = self.cannot_zero
            if not self.cannot_zero:
                self.zero_drift_ppm = 0.0
        self.action = "idle"
