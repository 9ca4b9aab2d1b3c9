"""The enclosure's settings: its two instruments, and the register map."""

import os
from collections.abc import Iterator, Mapping
from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.protocols import modbus
from instruments.protocols.modbus import HEATERS, TANKS, Point
from lanes.evaporative.models import Enclosure
from lanes.fields import ReadingField, WholeField, day_picker
from lanes.ledger.chain import append
from lanes.station.changes import changes_between
from lanes.station.models import INSTRUMENTS, Station

_PORT_HINT = _("A port is a device path, or an address such as tcp://192.168.1.20:502.")
_GROUPS = (
    (
        _("Enclosure"),
        _PORT_HINT,
        (
            "enclosure_serial",
            "controller_port",
            "framing",
            "unit",
            "controller_baud",
            "controller_character",
            "heater_w",
        ),
    ),
    (
        _("FID analyser"),
        _PORT_HINT,
        (
            *("fid_model", "fid_serial", "fid_port", "fid_baud", "fid_character", "fid_channel", "fid_range"),
            *("full_scale_ppmc", "ppmc_per_unit", "flush_s", "zero_code", "span_code", "harmless_faults"),
        ),
    ),
    (_("Span gas"), _("The same value must be entered in the FID."), ("span_ppmc", "span_serial", "span_last_day")),
)
_POINTS = {
    "air": _("Air {number} (°C)"),
    "wall": _("Wall {number} (°C)"),
    "tank": _("Tank {number} (°C)"),
    "heater": _("Heater {number} (%, or a coil)"),
    "pressure": _("Air pressure (kPa)"),
    "door": _("Door (1 is sealed)"),
    "mixing_fan": _("Mixing fan"),
    "purge_fan": _("Purge fan"),
    "watchdog": _("Watchdog"),
}
_TABLES = {
    "input": _("Input register"),
    "holding": _("Holding register"),
    "discrete": _("Discrete input"),
    "coil": _("Coil"),
}
_PARTS = ("table", "address", "form", "scale", "offset")


def _label(name: str) -> str:
    kind, _bar, number = name.rpartition("_")
    return str(_POINTS[kind]).format(number=number) if number.isdigit() else str(_POINTS[name])


def _tables_for(name: str) -> tuple[str, ...]:
    if name in modbus.MEASURED:
        return ("input", "holding")
    return modbus.WRITABLE_TABLES if name in modbus.OUTPUTS else ("discrete", "coil", "input", "holding")


class EnclosureForm(forms.ModelForm):  # type: ignore[type-arg]
    instance: Enclosure
    use_required_attribute = False

    span_last_day = day_picker(_("Bottle's last day"))

    class Meta:
        model = Enclosure
        fields = [name for _title, _hint, names in _GROUPS for name in names]

    def __init__(self, data: Any) -> None:
        super().__init__(data, instance=Enclosure.load())
        for name in (*modbus.INPUTS, *modbus.OUTPUTS):
            usual = {"scale": 0.1 if name in modbus.MEASURED else 1, "offset": 0}
            fields = (
                forms.ChoiceField(choices=[(table, _TABLES[table]) for table in _tables_for(name)]),
                WholeField(min_value=0, max_value=65_534, required=name in modbus.NEEDED),
                forms.ChoiceField(choices=[(form, form) for form in modbus.FORMS]),
                *(ReadingField(-100_000, 100_000) for _part in usual),
            )
            for part, field in zip(_PARTS, fields, strict=True):
                value = self.instance.points.get(name, usual).get(part)
                field.initial, field.widget.attrs["aria-label"] = (
                    f"{value:.10g}" if part in usual else value,
                    _label(name),
                )
                self.fields[f"{name}_{part}"] = field

    def groups(self) -> list[dict[str, Any]]:
        return [
            {"title": title, "hint": hint, "fields": [self[name] for name in names]} for title, hint, names in _GROUPS
        ]

    def register_map(self) -> list[tuple[str, list[Any]]]:
        return [
            (_label(name), [self[f"{name}_{part}"] for part in _PARTS]) for name in (*modbus.INPUTS, *modbus.OUTPUTS)
        ]

    def clean(self) -> dict[str, Any]:
        known = self.cleaned_data
        entered = {name: [known.get(f"{name}_{part}") for part in _PARTS] for name in (*modbus.INPUTS, *modbus.OUTPUTS)}
        self._points = {name: Point(*parts) for name, parts in entered.items() if None not in parts}  # type: ignore[arg-type]
        for field, message in [*self._faults_of_points(), *self._faults_of_tanks(), *self._faults_of_ports()]:
            self.add_error(field, message)
        if "full_scale_ppmc" in known and not 0.6 <= known.get("span_ppmc", 0) / known["full_scale_ppmc"] <= 1:
            self.add_error("span_ppmc", gettext("Of full scale, the span gas must be 60 to 100 % (6.3.1.2)."))
        return known

    def save_sealed(self, changed_by: Mapping[str, Any]) -> Enclosure:
        with transaction.atomic():
            before = Enclosure.objects.first()
            self.instance.set_points(self._points)
            if changes := changes_between(before, self.save(), [*self.Meta.fields, "points"]):
                append("settings", "enclosure", {"by": changed_by, "changes": changes})
        return self.instance

    def _faults_of_points(self) -> Iterator[tuple[str, str]]:
        """A register that is written must be no other point's, or a fan could switch a heater."""
        for name, point in self._points.items():
            others = (other for other_name, other in self._points.items() if other_name != name)
            if any(other.table == point.table and {*other.addresses} & {*point.addresses} for other in others):
                yield f"{name}_address", gettext("Another point is at this address.")
            most = 100 if name in HEATERS and point.table != "coil" else 1
            try:
                is_usable = point.scale and (name not in modbus.OUTPUTS or point.encode(0) != point.encode(most))
            except ValueError:
                is_usable = False
            if not is_usable:
                yield f"{name}_scale", gettext("With this scale and offset, its values cannot be told apart or held.")

    def _faults_of_tanks(self) -> Iterator[tuple[str, str]]:
        pairs = list(zip(TANKS, HEATERS, strict=True))
        count = max((number for number, pair in enumerate(pairs, start=1) if self._points.keys() & pair), default=0)
        for name in (name for pair in pairs[1:count] for name in pair if name not in self._points):
            yield f"{name}_address", gettext("Each tank needs a sensor and a heater, and so does the one before it.")

    def _faults_of_ports(self) -> Iterator[tuple[str, str]]:
        station = Station.load()
        taken = {os.path.realpath(port) for kind in INSTRUMENTS if (port := getattr(station, f"{kind}_port"))}
        for name in ("controller_port", "fid_port"):
            if port := self.cleaned_data.get(name):
                if os.path.realpath(port) in taken:
                    yield name, gettext("Another instrument is already on this port.")
                taken.add(os.path.realpath(port))
