"""What the authority's pages share: who may see them, their header, and their paging."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.views import LoginView
from django.db import IntegrityError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lanes.accounts.forms import SignInForm
from lanes.central import acts
from lanes.central.forms import LoggedForm
from lanes.central.models import Authority, Officer, Station, atomic

PAGE_SIZE, LAST_PAGE = 50, 2000

_SECTIONS = (
    (_("Stations"), [("central_home", "")]),
    (_("Flags"), [("central_flags", "")]),
    (_("Records"), [("central_search", "")]),
    (_("Roadside"), [("central_roadside", "")]),
    (
        _("Set-up"),
        [
            ("central_settings", _("Settings")),
            ("central_parameters", _("Parameters")),
            ("central_rules", _("Rules")),
            ("central_notices", _("Notices")),
            ("central_officers", _("Officers")),
        ],
    ),
    (_("Log"), [("central_acts", _("What was done")), ("central_look_ups", _("Vehicle look-ups"))]),
)


class OfficerRequest(HttpRequest):
    user: Officer  # type: ignore[assignment]


def _navigation(path: str) -> list[dict[str, Any]]:
    sections = [(label, [(name, reverse(route)) for route, name in pages]) for label, pages in _SECTIONS]
    here = max((url for _label, pages in sections for _name, url in pages if path.startswith(url)), key=len, default="")
    return [
        {"label": label, "url": pages[0][1], "pages": pages, "here": here, "is_current": here in dict(pages).values()}
        for label, pages in sections
    ]


def central(request: HttpRequest) -> dict[str, Any]:
    return {"authority": SimpleLazyObject(Authority.load), "sections": _navigation(request.path), "demo": settings.DEMO}


class OfficerSignInForm(SignInForm):
    error_messages = SignInForm.error_messages | {
        "invalid_login": _("The sign-in code or password is wrong. Five wrong passwords lock an account for 15 min.")
    }

    def confirm_login_allowed(self, user: Any) -> None:
        """The backend has said all."""


class SignInView(LoginView):
    form_class = OfficerSignInForm
    template_name = "central/sign_in.html"


class Page:
    """It counts nothing, since a province's tables are too long to count for each page."""

    def __init__(self, request: HttpRequest, rows: Any) -> None:
        asked = request.GET.get("page", "")
        self.number = min(int(asked), LAST_PAGE) or 1 if asked.isascii() and asked.isdecimal() and len(asked) < 9 else 1
        found = list(rows[(self.number - 1) * PAGE_SIZE : self.number * PAGE_SIZE + 1])
        self.rows: Sequence[Any] = found[:PAGE_SIZE]
        self.has_more = len(found) > PAGE_SIZE


def posted(request: HttpRequest, button: str = "") -> Any:
    """A form's data, if it was this form that was sent."""
    return request.POST if request.method == "POST" and (not button or button in request.POST) else None


def show_form(request: HttpRequest, title: Any, form: forms.BaseForm, **more: Any) -> HttpResponse:
    return render(request, "central/form.html", {"title": title, "form": form} | more)


def edit(request: OfficerRequest, form: LoggedForm, what: str, title: Any, then: str = "") -> HttpResponse:
    """Saves it and logs it, or shows it."""
    if form.is_valid():
        thing = form.instance
        try:
            with atomic():
                changes = form.save_changes()
                station = thing if isinstance(thing, Station) else getattr(thing, "station", None)
                if changes:
                    acts.log(request.user.name, what, station, thing, changes)
        except IntegrityError:
            form.add_error(None, gettext("That code is taken."))
        else:
            messages.success(request, gettext("Saved."))
            return redirect(then) if then else redirect("central_station", station and station.pk)
    return show_form(request, title, form)
