"""A record that has no sheet of its own, and an act of the log, in an officer's words."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.translation import gettext as _

from lanes.central import forms
from lanes.central.models import Act, Received
from lanes.evidence.roadside import pass_from
from lanes.office.staff_forms import describe
from reports import terms
from reports.filters import grade

PASSES_SHOWN = 200
_OF_A_LANE = ("invited", "enrolled", "locked", "unlocked", "retired", "reinstated", "telephone")


def changes_in_words(changes: Mapping[str, Any], *, of_a_station: bool) -> list[tuple[Any, Any, Any]]:
    fields = forms.FiguresForm.base_fields | forms.AuthorityForm.base_fields | forms.AccountForm.base_fields
    return describe(changes, fields | forms.StationForm.base_fields if of_a_station else fields)


def _facts(kind: str, data: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    match kind:
        case "account":
            yield _("Name"), data["account"]["name"]
        case "bottle" if "grade" in data:
            yield _("Gas"), grade(data["grade"])
            yield _("Bottle number"), data["serial"]
            yield _("Last day of use"), data["last_day"]
        case "certificate":
            yield _("Instrument"), terms.term(terms.INSTRUMENTS, data["instrument"])
            yield _("Certificate number"), data["number"]
            yield _("Valid until"), data["last_day"]
        case "case":
            yield _("State"), terms.term(terms.CASE_STATES, data["state"])
            yield (
                _("Over the limit twice in a row"),
                " ".join(terms.term(terms.POLLUTANTS, gas) for gas in data["pairs"]),
            )
        case "passes":
            yield _("Site"), data["site"]["name"]
            yield _("Device"), data["device"]["code"]
            yield _("Passes"), len(data["rows"])
        case "rule_set":
            yield _("Rules"), data["rules"] or "—"
            yield _("Applies from"), data["since"]
    if by := data.get("by"):
        yield _("Done by"), f"{by['name']} {by['badge']}"


def outline_of(record: Received) -> dict[str, Any]:
    """A lane may have sent anything, so the caller expects this to fail."""
    data, kind = record.data, record.kind
    return {
        "outline": list(_facts(kind, data)),
        "changes": changes_in_words(data.get("changes", {}), of_a_station=kind == "settings"),
        "passes": [pass_from(cells) for cells in data["rows"][:PASSES_SHOWN]] if kind == "passes" else [],
        "case_plate": str(data["plate"]) if kind == "case" else "",
    }


def act_in_words(act: Act) -> dict[str, Any]:
    """The log keeps a lane's number, a method's code or a flag's id, and then the rest."""
    first, _space, rest = act.about.partition(" ")
    words = {
        "act": act,
        "about": act.about,
        "changes": changes_in_words(act.changes, of_a_station=act.what == "station"),
    }
    if act.what in _OF_A_LANE:
        label = {"enrolled": _("Key"), "telephone": _("Code number")}.get(act.what)
        return words | {"lane_code": first, "about": f"{label} {rest}" if label else rest}
    if act.what == "rules":
        return words | {"about": f"{terms.term(terms.METHODS, first)} · {rest}"}
    if act.what == "reviewed" and first.isdecimal():
        return words | {"flag_id": int(first), "about": rest}
    return words | {"about": ""} if act.what == "station" else words
