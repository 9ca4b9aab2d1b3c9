"""The lane's page about its central server."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from lanes import official_time
from lanes.accounts.access import Ability, SignedInRequest, allowed
from lanes.exchange.transport import LinkError
from lanes.fields import TextField
from lanes.inspections import host as lane_host
from lanes.ledger import keys
from lanes.ledger.models import Record
from lanes.quality.authority import bars
from lanes.station.enrolment import enrolment
from lanes.station.parameters import Parameters
from lanes.uplink import host, joining
from lanes.uplink.attention import troubles_of
from lanes.uplink.models import Refused

_TYPED = {"autocomplete": "off", "autocapitalize": "none", "spellcheck": "false"}


class EnrolForm(forms.Form):
    address = TextField(label=_("The server's address"), max_length=190, widget=forms.TextInput(_TYPED))
    code = TextField(label=_("Enrolment code"), max_length=40, required=False, widget=forms.TextInput(_TYPED))


class TelephoneForm(forms.Form):
    unlock_code = TextField(
        label=_("The code that is read out"), max_length=40, widget=forms.TextInput(_TYPED | {"inputmode": "numeric"})
    )


def _show(request: SignedInRequest, **given: Any) -> HttpResponse:
    link, parameters = enrolment(), Parameters.load()
    context: dict[str, Any] = {"link": link, "enrol_form": EnrolForm(initial={"address": link and link.address})}
    if link:
        context |= {
            "troubles": list(troubles_of(link)),
            "bars": list(bars(parameters, link)),
            "allowed": parameters.offline_tests,
            "waiting": Record.objects.filter(sequence__gt=link.sent_through).count(),
            "refused": Refused.objects.all()[:50],
            "answered_at": link.answered_at and link.answered_at + official_time.offset(),
            "code_number": joining.next_code_number(link),
            "telephone_form": TelephoneForm(),
        }
    return render(request, "uplink/link.html", context | given)


@require_safe
@allowed(Ability.SIGN_IN)
def link_page(request: SignedInRequest) -> HttpResponse:
    return _show(request)


@require_POST
@allowed(Ability.SET_UP_LANE)
def enrol(request: SignedInRequest) -> HttpResponse:
    if (form := EnrolForm(request.POST)).is_valid():
        try:
            joining.enrol(form.cleaned_data["address"], form.cleaned_data["code"], request.user.as_signatory())
        except (LinkError, keys.KeyUnusableError) as error:
            form.add_error(None, str(error))
        else:
            return _call(request, gettext("The lane is enrolled. Sign in with an account that the authority issued."))
    return _show(request, enrol_form=form)


@require_POST
@allowed(Ability.SIGN_IN)
def call_now(request: SignedInRequest) -> HttpResponse:
    return _call(request, gettext("The central server has answered."))


def _call(request: SignedInRequest, success: str) -> HttpResponse:
    try:
        if enrolment():
            host.current().call_now()
            messages.success(request, success)
    except keys.KeyUnusableError as error:
        messages.error(request, str(error))
    except LinkError:
        pass  # the page says why
    return redirect("link")


@require_POST
@allowed(Ability.CALIBRATE)
def unlock(request: SignedInRequest) -> HttpResponse:
    if (form := TelephoneForm(request.POST)).is_valid():
        try:
            if joining.unlock_by_telephone(form.cleaned_data["unlock_code"], request.user.as_signatory()):
                lane_host.current().announce_lock_outs()
                messages.success(request, gettext("The lock is lifted."))
                return redirect("link")
            form.add_error("unlock_code", gettext("That is not the code. Read its number out again."))
        except keys.KeyUnusableError as error:
            form.add_error("unlock_code", str(error))
    return _show(request, telephone_form=form)
