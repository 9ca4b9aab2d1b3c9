"""A gas bench: a hose that delays and holds back hydrocarbons, cells that lag and drift, and noise."""

from collections import deque
from dataclasses import dataclass, field
from random import Random

from instruments.readings import AnalyserStatus, Gas
from instruments.simulators.exhaust import AIR, Mixture
from instruments.simulators.lag import approach

TRANSPORT_DELAY_S = 4.0
PORT_DELAY_S = 1.5  # from a bottle's valve to the cells
JOB_S = {"zero": 30.0, "purge": 30.0, "leak_check": 20.0}
ZERO_AIR = Mixture(co2_pct=0.0, co_pct=0.0, hc_ppm=0.0, no_ppm=0.0, o2_pct=20.9)
_PORTS = ("zero_gas", "span_gas", "check_gas")
_LEAK_SEEN = 0.005
_FULL_SCALE_NO_PPM = 3000
_CELL_LAG_S = Mixture(co2_pct=0.9, co_pct=0.9, hc_ppm=0.9, no_ppm=1.6, o2_pct=1.5)
_NOISE = Mixture(co2_pct=0.01, co_pct=0.002, hc_ppm=0.4, no_ppm=1.0, o2_pct=0.01)
_NOISE_SHARE = 0.008  # of exhaust, which pulses


@dataclass
class Bench:
    random: Random
    action: str = "idle"  # or probe, room_air, back_flush, zero, purge, leak_check, or one of the ports
    room_air: Mixture = AIR
    hang_up_ppm: float = 1.5
    zero_drift_ppm: float = 6.0
    warm_up_left_s: float = 0.0
    blocked: bool = False
    cannot_zero: bool = False
    pef: float = 0.512  # as its plate says
    true_pef: float = 0.512  # a Mixture's HC is hexane, so a bottle's propane is multiplied by this
    at_port: Mixture = ZERO_AIR
    is_gas_steady: bool = False  # it comes from a bottle
    steady_noise_share: float = 0.0005
    leak_share: float = 0.0  # of room air in what the probe draws
    probe_kpa: float = 0.0
    gain_per_kpa: float = 0.0005
    gain: float = 1.0
    hc_gain: float = 1.0
    gain_drift_per_h: float = 0.002
    zero_drift_ppm_per_h: float = 1.0
    no_lag_s: float = _CELL_LAG_S.no_ppm
    o2_lag_s: float = _CELL_LAG_S.o2_pct
    no_sag: float = 0.0  # an old cell reads this share low at the bottom of its range
    _zero_failed: bool = False
    _leak_failed: bool = False
    _acting_s: float = 0.0
    _job_left_s: float = 0.0
    _cells: Mixture = AIR
    _pumped_s: float = 0.0
    _hose: deque[tuple[float, Mixture]] = field(default_factory=lambda: deque([(0.0, AIR)]))

    def begin(self, action: str) -> None:
        self.action, self._job_left_s, self._acting_s = action, JOB_S.get(action, 0.0), 0.0

    def span(self) -> None:
        """What its keypad does. The high gas then reads as its propane times the plate's PEF."""
        self.gain, self.hc_gain = 1.0, self.pef / self.true_pef

    def step(self, step_s: float, at_probe: Mixture) -> None:
        self.warm_up_left_s = max(0.0, self.warm_up_left_s - step_s)
        self.zero_drift_ppm += self.zero_drift_ppm_per_h * step_s / 3600
        self.gain += self.gain_drift_per_h * step_s / 3600 * (self.action != "idle")
        self._acting_s += step_s
        if self.action == "probe":
            self._flow(step_s, self._through_hose(step_s, at_probe))
        elif self.action in _PORTS and self._acting_s > PORT_DELAY_S:
            self._flow(step_s, ZERO_AIR if self.action == "zero_gas" else self.at_port)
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
        cells = Mixture(*(self.gain * (1 + self.gain_per_kpa * self.probe_kpa) * value for value in self._cells))
        sag = self.no_sag * (1 - cells.no_ppm / _FULL_SCALE_NO_PPM)
        cells = cells._replace(
            hc_ppm=cells.hc_ppm * self.hc_gain + self.zero_drift_ppm, no_ppm=cells.no_ppm * (1 - sag)
        )
        share = self.steady_noise_share if self.is_gas_steady else _NOISE_SHARE
        co2, co, hc, no, o2 = (
            self.random.gauss(value, noise + share * value) for value, noise in zip(cells, _NOISE, strict=True)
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
            checking_leak=self.action == "leak_check",
            leak_failed=self._leak_failed,
        )

    def _through_hose(self, step_s: float, at_probe: Mixture) -> Mixture:
        self._pumped_s += step_s
        self._hose.append((self._pumped_s, at_probe))
        while self._hose[1][0] <= self._pumped_s - TRANSPORT_DELAY_S:
            self._hose.popleft()
        gas = self._hose[0][1]
        if self.leak_share:
            gas = Mixture(*(drawn + self.leak_share * (air - drawn) for drawn, air in zip(gas, AIR, strict=True)))
        clinging_ppm = 0 if self.is_gas_steady else 0.05 * gas.hc_ppm  # propane does not cling as unburnt fuel does
        self.hang_up_ppm = approach(self.hang_up_ppm, 1 + clinging_ppm, step_s, 90)
        return gas._replace(hc_ppm=gas.hc_ppm + self.hang_up_ppm)

    def _flow(self, step_s: float, gas: Mixture) -> None:
        lags = zip(self._cells, gas, _CELL_LAG_S._replace(no_ppm=self.no_lag_s, o2_pct=self.o2_lag_s), strict=True)
        self._cells = Mixture(*(approach(cell, inflow, step_s, lag_s) for cell, inflow, lag_s in lags))

    def _finish_job(self) -> None:
        if self.action == "zero":
            self._zero_failed = self.cannot_zero
            if not self.cannot_zero:
                self.zero_drift_ppm = 0.0
        elif self.action == "leak_check":
            self._leak_failed = self.leak_share > _LEAK_SEEN
        self.action = "idle"
