"""The demo's stand-in inspector, who tests simulated cars until a person opens the tablet."""

from collections.abc import Callable, Mapping
from itertools import cycle
from typing import Any

from lanes.inspections.samples import STAND_IN, STAND_IN_DRIVER, sample_vehicle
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
    def __init__(self, lane: Lane, begin: Begin) -> None:
        self.relieved = False
        self._lane, self._begin = lane, begin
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
        elif not state.job and not (self.relieved or state.faults) and self._is_wanted():
            car, test = next(self._cars)
            self._number = self._begin(sample_vehicle(car, series="B", test=test), STAND_IN, car)

    def _is_wanted(self) -> bool:
        """After the first car it works only for an audience, so a forgotten demo does not fill the disk."""
        return self._number is None or feed.is_watched_by("kiosk")
