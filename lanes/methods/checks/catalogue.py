"""Every check of a standard, and how one part of a check is judged."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from lanes.methods.checks import coasting, enclosure, production, remote
from lanes.methods.checks.daily import daily_checks
from lanes.methods.checks.declaration import Check, Part
from lanes.methods.checks.findings import FAIL, WARN, Evidence, Finding, TraceEndedError
from lanes.methods.checks.guided import guided_checks
from lanes.methods.checks.rules import RULES_BY_RIG, CheckRules
from lanes.methods.checks.verification import verifications
from lanes.methods.machine import Result, Verdict

METHOD = "check"
KEPT_FIGURES = ("curve", "first_25_kw", "first_40_kw", "o2_is_slow", "enclosure_m3", "fid_curve", "full_scale_ppmc")
# Other makers' lanes time each span by itself. This one takes both from a single coast.
_ONE_SPAN = Part("parasitic_loss", (), coasting.PARASITIC_LOSS)


def checks_of(rules: CheckRules) -> dict[str, Check]:
    return {check.name: check for check in (*daily_checks(rules), *verifications(rules), *guided_checks(rules))}


RULES = {rules.name: rules for rules in RULES_BY_RIG.values()}
CHECKS = {name: checks_of(rules) for name, rules in RULES.items()}
PARTS = {
    name: {part.name: part for part in (_ONE_SPAN, *(part for check in checks.values() for part in check.parts))}
    for name, checks in CHECKS.items()
}
ALL_CHECKS = CHECKS | {remote.RULES_NAME: remote.CHECKS, enclosure.RULES_NAME: enclosure.CHECKS | production.CHECKS}
RULES_NAMES = {rig: rules.name for rig, rules in RULES_BY_RIG.items()} | {
    remote.RIG: remote.RULES_NAME,
    enclosure.RIG: enclosure.RULES_NAME,
    production.RIG: enclosure.RULES_NAME,
}


def judge_part(part: Part, evidence: Evidence, values: Mapping[str, float]) -> Result:
    def findings() -> Iterable[Finding]:
        yield from (value.judge(values[value.name]) for value in part.values)
        yield from part.rule.judge(evidence) if part.rule else ()

    return gather(part.name, evidence.rules.name, findings()) | evidence.figures


def gather(name: str, rules_name: str, findings: Iterable[Finding]) -> Result:
    judged, ending = [], None
    try:
        for finding in findings:
            judged.append(finding.as_json())
    except TraceEndedError:
        ending = (Verdict.INCOMPLETE, "trace_ended")
    return _result(name, rules_name, judged, ending)


def judge_whole(check: Check, rules_name: str, parts: Sequence[Result], interruption: str | None) -> Result:
    """Stopping a check does not undo a part that has already failed."""
    findings = [finding | {"part": part["check"]} for part in parts for finding in part["findings"]]
    ending = (Verdict.VOID, interruption) if interruption else None
    is_whole = [(part["check"], part["verdict"]) for part in parts] == [(part.name, "pass") for part in check.parts]
    if not is_whole and not ending:
        ending = (Verdict.INCOMPLETE, "trace_ended")
    figures = {key: part[key] for part in parts for key in KEPT_FIGURES if key in part}
    return _result(check.name, rules_name, findings, None if is_whole else ending) | figures


def _result(name: str, rules_name: str, findings: list[dict[str, Any]], ending: tuple[str, str] | None) -> Result:
    failed, warned = (sorted({each["item"] for each in findings if each["verdict"] == kind}) for kind in (FAIL, WARN))
    verdict, reason = (Verdict.FAIL, "out_of_tolerance") if failed else ending or (Verdict.PASS, "within_tolerance")
    heading = {"method": METHOD, "rules": rules_name, "check": name, "verdict": str(verdict), "reason": reason}
    return heading | {"failed": failed, "warned": warned, "findings": findings}
