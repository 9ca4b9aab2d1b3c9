"""Runs a check's declaration, part by part."""

from collections.abc import Callable, Mapping
from typing import Any

from instruments.drivers.kinds import GasPath
from lanes.evidence.check import judge_stored_part
from lanes.methods.checks import declaration as declared
from lanes.methods.checks.declaration import Ask, Part
from lanes.methods.checks.declaration import gettext_noop as _
from lanes.runner.checks import analyser, dynamometer
from lanes.runner.checks.bay import Bay, Notes
from lanes.runner.checks.by_hand import control_by_hand
from lanes.runner.cues import Interruption, Steps

OPEN_BOTTLES = Ask(
    _("Open the bottles. Zero gas goes to the zero port, high gas to the span port, low gas to the check port.")
)


def _ask(bay: Bay, step: Ask) -> Steps[None]:
    if bay.gas_path:
        bay.route(GasPath.CLOSED)  # the answer may be long in coming
    answer = yield from bay.ask(step)
    if step.point:
        bay.notes.points.append({"label": step.point, "reading": answer})
    else:
        bay.notes.values |= answer


_RUNNERS: Mapping[type, Callable[[Bay, Any], Steps[None]]] = {
    Ask: _ask,
    declared.Leak: analyser.check_leak,
    declared.Zero: analyser.zero,
    declared.Span: analyser.span,
    declared.Flush: analyser.flush,
    declared.Gas: analyser.flow,
    declared.Coast: dynamometer.coast,
    declared.TorqueStep: dynamometer.step_torque,
    declared.VariableLoad: dynamometer.vary_load,
    declared.Compare: dynamometer.compare,
    declared.WarmUp: dynamometer.warm_up,
    declared.ByHand: control_by_hand,
}


def run_check(bay: Bay) -> Steps[None]:
    job = bay.job
    known = {"inertia_kg": job.lane.inertia_kg, **job.known}
    if job.check.instrument != "dynamometer":
        bay.equipment.purge.abandon()
        bay.equipment.purge.is_done = False
    if job.bottles:
        yield from bay.ask(OPEN_BOTTLES)
    for part in job.check.parts:
        yield from _run_part(bay, part)
        known |= bay.notes.values | bay.notes.numbers
        evidence = _evidence(bay, part, known)
        verdict = judge_stored_part(evidence)["verdict"]  # first: what cannot be judged could never be sealed
        bay.journal.write("part", evidence)
        # An analyser's later parts rest on its earlier ones. A dynamometer's each tell the technician something new.
        if verdict != "pass" and job.check.instrument != "dynamometer":
            return


def _run_part(bay: Bay, part: Part) -> Steps[None]:
    bay.notes = Notes(part.rule.columns if part.rule else ())
    for step in part.steps:
        bay.stage, bay.action = bay.stage + 1, step
        stage = {"part": part.name, "step": type(step).__name__, "gas": getattr(step, "grade", None)}
        bay.journal.write("stage", stage | {"first_s": round(bay.t_s, 1)})
        for cue in _RUNNERS[type(step)](bay, step):
            if bay.journal.failing:
                raise Interruption("storage_fault")
            yield cue


def _evidence(bay: Bay, part: Part, known: Mapping[str, float]) -> dict[str, Any]:
    notes, setup = bay.notes, bay.job.setup(part.name)
    if part.rule:
        setup |= {name: known[name] for name in (*part.rule.needs, *part.rule.may_have) if name in known}
    setup |= {key: found for key, found in (("values", notes.values), ("points", notes.points)) if found}
    return {"setup": setup, "columns": list(notes.columns), "rows": notes.rows}


def finish_check(bay: Bay, interruption: Interruption | None) -> Steps[None]:
    bay.is_ending, bay.action = True, None
    bay.is_stopped |= interruption is not None
    if bay.job.check.instrument != "dynamometer":
        bay.equipment.analyser.route(GasPath.CLOSED)
    if interruption:
        bay.journal.write("interruption", interruption.entry)
    bay.journal.write("end", {"t_s": round(bay.t_s, 1), "simulated": bay.equipment.simulated})
    bay.journal.seal()
    if bay.has_driven:
        yield from dynamometer.await_rest(bay, braking=True)
    while bay.journal.result is None:
        yield bay.cue("sealing")
