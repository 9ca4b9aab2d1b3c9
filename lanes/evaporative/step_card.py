"""What an open test's page shows of its present step, at one moment."""

from collections.abc import Iterator
from functools import cached_property

from django.utils.translation import gettext as _

from lanes.evaporative import conduct, progress, words
from lanes.evaporative.host import EnclosureHost
from lanes.evidence.evaporative import stored_observations
from lanes.methods.evaporative.observed import Observed
from lanes.methods.evaporative.rules import DIURNAL, HEAT_BUILDS, HOT_SOAK, HOUR_S, PHASES
from lanes.methods.evaporative.timeline import Step
from lanes.methods.evaporative.verdict import judge
from lanes.methods.machine import Result
from lanes.quality.lock_outs import locking_rollers
from lanes.runner.evaporative.logbook import Logbook
from reports.evaporative_plot import plots_of_phase
from reports.evaporative_sheet import HEATER_TROUBLES
from reports.explain.evaporative import missed
from reports.explain.wording import Reason
from reports.terms import term

# Roughly how long the enclosure is taken from each step that leads into it. The first heat build needs it twice.
_HOLDS_ENCLOSURE_H = {"fill_1": 3, "heat_build_1": 3, "fill_2": 1.5, "heat_build_2": 1.5, "refuel": 3.5, DIURNAL: 3.5}


class StepCard:
    def __init__(self, host: EnclosureHost, book: Logbook, step: Step) -> None:
        self._host, self._cue, self.book, self.step = host, progress.cue_for(host, book), book, step
        self._is_early = book.window(step).state(book.now().timestamp()) == "early"
        self._is_told_late, is_under_way = conduct.is_told_late(book, step), conduct.is_under_way(host, book, step)
        # Saying that the engine is off cannot wait for a question about the FID.
        self.question = self._cue.question if self._cue and step.name != "engine_off" else ""
        self.is_offered = not (is_under_way or self._is_early or self.question)
        self.is_driving = is_under_way and step.where == "rollers"
        self.may_step_back = conduct.may_step_back(book)
        self.may_hurry = bool(host.simulation) and not (self.is_offered or self.question)
        self.lock_outs = conduct.obstacles_to(host, step) if self.is_offered else []
        is_ahead_of_drive = step.name in (HEAT_BUILDS[-1], DIURNAL) or (step.name == "drive" and self._is_early)
        self.for_the_drive = locking_rollers(host.lane_host.keeper.situation()) if is_ahead_of_drive else []
        self.title, self.window = _(words.wording_of(step).title), progress.window_text(book, step)
        self.countdown = progress.countdown_of(host, book, step)

    @property
    def key(self) -> str:
        """Changes exactly when the buttons or the form must, so what is being typed is left alone."""
        flags = (self.is_offered, self.is_driving, self.may_step_back, self._is_told_late)
        codes = (each.code + each.instrument for each in (*self.lock_outs, *self.for_the_drive))
        return ":".join([self.step.name, self.question, *(f"{flag:d}" for flag in flags), *codes])

    @property
    def button(self) -> str:
        if self.question:
            return _(words.ANSWERS[self.question.partition("/")[0]])
        if self._is_told_late:
            return _("Continue")
        return _(words.wording_of(self.step).button) if self.is_offered else ""

    @property
    def instruction(self) -> str:
        prompt, name = self._cue.prompt if self._cue else "", self.step.name
        if prompt == "warming" and f"{name}_capped" in self.book.events:
            return _(words.WARMING_CLOSED)
        if self.step.where == "enclosure" and prompt in words.PROMPTS and prompt != "ready":
            return _(words.PROMPTS[prompt])
        if self._is_told_late or self.is_driving:
            return _(words.TOLD_LATE if self._is_told_late else words.DRIVING)
        is_soaking = self._is_early and name == "refuel"
        return _(words.SOAKING if is_soaking else words.wording_of(self.step).instruction)

    @property
    def meanwhile(self) -> str:
        """What the enclosure is doing while the vehicle is elsewhere."""
        is_told = self._cue and self._cue.prompt in words.PROMPTS and self.step.where != "enclosure"
        return _(words.PROMPTS[self._cue.prompt]) if self._cue and is_told else ""

    def troubles(self) -> Iterator[str]:
        if self._cue:
            yield from progress.faults_of(self._host.shed, with_fid=self.step.name not in HEAT_BUILDS)
        if self._cue and self._cue.trouble:
            yield term(HEATER_TROUBLES, self._cue.trouble)
        if self.book.journal.failing:
            yield _("The lane cannot save its records. Check the disk.")
        if self.is_offered and (hours := _HOLDS_ENCLOSURE_H.get(self.step.name)):
            yield from self._others_in_need(self.book.now().timestamp() + hours * HOUR_S)

    def missed(self) -> list[Reason]:
        return list(missed(self._result))

    def gauges(self) -> list[tuple[str, str]]:
        lane, cue = self._host.lane_host.lane.state(), self._cue
        if self.is_driving and lane.cycle:
            figures = (lane.speed_kmh, lane.cue.target.value if lane.cue.target else None)
            speed, target = ("—" if kmh is None else f"{max(kmh, 0):.1f} km/h" for kmh in figures)
            return [(_("Speed"), speed), (_("Target"), target), (_("Excursions"), str(lane.cycle.excursions))]
        if not cue:
            return []
        return progress.gauges_of(self._host.shed, len(self.book.tanks_l) * bool(cue.heaters_pct or cue.trouble))

    def plots(self) -> list[str]:
        """Of this step's hour. Until the hot soak has begun, the diurnal one stays in view."""
        phase = self.step.name if self.step.name in PHASES else HOT_SOAK if self._is_told_late else DIURNAL
        return [plot.svg(330, 220) for plot in plots_of_phase(self._observed, phase, self._result["gaps"])]

    @cached_property
    def _observed(self) -> Observed:
        return stored_observations(self.book.so_far())

    @cached_property
    def _result(self) -> Result:
        return judge(self._observed)

    def _others_in_need(self, free_again_s: float) -> Iterator[str]:
        for other in self._host.books.values():
            if other is not self.book and (step := other.step) and step.name in _HOLDS_ENCLOSURE_H:
                window = other.window(step)
                if window.due_s and window.due_s < free_again_s and window.state(other.now().timestamp()) != "missed":
                    message = _(
                        "%(plate)s needs the enclosure before this vehicle would leave it. Take that one first."
                    )
                    yield message % other.facts["vehicle"]
