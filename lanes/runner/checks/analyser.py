"""The steps that work the analyser."""

from collections.abc import Callable
from dataclasses import asdict
from math import inf
from statistics import fmean

from instruments.drivers.kinds import GasPath
from instruments.drivers.port import Fault
from instruments.readings import AnalyserStatus, Gas
from lanes.methods.checks import declaration as declared
from lanes.methods.checks.declaration import Ask
from lanes.methods.checks.declaration import gettext_noop as _
from lanes.methods.checks.tolerances import GASES
from lanes.runner.checks.bay import Bay
from lanes.runner.cues import Cue, Drive, Interruption, Steps
from lanes.runner.gas_checks import MAX_ZERO_S, MEAN_S, ZERO_STARTS_WITHIN_S

MAX_LEAK_CHECK_S = 600
MAX_WARM_UP_S = 30 * 60  # DB11/182 C2.1.4, DB44/592 A.2.4.2.1
SPAN_WITHIN_S = 300

_PORTS = {"zero": GasPath.ZERO_GAS, "high": GasPath.SPAN_GAS}
_TO_PORT = _("Connect this bottle to the analyser's check-gas port:")
_TO_PROBE = _("Feed the probe from this bottle, at the pressure of the room:")
_TO_PROBE_AT = _("Feed the probe from this bottle, at %(kpa)+d ± 1 kPa:")
_SWITCH = _("Tap at the moment that you switch the valve to:")
_SPAN = _("The high gas is flowing. Span the analyser at its keypad to these values, and enter its PEF:")


def _report(bay: Bay, cue: Cue) -> Steps[tuple[AnalyserStatus, Gas]]:
    analyser = bay.equipment.analyser
    while True:
        yield cue
        bay.need("analyser")
        if (status := analyser.status) and (gas := analyser.reading):
            return status, gas


def _await_warmth(bay: Bay) -> Steps[None]:
    """A change of its supply can restart it in the middle of a check."""
    give_up_s = bay.t_s + MAX_WARM_UP_S
    while (status := bay.equipment.analyser.status) is None or status.warming_up:
        if bay.t_s > give_up_s:
            raise Interruption("timeout")
        yield from _report(bay, bay.cue("await_analyser"))


def _own_job(
    bay: Bay, doing: str, is_running: Callable[[AnalyserStatus], bool], most_s: float
) -> Steps[AnalyserStatus]:
    """A job that was never seen to run has no result: its flag may be the last one's."""
    bay.gas_path, began_s, was_seen = None, bay.t_s, False
    while bay.t_s - began_s < (most_s if was_seen else ZERO_STARTS_WITHIN_S):
        status, _gas = yield from _report(bay, bay.cue(doing))
        if was_seen and not is_running(status):
            return status
        was_seen = is_running(status)
    raise Interruption("data_gap", instrument="analyser", fault=Fault.REFUSED.value)


def check_leak(bay: Bay, step: declared.Leak) -> Steps[None]:
    yield from _await_warmth(bay)
    bay.equipment.analyser.start_leak_check()
    began_s = bay.t_s
    status = yield from _own_job(bay, "leak_check", lambda status: status.checking_leak, MAX_LEAK_CHECK_S)
    outcome, duration = step.values
    bay.notes.values |= {outcome.name: status.leak_failed == step.is_staged, duration.name: round(bay.t_s - began_s)}


def zero(bay: Bay, step: declared.Zero) -> Steps[None]:
    yield from _await_warmth(bay)
    bay.equipment.analyser.start_zero(on_bottle=step.on_bottle)
    status = yield from _own_job(bay, "zeroing", lambda status: status.zeroing, MAX_ZERO_S)
    bay.notes.values[step.values[0].name] = not status.zero_failed


