"""Reading the vehicle's OBD, or taking the inspector's word for it, before the exhaust test."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from instruments.drivers.kinds import ObdAdapter
from instruments.drivers.port import Fault
from instruments.readings import ObdScan
from lanes.evidence.document import Section
from lanes.evidence.obd_setup import judge_obd_section
from lanes.methods.machine import Verdict
from lanes.methods.obd import void_reason
from lanes.runner.cues import Cue, Interruption, Step, Steps
from lanes.runner.floor import Floor

Findings = dict[str, Any]


def check_obd(floor: Floor) -> Steps[None]:
    assert floor.job.rules.obd
    adapter = floor.equipment.obd
    findings = yield from _read(floor, adapter) if adapter else _take_by_hand(floor)
    findings["other_vins"] = sorted(set(findings["vins"]) - {floor.job.vehicle["vin"]})
    floor.journal.write("obd", findings)  # before it is shown, so that Stop cannot take it back
    judged = judge_obd_section(Section(floor.job.setup(floor.fuel) | {"obd": findings}, "setup"), floor.job.rules.obd)
    if judged["verdict"] == Verdict.VOID:
        raise Interruption(void_reason(judged))
    if judged["causes"] or judged["codes"] or findings["other_vins"]:
        yield from floor.ask(Cue(Step.OBD_REVIEW, "wait", detail={"findings": findings, "judged": judged}))


def _read(floor: Floor, adapter: ObdAdapter) -> Steps[Findings]:
    while True:
        seen = yield from floor.ask(Cue(Step.OBD, "obd"))
        adapter.start_scan()
        while adapter.is_scanning:
            yield Cue(Step.OBD_READING, "obd_reading")
        scan = adapter.scan
        if scan and any(ecu.lamp_on is not None for ecu in scan.ecus):
            return findings_of(scan, lamp_lit=seen["lamp_lit"])
        trouble = {"adapter_fault": None if scan else (adapter.fault or Fault.SILENT).value}
        floor.journal.write("obd_trouble", trouble)
        choice = (yield from floor.ask(Cue(Step.OBD_TROUBLE, "wait", detail=trouble)))["next"]
        if choice == "by_hand":
            return (yield from _take_by_hand(floor))
        if choice == "no_communication" and scan:  # a broken adapter must never fail a vehicle
            return findings_of(scan, lamp_lit=seen["lamp_lit"])


def _take_by_hand(floor: Floor) -> Steps[Findings]:
    entered: Mapping[str, Any] = yield from floor.ask(Cue(Step.OBD_BY_HAND, "obd"))
    return {**entered, "code_count": len(entered["codes"]), "by_hand": True, "protocol": None, "ecus": []}


def findings_of(scan: ObdScan, *, lamp_lit: bool) -> Findings:
    """Of all control units together, with each one's own answers beside."""
    ecus = scan.ecus
    return {
        "communicates": any(ecu.lamp_on is not None for ecu in ecus),
        "lamp_lit": lamp_lit,
        "lamp_commanded": any(ecu.lamp_on for ecu in ecus),
        "code_count": sum(max(ecu.code_count or 0, len(ecu.codes or ())) for ecu in ecus),
        "codes": sorted({code for ecu in ecus for code in ecu.codes or ()}),
        "incomplete_monitors": sorted({name for ecu in ecus for name, is_done in ecu.monitors.items() if not is_done}),
        "vins": sorted({ecu.vin for ecu in ecus if ecu.vin}),
        "calids": [calid for ecu in ecus for calid in ecu.calids],
        "cvns": [cvn for ecu in ecus for cvn in ecu.cvns],
        "by_hand": False,
        "protocol": scan.protocol,
        "ecus": [asdict(ecu) for ecu in ecus],
    }
