"""The forms for a site, a device, its move and its certificates."""

from datetime import datetime
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lanes import official_time
from lanes.fields import OneOf, ReadingField, TextField, WholeField, day_picker
from lanes.methods.roadside.fitness import CERTIFICATES
from lanes.roadside.equipment import sites_in_use
from lanes.roadside.models import RULES, Device, check_code
from lanes.roadside.times import second_of, site_time
from lanes.roadside.views.common import Form
from reports import terms


class SiteForm(Form):
    name = TextField(label=_("Place"), max_length=60)
    longitude = ReadingField(-180, 180, unit="°", label=_("Longitude"))
    latitude = ReadingField(-90, 90, unit="°", label=_("Latitude"))
    slope_deg = ReadingField(-15, 15, unit="°", label=_("Slope, uphill positive (°)"))
    lanes = WholeField(min_value=1, max_value=12, label=_("Road lanes"), initial=1)


class SiteField(forms.ModelChoiceField):  # type: ignore[type-arg]
    def __init__(self) -> None:
        super().__init__(sites_in_use(), label=gettext("Site"), empty_label=None)

    def label_from_instance(self, site: Any) -> str:
        return str(site.name or f"#{site.pk}")


class DeviceForm(Form):
    set_up = OneOf(terms.SET_UPS, label=_("Installation"), help_text="B.2.1")
    maker = TextField(label=_("Manufacturer"), max_length=40)
    model = TextField(label=_("System model"), max_length=40)
    serial = TextField(label=_("System number"), max_length=40)
    hc_gas = OneOf(terms.HC_GASES, label=_("HC is calibrated with"), help_text="D.2.1")
    hc_to_hexane = ReadingField(0.01, 100, label=_("Factor to hexane; 1 if it reports hexane"))
    calibration_lasts_min = WholeField(
        min_value=1, max_value=24 * 60, label=_("Calibration lasts (min)"), initial=int(RULES.calibration_lasts_min)
    )


class NewDeviceForm(DeviceForm):
    code = TextField(label=_("Short code, such as R1"), max_length=12)

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields["site"] = SiteField()
        self.order_fields(["code", "site"])

    def clean_code(self) -> str:
        return check_code(self.cleaned_data["code"])


class MoveForm(Form):
    since = forms.DateTimeField(
        label=_("Since, if not now"), required=False, widget=forms.DateTimeInput({"type": "datetime-local"})
    )

    def __init__(self, device: Device, data: Any) -> None:
        super().__init__(data)
        self._device, self.fields["site"] = device, SiteField()
        self.order_fields(["site"])

    def clean_since(self) -> datetime:
        """Each pass was sealed with its site, so a move cannot be put before one."""
        so_far = self._device.passes.filter(second__lte=second_of(site_time()))
        since, last = site_time(self.cleaned_data["since"]), so_far.order_by("second").last()
        earliest = max(
            filter(None, (self._device.placements()[-1].since, last.as_read.time if last else None)), default=None
        )
        if since > site_time():
            raise forms.ValidationError(gettext("Give a time that is not in the future."))
        if earliest and since <= earliest:
            message = gettext("It was still at its last site at %(time)s. Give a later time.")
            raise forms.ValidationError(message % {"time": f"{earliest:%Y-%m-%d %H:%M:%S}"})
        return since


class CertificateForm(Form):
    instrument = OneOf({name: terms.INSTRUMENTS[name] for name in CERTIFICATES}, label=_("Instrument"))
    number = TextField(label=_("Certificate number"), max_length=40)
    issued_on = day_picker(_("Day of the verification"))

    def clean_issued_on(self) -> Any:
        if not (day := self.cleaned_data["issued_on"]).year >= 2000 or day > official_time.today():
            raise forms.ValidationError(gettext("Give a day that is not in the future."))
        return day
