"""A result in words, clause by clause."""

from collections.abc import Iterator, Mapping
from typing import Any

from lanes.methods.catalogue import METHODS
from lanes.methods.fuels import runs_of
from lanes.methods.machine import Result
from lanes.words import gettext as _
from reports import terms
from reports.explain import asm, idle, motorcycle
from reports.explain.check import explain_check
from reports.explain.evaporative import explain_evaporative
from reports.explain.obd import explain_obd
from reports.explain.roadside import explain_roadside
from reports.explain.wording import VOID_REASONS, Reason, amount
from reports.terms import term

__all__ = ["VOID_REASONS", "Reason", "amount", "clause_for", "explain"]

_EXPLAINERS = {"asm": asm, "idle": idle, "motorcycle": motorcycle}


def explain(result: Result, *, brief: bool = False) -> list[Reason]:
    """`brief` leaves out what a table of results beside it would show."""
    if result["method"] == "check":
        return explain_check(result)
    if result["method"] == "roadside":
        return explain_roadside(result)
    if result["method"] == "evaporative":
        return explain_evaporative(result)
    runs = runs_of(result)
    reasons = list(explain_obd(result["obd"])) if "obd" in result else []
    if len(runs) > 1:
        reasons.append(Reason("6", _("A bi-fuel vehicle is tested on each fuel, and must pass both.")))
    for run in runs:
        label = _("%(fuel)s: ") % {"fuel": term(terms.FUELS, run.get("fuel", ""))} if len(runs) > 1 else ""
        reasons += [Reason(clause, label + text) for clause, text in _explain_run(run, brief)]
    if result["limits_version"] > 1:
        message = _("The limits are version %(limits_version)d, as the authority entered them.")
        reasons.append(Reason("", message % result))
    if result["provisional"]:
        reasons.append(Reason("", _(terms.PROVISIONAL) % result))
    kind = runs[0].get("kind")
    return [Reason("" if result["provisional"] else clause_for(kind, clause), text) for clause, text in reasons]


def clause_for(kind: str | None, clause: str) -> str:
    """Annex B says of mopeds what annex A says of motorcycles, under the same numbers."""
    return "B" + clause[1:] if kind == "moped" and clause[:1] == "A" and clause[1:2].isdigit() else clause


def _explain_run(run: Result, brief: bool) -> Iterator[Reason]:
    if run["verdict"] == "not_applicable":
        yield Reason("1", term(terms.EXCLUSIONS, run["detail"]["cause"]))
        return
    method = _EXPLAINERS[run["method"]]
    yield from method.explain_run(run, brief)
    reason = run.get("exhaust", run)["reason"]
    if reason in VOID_REASONS:
        yield Reason(method.VOID_CLAUSES.get(reason, ""), _(VOID_REASONS[reason]))
        yield from _explain_detail(run["detail"], run["ended_s"], METHODS[run["method"]].preparation.condition)


def _explain_detail(detail: Mapping[str, Any], ended_s: int | None, clauses: Mapping[str, str]) -> Iterator[Reason]:
    if "instrument" in detail:
        yield Reason("", terms.fault_text(detail["instrument"], detail.get("fault", "")))
    if "missing" in detail:
        message = _("At %(second)d s there is no value for %(columns)s.")
        yield Reason("", message % {"second": ended_s, "columns": ", ".join(detail["missing"]) or "ambient"})
    if "after_s" in detail:
        yield Reason(
            "", _("The row after %(before)d s is at %(after)d s.") % {"before": detail["after_s"], "after": ended_s}
        )
    for item in detail.get("items", ()):
        yield Reason(clauses.get(item, ""), term(terms.CONDITION_FAULTS, item))
