"""A result in words, clause by clause."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from lanes.methods.asm.preparation import CONDITION_CLAUSES
from lanes.methods.fuels import runs_of
from lanes.methods.machine import Result
from lanes.words import gettext as _
from lanes.words import gettext_noop
from reports import terms
from reports.terms import term


class Reason(NamedTuple):
    clause: str  # empty where the rule is the project's own reading
    text: str


VOID_REASONS = {
    "diluted": (
        "A.2.4.4",
        gettext_noop("The sample was diluted: CO + CO₂ fell too low. Check the probe and the exhaust."),
    ),
    "engine_stalled": ("A.2.4.4", gettext_noop("The engine stalled.")),
    "low_flow": ("A.2.3.2.1", gettext_noop("The analyser's sample flow was too low.")),
    "inertia": ("A.2.1.1.1", gettext_noop("The dynamometer's inertia was out of tolerance twice.")),
    "no_valid_window": ("A.2.5.2", gettext_noop("The speed and load were never steady for ten seconds in a row.")),
    "timeout": ("", gettext_noop("A mode was not completed within 300 s.")),
    "data_gap": ("A.2.3.2.1.5", gettext_noop("Readings were lost, so the test does not count.")),
    "stopped": ("", gettext_noop("The inspector stopped the test.")),
    "interrupted": ("", gettext_noop("The lane's server stopped during the test.")),
    "altered": ("", gettext_noop("The stored readings were changed before they could be sealed.")),
    "called_off": ("", gettext_noop("The inspection was begun by mistake, and taken back at once.")),
    "lane_fault": ("", gettext_noop("The lane's software met an error.")),
    "storage_fault": ("", gettext_noop("The lane could not save its readings in time.")),
    "vehicle_condition": ("A.2.2.1", gettext_noop("The vehicle is not fit to be tested.")),
    "not_run": ("6", gettext_noop("This fuel was not tested.")),
    "trace_ended": ("", gettext_noop("The trace ends before the test does.")),
}
_MODE_ENDINGS = {
    "fast_pass": (
        "7.1.1",
        gettext_noop("%(mode)s passed the fast check: every pollutant was at or under half its limit."),
    ),
    "within_limits": ("7.2", gettext_noop("%(mode)s passed: every valid 10 s mean was within the limits.")),
    "over_limit": ("7.2", gettext_noop("%(mode)s failed: a valid 10 s mean was over the limit.")),
    "gross_emitter": (
        "7.1.2",
        gettext_noop("%(mode)s failed at once: %(gross)s was over five times the limit for 10 s."),
    ),
}


def amount(pollutant: str, value: float) -> str:
    """At the resolution of table A.3."""
    return f"{value:.2f}" if pollutant == "co_pct" else f"{value:.0f}"


def _with_unit(pollutant: str, value: float) -> str:
    return f"{amount(pollutant, value)} {'%' if pollutant == 'co_pct' else 'ppm'}"


def explain(result: Result, *, brief: bool = False) -> list[Reason]:
    """`brief` leaves out what a table of results beside it would show."""
    runs = runs_of(result)
    if len(runs) == 1:
        return list(_explain_run(result, brief))
    reasons = [Reason("6", _("A bi-fuel vehicle is tested on each fuel, and must pass both."))]
    for run in runs:
        label = _("%(fuel)s: ") % {"fuel": term(terms.FUELS, run.get("fuel", ""))}
        reasons += [Reason(clause, label + text) for clause, text in _explain_run(run, brief)]
    return reasons


def _explain_run(run: Result, brief: bool) -> Iterator[Reason]:
    if run["verdict"] == "not_applicable":
        yield Reason("1", term(terms.EXCLUSIONS, run["detail"]["cause"]))
        return
    if not brief:
        yield from _explain_plan(run)
    for name, driven in run["driven"].items():
        if not brief:
            yield from _explain_restarts(name, driven)
        if mode := run["modes"].get(name):
            yield from _explain_mode(name, mode, brief)
        elif driven["windows_over"]:
            message = _("%(mode)s was over a limit when the test ended, in %(count)d valid 10 s means.")
            yield Reason("7.2", message % {"mode": name, "count": driven["windows_over"]})
    if run["reason"] in VOID_REASONS:
        clause, text = VOID_REASONS[run["reason"]]
        yield Reason(clause, _(text))
        yield from _explain_detail(run["detail"], run["ended_s"])


def _explain_plan(run: Result) -> Iterator[Reason]:
    facts = {"class": run["limit_class"], "mass": run["reference_mass_kg"]}
    yield Reason("4", _("Class %(class)s limits apply, for a reference mass of %(mass)g kg.") % facts)
    loads = ", ".join(f"{name} {mode['load_kw']:.1f} kW" for name, mode in run["plan"].items())
    yield Reason("AA", _("Set load: %(loads)s.") % {"loads": loads})
    if run["humidity_factor"]:
        message = _("Readings are corrected for dilution, and NO for humidity with kH = %(factor).3f.")
        yield Reason("A.2.6", message % {"factor": run["humidity_factor"]})


def _explain_restarts(name: str, driven: Mapping[str, Any]) -> Iterator[Reason]:
    for restart in driven["restarts"]:
        facts = {"mode": name, "second": restart["t_s"], "cause": term(terms.RESTART_CAUSES, restart["cause"])}
        clause = {"brake": "A.2.4.1.7", "inertia": "A.2.1.1.1"}.get(restart["cause"], "A.2.5.2")
        yield Reason(clause, _("%(mode)s: the timer stopped at %(second)d s, because %(cause)s.") % facts)


def _explain_mode(name: str, mode: Mapping[str, Any], brief: bool) -> Iterator[Reason]:
    clause, text = _MODE_ENDINGS[mode["reason"]]
    yield Reason(clause, _(text) % {"mode": name, "gross": ", ".join(terms.POLLUTANTS[gas] for gas in mode["gross"])})
    if brief:
        return
    for gas, symbol in terms.POLLUTANTS.items():
        facts = {
            "gas": symbol,
            "value": _with_unit(gas, mode["result"][gas]),
            "limit": _with_unit(gas, mode["limits"][gas]),
        }
        if gas in mode["over"]:
            message = _("%(gas)s was %(value)s from %(first_s)d to %(last_s)d s, over its limit of %(limit)s.")
        else:
            message = _("%(gas)s was %(value)s from %(first_s)d to %(last_s)d s, within its limit of %(limit)s.")
        yield Reason("A.2.6", message % (facts | mode["window"]))


def _explain_detail(detail: Mapping[str, Any], ended_s: int | None) -> Iterator[Reason]:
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
        yield Reason(CONDITION_CLAUSES.get(item, ""), term(terms.CONDITION_FAULTS, item))
