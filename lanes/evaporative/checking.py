"""Beginning a check of annex A, and sealing one whose figures a person enters: the volume, and clause 9's tests."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from lanes import __version__
from lanes.evaporative.conduct import refuse_for
from lanes.evaporative.host import EnclosureHost
from lanes.inspections.documents import request_check_report
from lanes.ledger.chain import open_ledger, timestamp
from lanes.ledger.entries import store_entry
from lanes.ledger.journal import DatabaseJournal
from lanes.methods.checks import enclosure as annex
from lanes.methods.checks import production
from lanes.methods.checks.declaration import PRODUCTION, Ask, Check
from lanes.quality.lock_outs import LockOut, locking_work
from lanes.quality.models import CheckRun
from lanes.quality.sealing import next_check_number, open_run_of, seal_run
from lanes.runner.evaporative.checks import EnclosureCheck
from lanes.station.models import Station


def only_question(check: Check) -> Ask | None:
    """Of a check that needs no instrument."""
    steps = list(check.steps())
    return steps[0] if len(steps) == 1 and isinstance(steps[0], Ask) else None


def obstacles_to(host: EnclosureHost, check: Check) -> list[LockOut]:
    lock_outs = locking_work(host.lane_host.keeper.situation())
    if check.family == PRODUCTION:
        return lock_outs
    lock_outs = [each for each in lock_outs if each.code != "licence"]
    if only_question(check):
        return [*lock_outs, *host.of_instruments(), *host.of_occupant()]
    fitness = host.fitness()
    lock_outs += [*host.of_instruments("fid", check.instrument), *fitness.of_span_gas(), *host.of_occupant()]
    if check.instrument == annex.RIG and not fitness.enclosure_m3:
        lock_outs.append(fitness.standings[annex.VOLUME].lock_out())
    return lock_outs


def _open(host: EnclosureHost, check: Check, by: Mapping[str, Any], more: Mapping[str, Any]) -> CheckRun:
    station, settings, is_of_vehicle = Station.load(), host.settings(), check.family == PRODUCTION
    simulated = bool(host.simulation) if is_of_vehicle else host.shed.simulated
    facts = {
        "number": next_check_number(station, simulated=simulated),
        "software": f"emlane {__version__}",
        "simulated": simulated,
        "opened_at": timestamp(),
        "station": {"name": station.name, "code": station.code, **settings.facts()},
        "instruments": {annex.RIG: "", "fid": settings.fid_model},
        "operator": by,
        "family": check.family,
        "instrument": check.instrument,
        "rig": production.RIG if is_of_vehicle else annex.RIG,
        "lane": {},
        "bottles": {},
        "columns": annex.COLUMNS,
        "setup": _setup(check),
    }
    return open_run_of(facts | dict(more))


def _setup(check: Check) -> dict[str, Any]:
    return {"method": "check", "rules": annex.RULES_NAME, "check": check.name}


def begin_check(host: EnclosureHost, check: Check, by: Mapping[str, Any]) -> str:
    with host.acting:
        refuse_for(obstacles_to(host, check))
        known = host.fitness().known() if check.instrument == annex.RIG else {}
        with transaction.atomic():
            run = _open(host, check, by, {})
        scribe, number = host.lane_host.scribe, run.number
        journal = DatabaseJournal(run, scribe, open_ledger(), lambda: seal_run(number).sealed.data["result"])
        host.shed.begin(EnclosureCheck(host.shed, check, _setup(check) | known, journal).as_work(number))
        return number


def enter_check(
    host: EnclosureHost,
    check: Check,
    values: Mapping[str, Any],
    by: Mapping[str, Any],
    vehicle: Mapping[str, str] | None = None,
) -> CheckRun:
    refuse_for(obstacles_to(host, check))
    with transaction.atomic():
        run = _open(host, check, by, {"vehicle": vehicle} if vehicle else {})
        part = {"setup": _setup(check) | {"values": dict(values)}, "columns": [], "rows": []}
        store_entry(run, open_ledger(), 0, ("part", timestamp(), part))
        run = seal_run(run.number)
        if vehicle:
            request_check_report(run, Station.load().report_language, then_print=True)
    return run