def span(bay: Bay, step: declared.Span) -> Steps[None]:
    pef, accepted = step.values
    bay.journal.write("adjusting", {})  # from here on, the last calibration no longer speaks for the analyser
    cue = bay.cue("spanning", detail={"grade": "high", "gas": declared.Gas("high", 0)})
    bay.notes.values |= yield from bay.ask(Ask(_SPAN, (pef,)), cue, SPAN_WITHIN_S)
    status, _gas = yield from _report(bay, cue)
    bay.notes.values[accepted.name] = not any(name.startswith("span_") for name in status.failures)
    bay.gas_path = None  # the keypad may have shut the valve


def flush(bay: Bay, step: declared.Flush) -> Steps[None]:
    yield from _await_warmth(bay)
    bay.route(GasPath.BACK_FLUSH)
    until_s = bay.t_s + step.seconds
    while bay.t_s < until_s:
        yield from _report(bay, bay.cue("purging", until_s=until_s, total_s=step.seconds))


def _connect(bay: Bay, step: declared.Gas) -> Steps[None]:
    """Whatever of it the lane cannot do itself."""
    feed, text = (step.grade, step.probe_kpa), _TO_PROBE_AT if step.probe_kpa else _TO_PROBE
    if step.inlet == "port":
        has_its_own = step.grade in _PORTS and (bay.equipment.analyser.has_a_port_for_each_gas or step.grade == "zero")
        text = "" if has_its_own else _TO_PORT
    elif step.inlet == "valve":
        text = "" if bay.job.lane.valve_relay and not bay.equipment.dynamometer.fault else _SWITCH
    if text and step.grade in bay.job.bottles and bay.fed.get(step.inlet) != feed:
        if step.inlet != "valve":
            bay.route(GasPath.CLOSED)
        yield from bay.ask(Ask(text, facts={"kpa": step.probe_kpa}), bay.cue("asking", detail={"grade": step.grade}))
        bay.fed[step.inlet] = feed


def flow(bay: Bay, step: declared.Gas) -> Steps[None]:
    analyser, notes = bay.equipment.analyser, bay.notes
    paths = {"port": _PORTS.get(step.grade, GasPath.CHECK_GAS), "room": GasPath.ROOM_AIR}
    yield from _connect(bay, step)
    yield from _await_warmth(bay)
    is_on, gas = step.grade != "zero", analyser.reading
    assert gas
    bay.route(paths.get(step.inlet, GasPath.PROBE))
    drive, until_s = Drive(valve_on=step.inlet == "valve" and is_on), bay.t_s + step.seconds
    notes.trace(t_s=bay.t_s, on=is_on, **asdict(gas))  # the moment of the switch
    detail = {"gas": step, "is_timed": "on" in notes.columns}
    last_ten: list[Gas] = []
    taken, traced_s, has_flowed = analyser.readings_taken, -inf, True
    while bay.t_s < until_s or not last_ten:
        cue = bay.cue(step.grade, until_s=until_s, total_s=step.seconds, drive=drive, detail=detail)
        status, gas = yield from _report(bay, cue)
        if status.warming_up or status.zeroing or status.back_flushing:
            raise Interruption("data_gap", instrument="analyser", fault=Fault.NOT_SAMPLING.value)
        if analyser.readings_taken == taken:
            continue
        taken = analyser.readings_taken
        if detail["is_timed"] or bay.t_s - traced_s >= 1:
            traced_s = bay.t_s
            notes.trace(t_s=bay.t_s, on=is_on, **asdict(gas))
        if bay.t_s >= until_s - MEAN_S:
            last_ten.append(gas)
            has_flowed &= not status.low_flow
    notes.values |= {value.name: has_flowed for value in step.values}
    if step.point:
        means = {name: fmean(getattr(gas, name) for gas in last_ten) for name in GASES}
        reading = {name: round(mean, 1 if name.endswith("_ppm") else 3) + 0.0 for name, mean in means.items()}
        bottle = {"bottle": bay.job.blend(step.grade)} if step.grade in bay.job.bottles else {}
        notes.points.append({"label": step.point, **bottle, "reading": reading})
