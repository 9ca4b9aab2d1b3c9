import os
from collections.abc import Mapping
from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from instruments.drivers.nha503 import READ_STATE
from lanes.evidence.asm_setup import ROLLER_RANGE_MM
from lanes.fields import SomeOf
from lanes.ledger.chain import append
from lanes.ledger.models import Record
from lanes.methods.asm.plan import TyreLoss
from lanes.methods.asm.rules import DB44_592_2009
from lanes.station.changes import changes_between
from lanes.station.enrolment import is_enrolled
from lanes.station.models import INSTRUMENTS, LAYOUT_FIELDS, MODEL_CHOICES, TYRE_FIELDS, Station

MAX_TYRE_LOSS_KW = 6.0
MAX_TYRE_CORRECTION_KW = 2.0  # under the lightest load that a check-in allows
RIG_RANGES = {
    "car": {"roller_mm": ROLLER_RANGE_MM, "inertia_kg": (880, 3000)},  # DB44/592 A.2.3.1.5.1
    "motorcycle": {"roller_mm": (528, 532), "inertia_kg": (105, 135)},  # DB11/182 D1.2, D1.3.1
}
# Checks count for the equipment that these describe, so changing one could shake off a failure.
_CHECKED_EQUIPMENT = (
    "rig",
    "inertia_kg",
    "parasitic_25_kw",
    "parasitic_40_kw",
    "dynamometer_serial",
    "analyser_serial",
)

DOUBTFUL_COMMANDS = {
    READ_STATE: gettext_noop("NHA-503: ask whether it is warming up (26). It may open a valve instead.")
}

GROUPS = (
    (_("Station"), "", ("name", "code", "lane_code")),
    (
        _("Instruments"),
        _("The Ports page finds these for you. A path under /dev/serial/by-id survives being plugged in again."),
        tuple(f"{kind}_{part}" for kind in INSTRUMENTS for part in ("model", "port")),
    ),
    (
        _("Weather sensor on Modbus"),
        _("Addresses are as on the wire, from 0. Where the pressure varies little, a car lane may enter it."),
        LAYOUT_FIELDS,
    ),
    (
        _("Doubtful commands"),
        _("Sources disagree on these. A technician may switch one on after checking it against the maker's manual."),
        ("doubtful_commands",),
    ),
    (
        _("Rig"),
        _("Leave empty what is not wired, and the first parasitic loss if the maker gave none."),
        (
            *("rig", "roller_mm", "inertia_kg", "parasitic_25_kw", "parasitic_40_kw"),
            *("analyser_delay_s", "analyser_warm_up_min", "dynamometer_warm_up_s"),
            *("fan_relay", "valve_relay", "brake_input"),
        ),
    ),
    (
        _("Tyre loss (annex AA)"),
        _("Needed only for cars on rollers other than 218 mm. Pf = A·v + B·v² + C·v³, in kW, with v in m/s."),
        TYRE_FIELDS,
    ),
    (
        _("Equipment on the report"),
        "",
        (
            *("equipment_certificate", "equipment_name", "equipment_model", "equipment_maker"),
            *("dynamometer_serial", "analyser_serial"),
        ),
    ),
    (
        _("Reports"),
        _("With no printer named, reports are stored and not printed."),
        ("printer", "report_language", "report_trace"),
    ),
)


class StationForm(forms.ModelForm):  # type: ignore[type-arg]
    instance: Station

    class Meta:
        model = Station
        fields = [name for _title, _hint, names in GROUPS for name in names]

    def __init__(self, *args: Any, may_service: bool = True, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.is_equipment_fixed = not may_service and Record.objects.filter(kind="check").exists()
        for name in _CHECKED_EQUIPMENT if self.is_equipment_fixed else ():
            self.fields[name].disabled = True
        for name in ("name", "code", "lane_code") if is_enrolled() else ():
            self.fields[name].disabled = True
        self.fields["doubtful_commands"] = SomeOf(
            DOUBTFUL_COMMANDS, label=_("Only those that are ticked are sent"), disabled=not may_service
        )
        for name in LAYOUT_FIELDS:  # a form that does not send them keeps them
            self.fields[name].disabled = self.is_bound and name not in self.data
        for name, choices in MODEL_CHOICES.items():
            self.fields[name] = forms.ChoiceField(label=self.fields[name].label, choices=choices)
        for kind in INSTRUMENTS:
            self.fields[f"{kind}_port"].widget.attrs["list"] = "ports"

    def groups(self) -> list[dict[str, Any]]:
        return [
            {"title": title, "hint": hint, "fields": [self[name] for name in names]} for title, hint, names in GROUPS
        ]

    def clean(self) -> dict[str, Any]:
        self._check_ports()
        known = self.cleaned_data
        for name, (low, high) in RIG_RANGES.get(known.get("rig", ""), {}).items():
            if not low <= known.get(name, low) <= high:
                message = gettext("For these vehicles the standard allows %(low)d to %(high)d.")
                self.add_error(name, message % {"low": low, "high": high})
        if known.get("valve_relay") and known["valve_relay"] == known.get("fan_relay"):
            self.add_error("valve_relay", gettext("The fan is already on this relay."))
        if "roller_mm" in known and Station(rig=known.get("rig", ""), roller_mm=known["roller_mm"]).needs_tyre_loss:
            self._check_tyres()
        if not self.errors and (problem := Station(**known).wiring_problem()):
            self.add_error(*problem)
        return known

    def save_sealed(self, changed_by: Mapping[str, Any] | None) -> None:
        """Settings bear on verdicts, so each change goes into the ledger with its old and new value."""
        with transaction.atomic():
            before = Station.load()
            if changes := changes_between(before, self.save(), self.fields):
                append("settings", "station", {"by": changed_by, "changes": changes})

    def _check_ports(self) -> None:
        taken = set()
        for name in (f"{kind}_port" for kind in INSTRUMENTS):
            if port := self.cleaned_data.get(name):
                if os.path.realpath(port) in taken:
                    self.add_error(name, gettext("Another instrument is already on this port."))
                taken.add(os.path.realpath(port))

    def _check_tyres(self) -> None:
        if missing := [name for name in TYRE_FIELDS if self.cleaned_data.get(name) is None]:
            for name in set(missing) - set(self.errors):
                self.add_error(name, gettext("Rollers other than 218 mm need this coefficient. It may be 0."))
            return
        terms = [self.cleaned_data[name] for name in TYRE_FIELDS]
        for mode in DB44_592_2009.modes:
            reference_kw, lane_kw = (TyreLoss(*three).power_kw(mode.speed_kmh) for three in (terms[:3], terms[3:]))
            possible = all(0 < loss_kw <= MAX_TYRE_LOSS_KW for loss_kw in (reference_kw, lane_kw))
            if not possible or abs(reference_kw - lane_kw) > MAX_TYRE_CORRECTION_KW:
                message = gettext(
                    "At %(speed)g km/h these give tyre losses of %(reference).2f kW and %(lane).2f kW, "
                    "which cannot be right. Check the units."
                )
                self.add_error(
                    "tyre_lane_a", message % {"speed": mode.speed_kmh, "reference": reference_kw, "lane": lane_kw}
                )
                return
