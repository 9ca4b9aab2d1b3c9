"""The pages for gas bottles and the instruments' certificates."""

from datetime import date, timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from lanes import official_time
from lanes.accounts.access import Ability, SignedInRequest, allowed
from lanes.fields import OneOf, ReadingField, TextField, day_picker
from lanes.methods.arithmetic import months_after
from lanes.methods.checks import remote
from lanes.methods.checks.bottles import BLEND_TOLERANCE_PCT, off_blend
from lanes.methods.checks.rules import RULES_BY_RIG
from lanes.quality import stock
from lanes.quality.check_forms import blend_text
from lanes.roadside.equipment import devices_in_use
from lanes.station.models import Station
from reports.explain.check import GASES, GRADES
from reports.terms import INSTRUMENTS

LONGEST_SHELF_LIFE_MONTHS = 120


class BottleForm(forms.Form):
    use_required_attribute = False

    grade = OneOf(GRADES, label=_("Gas"))
    serial = TextField(label=_("Bottle number"), max_length=30)
    certificate = TextField(label=_("Certificate number"), max_length=40)
    last_day = day_picker(_("Last day of use"))
    hc_ppm = ReadingField(0, 20_000, unit="ppm", label=_("Propane, hexane or butadiene (ppm)"))
    co_pct = ReadingField(0, 20, unit="%", label="CO (%)")
    co2_pct = ReadingField(0, 20, unit="%", label="CO₂ (%)")
    no_ppm = ReadingField(0, 5000, unit="ppm", label="NO (ppm)")
    o2_pct = ReadingField(0, 25, unit="%", label="O₂ (%)")
    is_off_blend = forms.BooleanField(label=_("The certificate does give these values"), required=False)

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self._blends, self.doubts_blend = dict(RULES_BY_RIG[Station.load().rig].blends), False
        for device in devices_in_use():
            self._blends |= {
                grade: dict.fromkeys(GASES, 0) | dict(blend) for grade, blend in remote.TABLES[device.hc_gas].items()
            }
        self.fields["grade"] = OneOf({grade: GRADES[grade] for grade in self._blends}, label=gettext("Gas"))
        for gas in GASES:
            self.fields[gas].required = False  # a certificate lists only what is in the bottle

    def clean_last_day(self) -> date:
        day: date = self.cleaned_data["last_day"]
        if day < official_time.today():
            raise forms.ValidationError(gettext("This bottle has expired, and cannot be used."))
        if day > months_after(official_time.today(), LONGEST_SHELF_LIFE_MONTHS):
            raise forms.ValidationError(gettext("Check the year."))
        return day

    def clean(self) -> dict[str, Any]:
        facts = self.cleaned_data
        if self.errors:
            return facts
        facts |= {gas: facts[gas] or 0 for gas in GASES}
        nominal = self._blends[facts["grade"]]
        tolerance_pct = remote.BLEND_TOLERANCE_PCT if facts["grade"] in remote.BLENDS else BLEND_TOLERANCE_PCT
        if missing := [gas for gas in GASES if nominal[gas] and not facts[gas]]:
            self.add_error(missing[0], gettext("This gas must be in the bottle."))
        elif (off := off_blend(facts, nominal, tolerance_pct)) and not facts["is_off_blend"]:
            message = gettext(
                "The standard names %(blend)s, and %(gases)s is over %(pct)d %% from that. Check the certificate."
            )
            gases = ", ".join(GASES[gas] for gas in off)
            self.add_error(None, message % {"blend": blend_text(nominal), "gases": gases, "pct": tolerance_pct})
            self.doubts_blend = True
        else:
            facts["is_off_blend"] = bool(off)
        if any(each.facts["serial"] == facts["serial"] for each in stock.bottles_in_use()):
            self.add_error("serial", gettext("This bottle is already on record. Retire it first if it was refilled."))
        return facts


class CertificateForm(forms.Form):
    use_required_attribute = False

    instrument = OneOf({name: INSTRUMENTS[name] for name in stock.CERTIFIED_INSTRUMENTS}, label=_("Instrument"))
    number = TextField(label=_("Certificate number"), max_length=40)
    issued_on = day_picker(_("Day of the verification"))

    def clean_issued_on(self) -> date:
        day: date = self.cleaned_data["issued_on"]
        if not months_after(official_time.today(), -12) < day <= official_time.today():
            raise forms.ValidationError(gettext("Give a day within the last year. A certificate lasts one year."))
        return day


@require_safe
@allowed(Ability.CALIBRATE)
def overview(request: SignedInRequest) -> HttpResponse:
    bottles = sorted(stock.bottles_in_use(), key=lambda bottle: list(GRADES).index(bottle.facts["grade"]))
    context = {
        "bottles": [(bottle, blend_text(bottle.facts)) for bottle in bottles],
        "certificates": [(name, stock.certificate_of(name)) for name in stock.CERTIFIED_INSTRUMENTS],
    }
    return render(request, "checks/stock.html", context)


@allowed(Ability.KEEP_STOCK)
def add_bottle(request: SignedInRequest) -> HttpResponse:
    form = BottleForm(request.POST if request.method == "POST" else None)
    with transaction.atomic():  # a second tap finds the bottle already there
        if form.is_valid():
            stock.add_bottle(form.cleaned_data, form.cleaned_data["last_day"], request.user.as_signatory())
            messages.success(request, gettext("Saved."))
            return redirect("stock")
    return render(request, "checks/add_stock.html", {"form": form, "title": gettext("Add a bottle")})


@require_POST
@allowed(Ability.KEEP_STOCK)
def retire_bottle(request: SignedInRequest, sequence: int) -> HttpResponse:
    for bottle in stock.bottles_in_use():
        if bottle.record.sequence == sequence:
            stock.retire_bottle(bottle, request.user.as_signatory())
    return redirect("stock")


@allowed(Ability.KEEP_STOCK)
def add_certificate(request: SignedInRequest) -> HttpResponse:
    form = CertificateForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        last_day = months_after(form.cleaned_data["issued_on"], 12) - timedelta(days=1)
        stock.add_certificate(**form.cleaned_data, last_day=last_day, by=request.user.as_signatory())
        messages.success(request, gettext("Saved."))
        return redirect("stock")
    return render(request, "checks/add_stock.html", {"form": form, "title": gettext("Add a certificate")})
