"""Opening an inspection, and sealing it from what was stored."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from lanes import __version__
from lanes.evidence.judge import judge_stored_runs
from lanes.inspections.documents import request_report
from lanes.inspections.models import Inspection
from lanes.inspections.retests import first_test_of
from lanes.inspections.workload import workload_of
from lanes.ledger import keys
from lanes.ledger.audit import damage, name_of
from lanes.ledger.chain import append, timestamp
from lanes.ledger.entries import trusted_entries
from lanes.ledger.models import Record
from lanes.quality.events import note_air_trouble
from lanes.runner.config import Job
from lanes.runner.equipment import Equipment
from lanes.runner.transcript import transcribe
from lanes.station.models import Station
from lanes.vehicles.models import CheckIn

_TURNED_AWAY = ("vehicle_condition", "obd", "obd_codes", "obd_not_ready")


def next_number(station: Station, *, simulated: bool) -> str:
    """From the ledger as well as the index, so that no number is ever given twice."""
    prefix = station.number_prefix(simulated=simulated)
    same_day = (prefix, prefix + ":")  # ":" sorts just after the digits
    taken = [
        *Inspection.objects.filter(number__range=same_day).values_list("number", flat=True),
        *Record.objects.filter(subject__range=same_day).values_list("subject", flat=True),
    ]
    return f"{prefix}{max((int(number.removeprefix(prefix)) for number in taken), default=0) + 1:04d}"


@transaction.atomic
def open_inspection(
    job: Job, station: Station, equipment: Equipment, inspector: Mapping[str, Any], referral: Mapping[str, Any] | None
) -> Inspection:
    opened_at, first_test = timestamp(), first_test_of(job.vehicle, simulated=equipment.simulated)
    inspection = Inspection.objects.create(
        number=job.number,
        opened_on=opened_at[:10],
        opened_at=opened_at,
        plate=job.vehicle["plate"],
        vin=job.vehicle["vin"],
        method=job.method,
        first_number=first_test["number"] if first_test else "",
        inspector_id=inspector["account"],
        simulated=equipment.simulated,
    )
    facts = {
        "number": job.number,
        "software": f"emlane {__version__}",
        "simulated": equipment.simulated,
        "opened_at": opened_at,
        "station": station.facts(),
        "instruments": {name: driver.model for name, driver in equipment.drivers.items()},
        "inspector": inspector,
        "vehicle": job.vehicle,
        "referral": referral,
        "first_test": first_test,
        "waited_s": round(job.waited_s),
        "rules": job.rules.as_json(),
    }
    opening = {"facts": facts, "setups": [job.setup(fuel) for fuel in job.fuels]}
    append("opening", job.number, opening)  # from here on, the inspection cannot vanish unseen
    return inspection


@transaction.atomic
def seal_inspection(number: str, *, abandoned: bool = False) -> Inspection:
    """The verdict comes from the stored rows, never from memory, so it is the one that anyone can compute again.

    `abandoned` is for one that a power cut or a crash left open.
    """
    inspection = Inspection.objects.get(number=number)
    if inspection.record:
        return inspection
    key, opened = keys.public_key(), inspection.later_records("opening").get()
    if problem := damage(opened, key):
        raise ValueError(f"{name_of(opened)}: {problem}")
    opening, (entries, are_whole) = opened.data, trusted_entries(inspection, key)
    if abandoned or not are_whole:
        entries.append(("interruption", timestamp(), {"reason": "interrupted" if are_whole else "altered"}))
    data = opening["facts"] | transcribe(opening["setups"], entries)
    # A port can turn out to be a simulator's after the inspection was opened.
    inspection.simulated = data["simulated"] = data["simulated"] or any(run.get("simulated") for run in data["runs"])
    for run in data["runs"]:
        run["setup"]["simulated"] = data["simulated"]
    data["result"] = judge_stored_runs(data["runs"])
    inspection.verdict = data["result"]["verdict"]
    inspection.record = append("inspection", number, data, summary=inspection.verdict)
    for column, value in workload_of(data).items():
        setattr(inspection, column, value)
    inspection.save()
    note_air_trouble(data)
    inspection.entries.all().delete()
    # Paper is for a vehicle that was tested or turned away, not for an inspection that never got going.
    was_driven = any(run["rows"] for run in data["runs"])
    request_report(inspection, then_print=was_driven or data["result"]["reason"] in _TURNED_AWAY)
    if was_driven and inspection.method == "asm":
        CheckIn.objects.filter(vin=inspection.vin).update(took_asm=True)
    return inspection
