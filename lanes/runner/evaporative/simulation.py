"""The simulated enclosure as its clock, with people who move the vehicle and the door as they are told."""

import time
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from math import inf

from instruments.simulators import enclosure as physics
from instruments.simulators.enclosure_rig import FULL_SCALE_PPMC, SPAN_PPMC, EnclosureRig
from lanes.evidence.evaporative import TANK_COLUMNS
from lanes.methods.evaporative.rules import HOT_SOAK, MAX_PAUSE_S, MEASURED_PHASES, USUAL_VEHICLE_M3
from lanes.runner.evaporative.logbook import FILL_BEFORE, Logbook
from lanes.runner.evaporative.shed import Line, ShedConfig, ShedCue

STRIDE_S, _LONG_STRIDE_S = 5.0, 9.5  # a driver calls its reading stale after 10 s

_REPLY_S, _UNHURRIED_STEP_S = 0.01, 0.25
_WORKING_PACE, _HURRIED_PACE = 30, 5000  # nobody wants to watch a simulated hour for an hour
_CLOSING_TAKES_S = 3
_AWAITING_PEOPLE = ("idle", "airing", "ready", "seal_in", "close_door", "too_warm")
_EMPTY = ("idle", "purging", "unsteady", "airing")


class ShedSimulation:
    def __init__(self, begins: datetime, speed: float | None = None, rig: EnclosureRig | None = None) -> None:
        """`speed` is the lane's; None is as fast as the PC can go."""
        self.rig = rig or EnclosureRig()
        self.is_hurried = False
        self.drive_clock: Callable[[], float | None] = lambda: None  # the lane's, while it drives a cycle
        self.given_off_g: dict[str, float] = {}  # by the last vehicle, in each measured hour
        self._begins, self._speed, self._pace = begins, speed, 1.0
        self._now_s = self._owed_s = self._given_off_before_g = 0.0
        self._closes_s, self._stride_s = inf, STRIDE_S
        self._ahead_of_lane_s: float | None = None
        self._seen: tuple[str, str, bool] = ("", "", False)
        self._parked = ("", "")

    @property
    def config(self) -> ShedConfig:
        lines = (Line(str(self.rig.cables[name].path)) for name in ("fid", "enclosure"))
        return ShedConfig(next(lines), next(lines), self.rig.points, FULL_SCALE_PPMC, SPAN_PPMC, physics.HEATER_W)

    def now_s(self) -> float:
        return self._now_s

    def now(self) -> datetime:
        return datetime.fromtimestamp(int(self._begins.timestamp() + self._now_s), self._begins.tzinfo)

    def follow_the_wall(self) -> None:
        """It has run ahead of the wall, and cannot go back."""

    def catch_up_with(self, moment: datetime) -> bool:
        """A restart does not take it back behind what its tests have recorded."""
        self._begins += max(moment - self.now(), timedelta())
        return False

    def skip(self, seconds: float) -> None:
        """Nothing must be going on in the enclosure."""
        self._owed_s += seconds

    def wait(self, ports: Sequence[int]) -> None:
        step_s, self._owed_s = self._owed_s, 0.0
        step_s += _REPLY_S if self.rig.answer() else self._idle_step_s()
        self._now_s += step_s
        self.rig.step(step_s)
        if self._now_s >= self._closes_s:
            self.rig.enclosure.is_sealed, self._closes_s = True, inf

    def watch(self, cue: ShedCue, book: Logbook | None) -> None:
        if cue.question or cue.prompt in _AWAITING_PEOPLE:
            self._pace, self.is_hurried = 1, False
        else:
            self._pace = _HURRIED_PACE if self.is_hurried else min(_WORKING_PACE * (self._speed or 1), _HURRIED_PACE)
        self._stride_s = _LONG_STRIDE_S if (cue.seconds_left or 0) > 2 * MAX_PAUSE_S else STRIDE_S
        is_timed = cue.phase in MEASURED_PHASES and cue.seconds_total is not None
        if (seen := (cue.prompt, cue.phase, is_timed)) != self._seen:
            was_timed, self._seen = self._seen[2], seen
            self._obey(cue, book)
            if is_timed and not was_timed and (vehicle := self.rig.enclosure.vehicle):
                self._given_off_before_g = vehicle.given_off_g
        if is_timed and (vehicle := self.rig.enclosure.vehicle):
            self.given_off_g[cue.phase] = vehicle.given_off_g - self._given_off_before_g

    def close(self) -> None:
        self.rig.close()

    def _idle_step_s(self) -> float:
        if (lane_s := self.drive_clock()) is None:
            self._ahead_of_lane_s = None
            step_s = min(_UNHURRIED_STEP_S * self._pace, self._stride_s) if self._speed else self._stride_s
            if self._speed:
                time.sleep(step_s / self._pace)
            return step_s
        if self._ahead_of_lane_s is None:
            self._ahead_of_lane_s = self._now_s - lane_s
        behind_s = lane_s + self._ahead_of_lane_s - self._now_s
        if self._speed and behind_s < STRIDE_S:
            time.sleep(0.02)
        return min(behind_s, STRIDE_S) if behind_s >= (1 if self._speed else STRIDE_S) else 0.0

    def _obey(self, cue: ShedCue, book: Logbook | None) -> None:
        enclosure, bottle_ppmc = self.rig.enclosure, cue.detail.get("bottle_ppmc")
        self.rig.fid.at_inlet = (bottle_ppmc, cue.detail["label"] == "in_nitrogen") if bottle_ppmc else None
        if cue.prompt in _EMPTY:
            enclosure.vehicle, enclosure.is_sealed, self._parked, self._closes_s = None, False, ("", ""), inf
        elif cue.prompt == "mixing":
            enclosure.inject_propane(cue.detail["propane_g"])
        elif (
            book
            and (phase := HOT_SOAK if cue.prompt == "seal_in" else cue.phase)
            and self._parked != (book.number, phase)
        ):
            self._park(book, phase)
        if cue.prompt in ("close_door", "seal_in"):
            self._closes_s = self._now_s + _CLOSING_TAKES_S

    def _park(self, book: Logbook, phase: str) -> None:
        """After a restart, as its last row left it."""
        enclosure, self._parked, last = self.rig.enclosure, (book.number, phase), [{}, *book.rows_of(phase)][-1]
        fills = book.values_of(FILL_BEFORE.get(phase, "")).get("tanks", ())
        tanks = [
            physics.Tank(fill["litres"], last.get(column) or fill["fuel_c"] + 273.15)
            for fill, column in zip(fills, TANK_COLUMNS, strict=False)
        ]
        kind, volume_m3 = book.facts["simulated_as"] or "clean", book.facts["vehicle"]["volume_m3"] or USUAL_VEHICLE_M3
        enclosure.vehicle = physics.ParkedVehicle(kind, tanks, volume_m3, engine_heat=float(phase == HOT_SOAK))
        enclosure.set_ppmc(last.get("hc_ppmc") or enclosure.sampled_ppmc)
        enclosure.is_sealed |= bool(last) and phase in MEASURED_PHASES
