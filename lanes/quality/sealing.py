"""Opening a check's run, and sealing it from what was stored."""

from collections.abc import Mapping
from dataclasses import asdict
from datetime import datetime
from typing import Any

from django.db import transaction

from lanes import __version__
from lanes.evidence.check import judge_stored_check
from lanes.ledger import keys
from lanes.ledger.audit import damage, name_of
from lanes.ledger.chain import append, timestamp
from lanes.ledger.entries import trusted_entries
from lanes.ledger.models import Record
from lanes.methods.checks.catalogue import KEPT_FIGURES
from lanes.quality.models import CheckRun
from lanes.runner.checks.job import COLUMNS, CheckJob
from lanes.runner.checks.transcript import transcribe_check
from lanes.runner.equipment import Equipment
from lanes.station.models import Station

OPENING, SEALED = "check_opening", "check"


def next_check_number(station: Station, *, simulated: bool) -> str:
    return station.next_number("Q", simulated=simulated)


def open_run(job: CheckJob, station: Station, equipment: Equipment, operator: Mapping[str, Any]) -> CheckRun:
    facts = {
        "number": job.number,
        "software": f"emlane {__version__}",
        "simulated": equipment.simulated,
        "opened_at": timestamp(),
        "station": station.facts(),
        "instruments": {name: driver.model for name, driver in equipment.drivers.items()},
        "operator": operator,
        "family": job.check.family,
        "instrument": job.check.instrument,
        "rig": job.rules.rig,
        "lane": asdict(job.lane),
        "bottles": job.bottles,
        "setup": job.setup(),
    }
    return open_run_of(facts)


@transaction.atomic
def open_run_of(facts: Mapping[str, Any]) -> CheckRun:
    append(OPENING, facts["number"], facts)  # from here on, a check that is going badly cannot vanish unseen
    return CheckRun.objects.create(**_index_of_opening(facts))


@transaction.atomic
def seal_run(number: str, *, abandoned: bool = False) -> CheckRun:
    """The verdict comes from what was stored. `abandoned` is for one that a power cut or a crash left open."""
    run = CheckRun.objects.get(number=number)
    if run.record:
        return run
    key, opened = keys.public_key(), Record.objects.get(subject=number, kind=OPENING)
    if problem := damage(opened, key):
        raise ValueError(f"{name_of(opened)}: {problem}")
    entries, are_whole = trusted_entries(run, key)
    ended_at = entries[-1][1] if entries else opened.data["opened_at"]
    if abandoned or not are_whole:
        entries.append(("interruption", ended_at, {"reason": "interrupted" if are_whole else "altered"}))
    transcript = transcribe_check(opened.data["setup"], entries, opened.data.get("columns", COLUMNS))
    data: dict[str, Any] = opened.data | transcript | {"ended_at": ended_at}
    data["setup"]["simulated"] = data["simulated"] = data.pop("met_a_simulator") or data["simulated"]
    data["result"] = judge_stored_check(data)
    record = append(SEALED, number, data, summary=data["result"]["verdict"])
    CheckRun.objects.filter(pk=run.pk).update(record=record, **index_of(data))
    run.entries.all().delete()
    return CheckRun.objects.get(pk=run.pk)


def _index_of_opening(data: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "number": data["number"],
        "name": data["setup"]["check"],
        "family": data["family"],
        "rig": data["rig"],
        "serial": data["station"].get(f"{data['instrument']}_serial", ""),
        "simulated": data["simulated"],
        "operator_id": data["operator"]["account"],
        "operator_name": data["operator"]["name"],
    }


def index_of(data: Mapping[str, Any]) -> dict[str, Any]:
    result = data["result"]
    figures = {name: result[name] for name in KEPT_FIGURES if name in result}
    figures |= {
        "inertia_kg": data["lane"].get("inertia_kg"),
        "warned": bool(result["warned"]),
        "trend": trend_of(result),
    }
    if pefs := [part["setup"]["pef"] for part in data["parts"] if "pef" in part["setup"]]:
        figures["pef"] = pefs[-1]
    if vehicle := data.get("vehicle"):
        figures["vehicle"] = vehicle["plate"]
    return _index_of_opening(data) | {
        "ended_at": datetime.fromisoformat(data["ended_at"]),
        "verdict": result["verdict"],
        "adjusted": data["adjusted"],
        "figures": figures,
    }


def trend_of(result: Mapping[str, Any]) -> dict[str, float]:
    """Each error as a share of its tolerance, so that runs with other bottles and loads share one chart."""
    gases = [(each["item"], each) for each in result["findings"] if each["part"] == "low_gas"]
    coasts = zip(("coast_40", "coast_25"), (e for e in result["findings"] if e["part"] == "coast_down"), strict=False)
    return {
        series: round((each["value"] - each["nominal"]) / (each["high"] - each["nominal"]), 3)
        for series, each in (*gases, *coasts)
        if series != "o2_pct"
    }
