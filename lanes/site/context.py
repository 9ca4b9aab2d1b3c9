"""What every template is given."""

from typing import Any

from django.conf import settings
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from lanes.accounts.access import abilities_of
from lanes.evaporative.views.overview import pressing_deadlines
from lanes.inspections import host
from lanes.site.navigation import navigation
from lanes.station.enrolment import is_enrolled
from lanes.station.models import Station


class FormRenderer(TemplatesSetting):
    field_template_name = "forms/field.html"


def lane(request: HttpRequest) -> dict[str, Any]:
    return {
        "station": SimpleLazyObject(Station.load),
        "can": SimpleLazyObject(lambda: dict.fromkeys(abilities_of(getattr(request, "user", None)), True)),
        "sections": SimpleLazyObject(lambda: navigation(request)),
        "watch": SimpleLazyObject(lambda: pressing_deadlines(request)),
        "is_testing": host.is_running() and host.current().lane.state().is_testing,
        "is_enrolled": is_enrolled,
        "demo": settings.DEMO,
    }
