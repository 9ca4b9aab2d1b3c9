"""The header's sections and their pages. A page is offered to those whom its view admits."""

from functools import cache, partial
from typing import Any, NamedTuple

from django.http import HttpRequest
from django.urls import resolve, reverse
from django.utils.translation import gettext_lazy as _

from lanes.accounts.access import Ability, abilities_of
from lanes.evaporative.models import has_enclosure
from lanes.roadside.equipment import devices_in_use


class Page(NamedTuple):
    route: str
    label: Any
    query: str = ""
    needs: Ability | None = None  # beyond what its view asks
    with_device: bool | None = None  # only where there is a roadside device, or only where there is none
    with_enclosure: bool | None = None  # likewise


_SECTIONS = (
    (_("Lane"), [Page("tablet", "")]),
    (
        _("Checks"),
        [
            Page("checks", _("Daily calibration")),
            Page("verification", _("Verification")),
            Page("check_runs", _("Past runs")),
            Page("stock", _("Bottles and certificates")),
        ],
    ),
    (
        _("Maintenance"),
        [
            Page("status", _("Status")),
            Page("maintenance_log", _("Maintenance log")),
            Page("link", _("Central server"), needs=Ability.CALIBRATE),
            Page("checks", _("Manual control"), "?check=by_hand", Ability.CONTROL_ANALYSER),
        ],
    ),
    (
        _("Roadside"),
        [
            Page("roadside", _("Live"), with_device=True),
            Page("roadside_passes", _("Passes"), with_device=True),
            Page("roadside_cases", _("Cases"), with_device=True),
            Page("roadside_imports", _("Files"), with_device=True),
            Page("roadside_devices", _("Sites and devices"), with_device=True),
        ],
    ),
    (
        _("Evaporative"),
        [
            Page("evaporative", _("Open tests"), with_enclosure=True),
            Page("evaporative_records", _("Results"), with_enclosure=True),
            Page("enclosure_checks", _("Enclosure checks"), with_enclosure=True),
            Page("production_line", _("Production line"), with_enclosure=True),
            Page("enclosure_settings", _("Enclosure settings"), with_enclosure=True),
        ],
    ),
    (_("Today"), [Page("today", "")]),
    (_("Records"), [Page("records", _("Records")), Page("flags", _("Flags"))]),
    (
        _("Set-up"),
        [
            Page("settings", _("Settings")),
            Page("ports", _("Ports")),
            Page("screens", _("Screens")),
            Page("rule_sets", _("Rules")),
            Page("parameters", _("Parameters")),
            Page("accounts", _("Accounts")),
            Page("roadside_devices", _("Roadside"), needs=Ability.SET_UP_LANE, with_device=False),
            Page("enclosure_settings", _("Evaporative"), with_enclosure=False),
        ],
    ),
)


@cache
def _admitted_to(route: str) -> frozenset[Ability]:
    return frozenset(getattr(resolve(reverse(route)).func, "admits", ()))


def _admits(page: Page, abilities: set[Ability], has_device: bool, has_enclosure: bool) -> bool:
    is_wanted = page.with_device in (None, has_device) and page.with_enclosure in (None, has_enclosure)
    return is_wanted and not abilities.isdisjoint(_admitted_to(page.route)) and page.needs in (None, *abilities)


def navigation(request: HttpRequest) -> list[dict[str, Any]]:
    """The current page is the one whose address begins this one's the longest."""
    abilities = abilities_of(getattr(request, "user", None))
    has_device, has_shed = (devices_in_use().exists(), has_enclosure()) if abilities else (False, False)
    admits = partial(_admits, abilities=abilities, has_device=has_device, has_enclosure=has_shed)
    offered = [
        (label, [(page.label, reverse(page.route) + page.query) for page in pages if admits(page)])
        for label, pages in _SECTIONS
    ]
    leading = [url for _label, pages in offered for _name, url in pages if request.get_full_path().startswith(url)]
    here = max(leading, key=len, default=None)
    return [
        {"label": label, "url": pages[0][1], "is_current": here in dict(pages).values(), "pages": pages, "here": here}
        for label, pages in offered
        if pages
    ]
