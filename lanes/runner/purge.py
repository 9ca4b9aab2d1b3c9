"""A back-flush that the lane times itself (DB11/182 A2.3.4, C2.2.9). It runs on while the next vehicle comes in."""

from math import ceil, inf

from instruments.drivers.kinds import Analyser, GasPath

EXHAUST_CO2_PCT = 1.0  # more than any room holds: the probe is in a tailpipe
PROBE_OUT_WITHIN_S = 60  # a forgotten probe must not keep drawing exhaust


class Purge:
    def __init__(self, analyser: Analyser) -> None:
        self.is_done = False  # and no exhaust has been sampled since
        self.is_running = self.awaits_probe = False
        self._analyser = analyser
        self._duration_s = 0
        self._now_s = 0.0
        self._asked_at_s = self._flushing_since_s = inf

    @property
    def seconds_left(self) -> int:
        return ceil(self._duration_s - max(self._now_s - self._flushing_since_s, 0))

    def start(self, duration_s: int) -> None:
        self.is_done, self.is_running, self.awaits_probe = False, True, True
        self._duration_s, self._asked_at_s, self._flushing_since_s = duration_s, self._now_s, inf

    def poll(self, now_s: float) -> None:
        self._now_s = now_s
        if not self.is_running:
            return
        status, gas = self._analyser.status, self._analyser.reading
        if not status or not gas:
            self._flushing_since_s = inf
        elif self.awaits_probe:
            is_in_exhaust = status.pump_on and gas.co2_pct > EXHAUST_CO2_PCT
            self.awaits_probe = is_in_exhaust and now_s - self._asked_at_s < PROBE_OUT_WITHIN_S
        elif not status.back_flushing:  # only unbroken seconds count
            self._flushing_since_s = inf
            self._analyser.route(GasPath.BACK_FLUSH)
        else:
            self._flushing_since_s = min(self._flushing_since_s, now_s)
            if self.seconds_left <= 0:
                self._analyser.route(GasPath.CLOSED)
                self.is_done, self.is_running = True, False

    def abandon(self) -> None:
        self.is_running = self.awaits_probe = False
