"""The demo's stand-in inspector, who tests simulated cars until a person opens the tablet."""

from collections.abc import Callable, Mapping
from itertools import cycle
from typing import Any

from lanes.inspections.samples import STAND_IN, STAND_IN_DRIVER, sample_vehicle
from lanes.quality.lock_outs import LockOut
from lanes.runner.cues import Step
from lanes.runner.lane import Lane
from lanes.runner.simulation import routine_answer
from lanes.screens.feed import feed

VERDICT_STAYS_S = 8.0
_PARADE = (
    *(("clean", "asm"), ("clean", "motorcycle"), ("dirty", "asm"), ("clean", "idle")),
    *(("dirty", "moped"), ("marginal", "asm"), ("marginal", "scooter")),
)

Begin = Callable[[Mapping[str, Any], Mapping[str, Any], str], str]


class Autopilot:
    def __init__(
        self, lane: Lane, begin: Begin, lock_outs: Callable[[], list[LockOut]], begin_check: Callable[[str, None], str]
    ) -> None:
        self.relieved = False
        self._lane, self._begin, self._lock_outs, self._begin_check = lane, begin, lock_outs, begin_check
        self._cars = cycle(_PARADE)
        self._number: str | None = None
        self._busy_at_s = 0.0

    def act(self) -> None:
        state = self._lane.state()
        if not state.is_free:
            self._busy_at_s = state.clock_s
        if state.job and state.job.number == self._number and state.cue.asks:
            if state.cue.step != Step.DONE or state.clock_s - self._busy_at_s > VERDICT_STAYS_S:
                self._lane.answer(self._number, state.cue.step, routine_answer(state, STAND_IN_DRIVER))
        elif state.check and state.number == self._number and self._number:
            self._lane.answer_check(self._number, state.check.question, {})
        elif not (state.number or self.relieved) and self._is_wanted():
            self._start_next()

    def _start_next(self) -> None:
        codes = [lock_out.code for lock_out in self._lock_outs()]
        if codes == ["cold"]:
            self._number = self._begin_check("warm_up", None)
        elif not codes:
            car, test = next(self._cars)
            self._number = self._begin(sample_vehicle(car, series="B", test=test), STAND_IN, car)

    def _is_wanted(self) -> bool:
        """After the first car it works only for an audience, so a forgotten demo does not fill the disk."""
        return self._number is None or feed.is_watched_by("kiosk")
