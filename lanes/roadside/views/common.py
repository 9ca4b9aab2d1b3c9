"""What the roadside's pages share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from lanes.accounts.access import Ability
from lanes.ledger.keys import KeyUnusableError
from lanes.ledger.media import MediaError
from lanes.roadside.equipment import devices_in_use
from lanes.roadside.evidence import RoadsideError
from lanes.roadside.models import Device

SEES_PASSES = (Ability.TAKE_PASSES, Ability.READ_RECORDS)
REFUSALS = (RoadsideError, MediaError, KeyUnusableError)


class Form(forms.Form):
    use_required_attribute = False


def device_named(code: str) -> Device:
    return get_object_or_404(devices_in_use(), code=code)


def posted(request: HttpRequest, act: str = "") -> Any:
    """A form's data, if it is the one that was sent."""
    return request.POST if request.method == "POST" and request.POST.get("act", "") == act else None


@contextmanager
def saving(request: HttpRequest) -> Iterator[None]:
    """Says that it was saved, or why not."""
    try:
        yield
    except REFUSALS as error:
        messages.error(request, str(error))
    else:
        messages.success(request, _("Saved."))


@contextmanager
def refusal_on(form: forms.BaseForm) -> Iterator[None]:
    """What was typed stays in the form."""
    try:
        yield
    except REFUSALS as error:
        form.add_error(None, str(error))
