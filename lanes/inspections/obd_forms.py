"""What the inspector is asked about OBD."""

import re
from typing import Any

from django import forms
from django.utils.translation import gettext, gettext_noop

from lanes.evidence.values import shown, tidy
from lanes.fields import OneOf, SomeOf, TextField, YesOrNo
from lanes.inspections.step_forms import StepForm
from lanes.vehicles.identity import is_vin, normalise_vin
from reports import terms

_LIT = (terms.LAMP["on"], terms.LAMP["off"])
_SEPARATORS = re.compile(r"[\s,;、/]+")
_CODE = re.compile(r"[PCBU][0-3][0-9A-F]{3}")
_SPARK_MONITORS = 11  # the rest of the table are a diesel's
_WAYS_ON = {
    "retry": gettext_noop("Read it again"),
    "by_hand": gettext_noop("Enter the findings by hand"),
    "no_communication": gettext_noop("Record: no communication"),
}


def _lamp_lit() -> YesOrNo:
    return YesOrNo(_LIT, label=gettext("Fault lamp, with the engine running"))


class LampForm(StepForm):
    def make_fields(self) -> dict[str, forms.Field]:
        return {"lamp_lit": _lamp_lit()}


class TroubleForm(StepForm):
    def make_fields(self) -> dict[str, forms.Field]:
        ways = dict(_WAYS_ON)
        if self.state.cue.detail["adapter_fault"]:  # then nothing is known of the vehicle
            del ways["no_communication"]
        return {"next": OneOf(ways, label=gettext("What next"), initial="retry")}


class ByHandForm(StepForm):
    def make_fields(self) -> dict[str, forms.Field]:
        monitors = dict(list(terms.MONITORS.items())[:_SPARK_MONITORS])
        return {
            "lamp_lit": _lamp_lit(),
            "communicates": YesOrNo(label=gettext("The scan tool communicates")),
            "lamp_commanded": YesOrNo(_LIT, label=gettext("Fault lamp, as commanded"), required=False),
            "codes": TextField(label=gettext("Fault codes"), max_length=400, required=False),
            "vins": TextField(label=gettext("VIN in the OBD"), max_length=40, required=False),
            "calids": TextField(label="CALID", max_length=100, required=False),
            "cvns": TextField(label="CVN", max_length=100, required=False),
            "incomplete_monitors": SomeOf(monitors, label=gettext("Incomplete monitors")),
        }

    def _parts(self, name: str) -> list[str]:
        return list(dict.fromkeys(filter(None, _SEPARATORS.split(tidy(self.cleaned_data[name]).upper()))))

    def clean_codes(self) -> list[str]:
        codes = [code.replace("O", "0") for code in self._parts("codes")]
        for code in codes:
            if not _CODE.fullmatch(code):
                message = gettext("“%(value)s” is not a fault code. One looks like P0420. Leave this empty for none.")
                raise forms.ValidationError(message % {"value": shown(code)})
        return codes

    def clean_vins(self) -> list[str]:
        vin = normalise_vin(self.cleaned_data["vins"])
        if vin and not is_vin(vin):
            raise forms.ValidationError(gettext("A VIN has 17 digits and letters, and never Q."))
        return [vin] if vin else []

    def clean_calids(self) -> list[str]:
        return self._parts("calids")

    def clean_cvns(self) -> list[str]:
        return self._parts("cvns")

    def clean(self) -> dict[str, Any]:
        known = self.cleaned_data
        read = ("lamp_commanded", "codes", "vins", "calids", "cvns", "incomplete_monitors")
        if known.get("communicates") and known.get("lamp_commanded") is None:
            self.add_error("lamp_commanded", gettext("Choose one."))
        if known.get("communicates") is False and any(known.get(name) for name in read):
            self.add_error("communicates", gettext("With no communication, nothing below can have been read."))
        return known | {"lamp_commanded": bool(known.get("lamp_commanded"))}
