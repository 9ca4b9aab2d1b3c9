"""What a vehicle's on-board diagnostics mean for its test (DB44/592 A.2.2.1.5; GB 18285-2018, provisionally)."""

from dataclasses import asdict, dataclass
from datetime import date

from lanes.methods.machine import Result, Verdict
from lanes.methods.rules import ObdRules

NATIONAL_OBD_RULES = ObdRules(judged_from_build_date=date(2011, 7, 1), max_incomplete_monitors=2)


@dataclass(frozen=True)
class ObdFindings:
    """Of all control units together."""

    communicates: bool
    lamp_lit: bool  # as the inspector saw it, with the engine running
    lamp_commanded: bool
    code_count: int
    codes: tuple[str, ...]
    incomplete_monitors: tuple[str, ...]
    by_hand: bool


def is_judged(rules: ObdRules, *, is_heavy: bool, built: date) -> bool:
    """Whether the vehicle must have a working OBD system."""
    return rules.judged_from_build_date is not None and not is_heavy and built >= rules.judged_from_build_date


def judge_obd(rules: ObdRules, findings: ObdFindings, *, must_work: bool) -> Result:
    verdict, causes = _verdict_and_causes(rules, findings, must_work)
    found = {key: list(value) if isinstance(value, tuple) else value for key, value in asdict(findings).items()}
    return {"verdict": verdict.value, "causes": causes, **found}


def _verdict_and_causes(rules: ObdRules, found: ObdFindings, must_work: bool) -> tuple[Verdict, list[str]]:
    if rules.codes_stop_the_test and found.communicates:
        return (Verdict.VOID, ["codes"]) if found.codes or found.code_count else (Verdict.PASS, [])
    if not must_work:
        return Verdict.NOT_APPLICABLE, []
    faults = {
        "no_communication": not found.communicates,
        "lamp_on": found.lamp_lit or found.lamp_commanded,
        "lamp_disagrees": found.communicates and found.lamp_lit != found.lamp_commanded,
    }
    if causes := [cause for cause, is_found in faults.items() if is_found]:
        return Verdict.FAIL, causes
    if len(found.incomplete_monitors) > rules.max_incomplete_monitors:
        return Verdict.VOID, ["not_ready"]
    return Verdict.PASS, []


def with_obd(exhaust: Result, obd: Result) -> Result:
    """An OBD failure is the vehicle's own, so it stands even if the exhaust test is stopped or void."""
    result = exhaust | {"obd": obd}
    if obd["verdict"] == Verdict.VOID:
        return result | {"verdict": obd["verdict"], "reason": void_reason(obd)}
    if obd["verdict"] == Verdict.FAIL and exhaust["verdict"] != Verdict.FAIL:
        overruled = {"verdict": exhaust["verdict"], "reason": exhaust["reason"]}
        return result | {"verdict": obd["verdict"], "reason": "obd", "exhaust": overruled}
    return result


def void_reason(obd: Result) -> str:
    return "obd_not_ready" if "not_ready" in obd["causes"] else "obd_codes"
