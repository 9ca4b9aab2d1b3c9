"""What the evaporative pages share."""

from collections.abc import Iterator
from contextlib import contextmanager

from django import forms
from django.contrib import messages
from django.http import HttpRequest

from lanes.accounts.access import Ability
from lanes.inspections.host import CannotBeginError
from lanes.ledger.keys import KeyUnusableError

SEES_TESTS = (Ability.RUN_TESTS, Ability.READ_RECORDS)


@contextmanager
def refusal_shown(request: HttpRequest, form: forms.BaseForm | None = None) -> Iterator[None]:
    """On the form where there is one, so that what was typed stays."""
    try:
        yield
    except (CannotBeginError, KeyUnusableError) as error:
        if form:
            form.add_error(None, str(error))
        else:
            messages.error(request, str(error))
