"""What a reviewer does. Nothing is edited: each act is a new record, and the verdicts follow from it."""

import json
from collections.abc import Mapping
from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from lanes.evidence.roadside import judged_rows
from lanes.inspections.documents import request_roadside_report
from lanes.ledger.chain import append, timestamp
from lanes.ledger.media import is_picture, store_media
from lanes.ledger.models import Record
from lanes.methods.roadside.cases import is_shown_by
from lanes.quality.authority import bars
from lanes.roadside.evidence import CORRECTION, PASS_REPORT, PICTURE, RoadsideError, evidence_of_case, evidence_of_pass
from lanes.roadside.history import INSPECTED, history_of, subject_of
from lanes.roadside.models import RULES, Case, StaleSpan, StoredPass, UnsettledVehicle, Vehicle
from lanes.roadside.settling import seal_steps, settle
from lanes.roadside.times import site_time
from lanes.station.enrolment import enrolment
from lanes.station.models import Station
from lanes.station.parameters import Parameters

Reviewer = Mapping[str, Any]

CATEGORIES, SPARK_FUELS = ("M", "N", "G"), ("petrol", "lpg", "cng", "petrol_lpg", "petrol_cng", "hybrid")  # clause 1
OUT_OF_SCOPE = "out_of_scope"


@transaction.atomic
def correct_plate(stored: StoredPass, plate: str, plate_colour: str, reason: str, by: Reviewer) -> None:
    """An empty plate says that it cannot be read. Both vehicles are judged again."""
    stored.refresh_from_db()
    before, after = stored.vehicle, Vehicle(plate, plate_colour, stored.simulated)
    if before == after:
        raise RoadsideError(_("That is the plate on record."))
    changes = {"plate": plate or None, "plate_colour": plate_colour or None}
    data = {"serial": stored.id, "was": before[:2], "changes": changes, "reason": reason, "by": by}
    append(CORRECTION, stored.number, data)
    stored.plate, stored.plate_colour = plate, plate_colour
    stored.save(update_fields=["plate", "plate_colour"])
    settle([before, after])


@transaction.atomic
def attach_picture(stored: StoredPass, content: bytes, by: Reviewer) -> None:
    """For a pass that came in a file. It takes the first place that has no picture."""
    pictures = judged_rows(evidence_of_pass(stored))[0][0].pictures
    if not (free := [place for place, name in enumerate(pictures, start=1) if not is_picture(name)]):
        raise RoadsideError(_("This pass has its three pictures."))
    if (sha256 := store_media(content, must_be_picture=True)) not in pictures:
        append(PICTURE, stored.number, {"serial": stored.id, "changes": {f"picture_{free[0]}": sha256}, "by": by})


@transaction.atomic
def note_inspection(vehicle: Vehicle, day: date, by: Reviewer, *, is_true: bool = True) -> None:
    """A periodic inspection that the vehicle passed elsewhere; or that one entered before was a mistake."""
    before = set(history_of(vehicle).entered)
    if (days := before | {day} if is_true else before - {day}) != before:
        append(INSPECTED, subject_of(vehicle), {"days": sorted(map(date.isoformat, days)), "by": by})
        settle([vehicle])


def _as_seen(case: Case, sequence: int, *states: str) -> None:
    case.refresh_from_db()
    if case.record_id != sequence or case.state not in states:
        raise RoadsideError(_("The case has changed since this page was opened. Look at it again."))


def lacking_for_notice(evidence: Mapping[str, Any]) -> list[str]:
    """The devices and sites of which form F.1 asks more than is on record."""
    lacking = [
        each["device"]["code"]
        for each in evidence["particulars"]
        if not all(each["device"][name] for name in ("maker", "model", "serial"))
        or any(each["site"][name] in (None, "") for name in ("name", "longitude", "latitude"))
    ]
    return list(dict.fromkeys(lacking))


def needs_papers(evidence: Mapping[str, Any]) -> bool:
    return not all(each["has_checks_here"] for each in evidence["particulars"])


@transaction.atomic
def confirm(case: Case, sequence: int, scope: Mapping[str, Any], by: Reviewer) -> None:
    """`sequence` is the case's record as the reviewer saw it. `scope` has `category`, `fuel` and `saw_papers`."""
    _refuse_if_barred()
    _as_seen(case, sequence, Case.OPEN)
    if StaleSpan.objects.exists() or UnsettledVehicle.objects.filter(**case.vehicle._asdict()).exists():
        raise RoadsideError(_("New records are still being judged, and may bear on this case. Try again shortly."))
    if scope["category"] not in CATEGORIES or scope["fuel"] not in SPARK_FUELS:
        raise RoadsideError(_("Only a spark-ignition vehicle of category M, N or G can be failed."))
    if datetime.fromisoformat(case.last_at) > site_time():
        raise RoadsideError(_("A pass of this case is dated in the future. The device's clock was wrong."))
    found = evidence_of_case(case)
    if codes := lacking_for_notice(found["evidence"]):
        message = _("The notice needs the maker, model and number of %(devices)s, and its site's name and coordinates.")
        raise RoadsideError(message % {"devices": ", ".join(codes)})
    if needs_papers(found["evidence"]) and not scope["saw_papers"]:
        raise RoadsideError(_("The device's checks for that time are not on record here. See them on paper first."))
    if not is_shown_by(case.pairs, case.vehicle[:2], judged_rows(found), RULES):
        raise RoadsideError(_("The sealed passes do not bear this case out. Run emlane verify."))
    case.state, case.is_lasting, case.had_notice = Case.CONFIRMED, True, True
    seal_steps([(case, {"step": "confirmed", "scope": scope, "by": by, **_heading(), **found})])
    request_roadside_report(case.record)
    settle([case.vehicle])


@transaction.atomic
def dismiss(case: Case, sequence: int, cause: str, reason: str, by: Reviewer) -> None:
    """A confirmed case can be dismissed too, which takes its notice back."""
    _as_seen(case, sequence, Case.OPEN, Case.CONFIRMED)
    case.state, case.is_lasting = Case.DISMISSED, cause == OUT_OF_SCOPE
    # Its own pairs only: the vehicle's other passes have not been looked at, and may open the next case.
    case.dismissed = sorted(case.pairs.values())
    seal_steps([(case, {"step": "dismissed", "cause": cause, "reason": reason, "by": by})])
    settle([case.vehicle])


@transaction.atomic
def report_on(stored: StoredPass, by: Reviewer, language: str | None = None) -> Record:
    """Form F.1 for one pass, whatever its verdict. Asked again with nothing changed, it seals nothing more."""
    _refuse_if_barred()
    found, last = evidence_of_pass(stored), Record.objects.filter(subject=stored.number, kind=PASS_REPORT).last()
    if not last or last.data["evidence"] != json.loads(json.dumps(found["evidence"])):
        data = {"number": stored.number, "simulated": stored.simulated, "by": by, **_heading(), **found}
        last = append(PASS_REPORT, stored.number, data, found["result"]["passes"][0]["verdict"])
    request_roadside_report(last, language)
    return last


def _refuse_if_barred() -> None:
    """A site that the authority has locked still records what goes by, and issues nothing."""
    if (link := enrolment()) and (whys := [bar.why for bar in bars(Parameters.load(), link) if bar.code != "offline"]):
        raise RoadsideError(" ".join(whys))


def _heading() -> dict[str, Any]:
    return {"opened_at": timestamp(), "station": Station.load().name}
