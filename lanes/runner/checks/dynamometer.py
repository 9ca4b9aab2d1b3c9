"""The steps that turn the empty rollers. A vehicle never drives them (DB11/182 E1.1)."""

from collections.abc import Callable
from math import sqrt
from statistics import fmean

from instruments.drivers.port import Fault
from lanes.methods.checks import coasting
from lanes.methods.checks import declaration as declared
from lanes.methods.checks.declaration import Ask
from lanes.methods.checks.declaration import gettext_noop as _
from lanes.runner.checks.bay import Bay
from lanes.runner.cues import Drive, Interruption, Steps

SPIN_UP_WITHIN_S = 120
COAST_WITHIN_S = 1200
MEASURE_WITHIN_S = 300
LOAD_SETTLES_S = 3  # the controller's maker gives 2 to 3 s
MARGIN_KMH = 2
WARM_UP_KMH = 40
STEADY_S = 3
BRAKING_MS2, BRAKED_TO_KMH = 1.0, 1.5
_STEP_FROM_KMH, _FIRST_TORQUE_KMH, _STEP_WATCHED_S = 64, 56, 1.0  # DA1.2

_LIFT_UNCONFIRMED = Ask(_("The dynamometer has not confirmed it. Continue only if the lift is fully down."))


def _lower_lift(bay: Bay) -> Steps[None]:
    give_up_s = bay.t_s + COAST_WITHIN_S
    while not bay.may_turn:
        if bay.equipment.dynamometer.fault == Fault.REFUSED and not bay.lift_seen_down:
            yield from bay.ask(_LIFT_UNCONFIRMED)
            bay.lift_seen_down = True
            continue
        if not bay.lift_seen_down:
            bay.need("dynamometer")
        if bay.t_s > give_up_s:
            raise Interruption("timeout")
        yield bay.cue("lift_lowering", lift_up=None if bay.is_lift_told_down else False)


def _spin_up(bay: Bay, to_kmh: float) -> Steps[None]:
    yield from _lower_lift(bay)
    bay.has_driven, give_up_s = True, bay.t_s + SPIN_UP_WITHIN_S
    while bay.speed_kmh < to_kmh:
        if bay.t_s > give_up_s:
            raise Interruption("no_speed")
        yield bay.cue("spinning_up", drive=Drive(motor_under_kmh=to_kmh + MARGIN_KMH))


def _roll_down(bay: Bay, to_kmh: float, drive: Callable[[float], Drive], *, on: bool | None = None) -> Steps[None]:
    """It is traced, unless `on` is None."""
    give_up_s = bay.t_s + COAST_WITHIN_S
    while (speed_kmh := bay.speed_kmh) > to_kmh:
        if bay.t_s > give_up_s:
            raise Interruption("timeout")
        yield bay.cue("coasting", drive=drive(speed_kmh))
        for t_s, sample in bay.samples if on is not None else ():
            bay.notes.trace(t_s=t_s, speed_kmh=sample.speed_kmh, on=bool(on))


def coast(bay: Bay, step: declared.Coast) -> Steps[None]:
    lane = bay.job.lane
    parasitic_kw, indicated_kw = round(lane.parasitic_kw((step.from_kmh + step.to_kmh) / 2), 3), 0.0
    if step.indicated_kw:
        indicated_kw = round(bay.random.uniform(*step.indicated_kw), 1 if bay.job.rules.rig == "car" else 2)
    elif step.total_kw:
        indicated_kw = round(max(step.total_kw - parasitic_kw, 0), 3)
    span = {"from_kmh": step.from_kmh, "to_kmh": step.to_kmh}
    bay.notes.numbers |= span | {"indicated_kw": indicated_kw, "parasitic_kw": parasitic_kw}
    # From high enough for the absorber to have settled when the timing starts.
    lead_j = 1000 * indicated_kw * LOAD_SETTLES_S
    yield from _spin_up(bay, 3.6 * sqrt((step.from_kmh / 3.6) ** 2 + 2 * lead_j / lane.inertia_kg) + MARGIN_KMH)
    yield from _roll_down(bay, step.to_kmh - 0.5, lambda _kmh: Drive(power_kw=indicated_kw or None), on=True)


