"""The status page, the maintenance log, manual control and the clock (DB11/182 C2.5, D3.2.2, D6.7)."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from lanes.accounts.access import Ability, SignedInRequest, abilities_of, allowed
from lanes.evaporative.models import has_enclosure
from lanes.fields import OneOf, ReadingField, TextField, YesOrNo
from lanes.inspections import host
from lanes.inspections.views.records import PAGE_SIZE
from lanes.methods.checks.declaration import DAILY
from lanes.office.simulated import simulator_context
from lanes.quality import events, stock
from lanes.quality.clock import clock_was_set, confirm_clock
from lanes.quality.lock_outs import locking_tests
from lanes.runner.checks.by_hand import GAS_ORDERS, MAX_MOTOR_KMH
from lanes.runner.equipment import Equipment
from lanes.runner.state import LaneState
from reports import terms

_MAINTAINED = {name: terms.INSTRUMENTS[name] for name in ("analyser", "dynamometer", "tachometer", "weather")}


class MaintenanceForm(forms.Form):
    use_required_attribute = False

    instrument = OneOf(_MAINTAINED | {"other": terms.OTHER}, label=_("Instrument"))
    is_repair = YesOrNo(
        (terms.REPAIR, terms.UPKEEP),
        label=_("Kind of work"),
        help_text=_("A repaired instrument must be checked before the next test."),
    )
    cause = TextField(label=_("Cause"), max_length=200)
    parts = TextField(label=_("Parts changed or mended"), max_length=200, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if has_enclosure():
            kept = {name: terms.MAINTAINED[name] for name in (*_MAINTAINED, "enclosure", "fid", "other")}
            self.fields["instrument"] = OneOf(kept, label=_("Instrument"))


class ClockForm(forms.Form):
    use_required_attribute = False

    reason = TextField(label=_("Why it was set"), max_length=200)
    is_right = forms.BooleanField(
        label=_("I have compared it with a reliable clock, and it is right"),
        error_messages={"required": _("Confirm this first.")},
    )


def _fault_codes(name: str, equipment: Equipment, state: LaneState) -> Iterator[tuple[str, str]]:
    """The lane's own, and those of the instrument's diagnosis."""
    if fault := state.faults.get(name):
        yield fault, terms.fault_text(name, fault)
    if name == "analyser" and (status := equipment.analyser.status):
        yield from ((code, terms.term(terms.ANALYSER_CODES, code)) for code in status.troubles)


@require_safe
@allowed(Ability.CALIBRATE)
def status(request: SignedInRequest) -> HttpResponse:
    lane_host = host.current()
    situation, equipment = lane_host.keeper.situation(), lane_host.lane.equipment
    history = situation.history
    instruments = [
        {
            "name": name,
            "model": driver.model,
            "port": getattr(equipment.wiring, name).port,
            "codes": list(_fault_codes(name, equipment, situation.state)),
            "message": getattr(driver, "last_message", None),
            "standings": [
                s for s in history.standings.values() if (s.check.family, s.check.instrument) == (DAILY, name)
            ],
            "certificate": stock.certificate_of(name),
        }
        for name, driver in equipment.drivers.items()
        if name in _MAINTAINED
    ]
    context = {"instruments": instruments, "lock_outs": locking_tests(situation), "rules": history.rules}
    if request.htmx:
        return render(request, "maintenance/instruments.html", context)
    return render(request, "maintenance/status.html", context | simulator_context())


@allowed(Ability.CALIBRATE)
def log(request: SignedInRequest) -> HttpResponse:
    form = MaintenanceForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        events.log_maintenance(**form.cleaned_data, by=request.user.as_signatory())
        messages.success(request, gettext("Saved."))
        return redirect("maintenance_log")
    page = Paginator(events.maintenance_log(), PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "maintenance/log.html", {"form": form, "page": page})


@allowed(Ability.SERVICE)
def clock(request: SignedInRequest) -> HttpResponse:
    lock_out = next((each for each in host.current().lock_outs() if each.code == "clock"), None)
    form, change = ClockForm(request.POST if request.method == "POST" else None), clock_was_set()
    if form.is_valid() and change:
        if request.POST.get("change") == str(change.sequence):
            confirm_clock(form.cleaned_data["reason"], request.user.as_signatory())
            return redirect("status")
        form.add_error(None, gettext("The clock has been set again since this page was opened. Compare it once more."))
    context = {"form": form, "lock_out": lock_out, "change": change, "now": timezone.localtime()}
    return render(request, "maintenance/clock.html", context)


def _parse_order(request: SignedInRequest, state: LaneState) -> dict[str, Any] | None:
    """None is the page saying only that it is still there. The lane holds its interlocks whatever is let through."""
    assert state.check
    control, _colon, value = request.POST.get("order", "").partition(":")
    job, dynamometer = state.check.job, host.current().lane.equipment.dynamometer
    if control in ("motor", "load") and value != "0":
        if Ability.CONTROL_DYNAMOMETER not in abilities_of(request.user):
            raise forms.ValidationError(gettext("Only a technician or the authority may run the motor or the load."))
        if job.rules.preparation.has_lift and state.lift_is_up is not False:
            raise forms.ValidationError(gettext("Lower the lift first."))
        if control == "motor" and "rollers_clear" not in request.POST:
            raise forms.ValidationError(gettext("Confirm that the rollers are clear first."))
    instrument = "analyser" if control == "gas" else "dynamometer"
    if control not in ("", "end") and (fault := state.faults.get(instrument)):
        raise forms.ValidationError(terms.fault_text(instrument, fault))
    if control == "lift" and (not dynamometer.at_rest or state.cue.drive.motor_under_kmh):
        raise forms.ValidationError(gettext("The lift does not move while the rollers turn."))
    if control == "gas" and value in GAS_ORDERS:
        return {"control": control, "value": value}
    most = {"motor": MAX_MOTOR_KMH, "load": job.rules.coast_load_kw[1], "fan": 1, "lift": 1, "end": 0}.get(control)
    if most is None:
        return None
    return {"control": control, "value": ReadingField(0, most).clean(value or request.POST.get("load_kw"))}


@require_POST
@allowed(Ability.CONTROL_ANALYSER)
def order(request: SignedInRequest) -> HttpResponse:
    lane_host, refusal = host.current(), ""
    state = lane_host.lane.state()
    if not state.check or state.number != request.POST.get("number") or lane_host.operator_id != request.user.pk:
        refusal = gettext("Manual control has ended.")
    else:
        try:
            lane_host.lane.order(state.check.job.number, _parse_order(request, state))
        except forms.ValidationError as error:
            refusal = " ".join(error.messages)
    return render(request, "maintenance/refusal.html", {"refusal": refusal})