def step_torque(bay: Bay, step: declared.TorqueStep) -> Steps[None]:
    first, final = (Drive(force_n=load_kw * 3600 / step.at_kmh) for load_kw in (step.from_kw, step.to_kw))
    bay.notes.numbers |= {"at_kmh": step.at_kmh, "from_kw": step.from_kw, "to_kw": step.to_kw}
    yield from _spin_up(bay, _STEP_FROM_KMH)
    yield from _roll_down(bay, _FIRST_TORQUE_KMH, lambda _kmh: Drive())
    yield from _roll_down(bay, step.at_kmh, lambda _kmh: first)
    forces, until_s = [], bay.t_s + _STEP_WATCHED_S
    while bay.t_s < until_s:
        yield bay.cue("coasting", drive=final)
        bay.need("dynamometer")
        forces += [(t_s, sample.force_n) for t_s, sample in bay.samples]
    sent_s = bay.equipment.dynamometer.set_point_sent_at_s - bay.began_s
    if sent_s > until_s:
        raise Interruption("data_gap", instrument="dynamometer", fault=Fault.REFUSED.value)
    for t_s, force_n in forces:
        bay.notes.trace(t_s=t_s - sent_s, force_n=force_n)


def vary_load(bay: Bay, _step: declared.VariableLoad) -> Steps[None]:
    """A free coast comes first, for the loss at speeds that the lane's own curve does not reach."""
    top_kmh, bottom_kmh = coasting.VARIABLE_LOAD_FROM_KMH, coasting.CURVE_TO_KMH - 0.5
    yield from _spin_up(bay, top_kmh + 1)
    yield from _roll_down(bay, bottom_kmh, lambda _kmh: Drive(), on=False)
    free = [dict(zip(bay.notes.columns, row, strict=True)) for row in bay.notes.rows]
    curve, lowest_kmh = coasting.free_curve(free, bay.job.lane.inertia_kg), top_kmh

    def stepped(speed_kmh: float) -> Drive:
        nonlocal lowest_kmh
        lowest_kmh = min(lowest_kmh, speed_kmh)  # noise must not step it back
        reached = [step for step in coasting.VARIABLE_LOADS if lowest_kmh <= step[0]]
        upper_kmh, load_kw = reached[-1] if reached else coasting.VARIABLE_LOADS[0]
        return Drive(power_kw=max(load_kw - coasting.loss_on(curve, upper_kmh - 0.8), 0.0))

    yield from _spin_up(bay, top_kmh)
    yield from _roll_down(bay, bottom_kmh, stepped, on=True)


def _held_at(speed_kmh: float) -> Drive:
    return Drive(motor_under_kmh=speed_kmh + 5 * MARGIN_KMH, speed_kmh=speed_kmh) if speed_kmh else Drive()


def compare(bay: Bay, step: declared.Compare) -> Steps[None]:
    drive, name = _held_at(step.at_kmh), step.ask.values[0].name
    if step.at_kmh:
        yield from _spin_up(bay, step.at_kmh - MARGIN_KMH)
        yield from _watch(bay, drive, 2 * STEADY_S, name)
        reference = yield from bay.ask(step.ask, bay.cue("holding", drive=drive), MEASURE_WITHIN_S)
    else:
        reference = yield from bay.ask(step.ask)
    mean = yield from _watch(bay, drive, STEADY_S, name)
    bay.notes.points.append({"label": "", "bottle": reference, "reading": {name: round(mean, 2) + 0.0}})


def _watch(bay: Bay, drive: Drive, seconds: float, name: str) -> Steps[float]:
    values, until_s = [], bay.t_s + seconds
    while bay.t_s < until_s:
        yield bay.cue("holding", until_s=until_s, total_s=seconds, drive=drive)
        bay.need("dynamometer")
        values += [getattr(sample, name) for _t_s, sample in bay.samples]
    return fmean(values)


def warm_up(bay: Bay, _step: declared.WarmUp) -> Steps[None]:
    """Only time at speed counts."""
    total_s = left_s = float(bay.job.lane.warm_up_s)
    yield from _spin_up(bay, WARM_UP_KMH - MARGIN_KMH)
    give_up_s = bay.t_s + total_s + SPIN_UP_WITHIN_S
    while left_s > 0:
        before_s = bay.t_s
        if before_s > give_up_s:
            raise Interruption("no_speed")
        yield bay.cue("warming_up", until_s=before_s + left_s, total_s=total_s, drive=_held_at(WARM_UP_KMH))
        left_s -= (bay.t_s - before_s) * (bay.speed_kmh >= bay.job.rules.in_use_from_kmh)
    bay.has_warmed = True


def await_rest(bay: Bay, *, braking: bool) -> Steps[None]:
    """Nobody may be called onto rollers that still turn. After a stop or a fault they run down with no load."""
    dynamometer, give_up_s = bay.equipment.dynamometer, bay.t_s + COAST_WITHIN_S
    while (traction := dynamometer.reading) and not dynamometer.at_rest and bay.t_s < give_up_s:
        braking &= traction.speed_kmh > BRAKED_TO_KMH and not bay.is_stopped
        yield bay.cue("stopping", drive=Drive(force_n=BRAKING_MS2 * bay.job.lane.inertia_kg if braking else None))
