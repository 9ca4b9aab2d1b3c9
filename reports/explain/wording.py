"""The sentences that all methods share."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from lanes.methods.machine import Result
from lanes.words import gettext as _
from lanes.words import gettext_noop
from reports import terms
from reports.terms import term


class Reason(NamedTuple):
    clause: str  # empty where the rule is the project's own reading
    text: str


VOID_REASONS = {
    "diluted": gettext_noop("The sample was diluted: CO + CO₂ fell too low. Check the probe and the exhaust."),
    "engine_stalled": gettext_noop("The engine stalled."),
    "low_flow": gettext_noop("The analyser's sample flow was too low."),
    "inertia": gettext_noop("The dynamometer's inertia was out of tolerance twice."),
    "load": gettext_noop("The dynamometer did not hold its load. This is not the vehicle's fault."),
    "no_valid_window": gettext_noop("The speed and load were never steady for ten seconds in a row."),
    "timeout": gettext_noop("The test got no further for 300 s."),
    "data_gap": gettext_noop("Readings were lost, so the test does not count."),
    "stopped": gettext_noop("The inspector stopped the test."),
    "interrupted": gettext_noop("The lane's server stopped during the test."),
    "altered": gettext_noop("The stored readings were changed before they could be sealed."),
    "called_off": gettext_noop("The inspection was begun by mistake, and taken back at once."),
    "lane_fault": gettext_noop("The lane's software met an error."),
    "storage_fault": gettext_noop("The lane could not save its readings in time."),
    "vehicle_condition": gettext_noop("The vehicle is not fit to be tested."),
    "obd_codes": gettext_noop("The vehicle must be repaired before it can be tested."),
    "obd_not_ready": gettext_noop("The vehicle must be driven until its OBD monitors are complete, and come back."),
    "not_run": gettext_noop("This fuel was not tested."),
    "trace_ended": gettext_noop("The trace ends before the test does."),
}


def amount(pollutant: str, value: float) -> str:
    """At the resolution of DB44/592 table A.3."""
    return f"{value:.0f}" if pollutant.endswith("_ppm") else f"{value:.2f}"


def _with_unit(pollutant: str, value: float) -> str:
    return f"{amount(pollutant, value)} {'%' if pollutant == 'co_pct' else 'ppm'}"


def explain_values(mode: Mapping[str, Any], clause: str) -> Iterator[Reason]:
    for gas, limit in mode["limits"].items():
        facts = {
            "gas": terms.POLLUTANTS[gas],
            "value": _with_unit(gas, mode["result"][gas]),
            "limit": _with_unit(gas, limit),
        }
        if gas in mode["over"]:
            message = _("%(gas)s was %(value)s from %(first_s)d to %(last_s)d s, over its limit of %(limit)s.")
        else:
            message = _("%(gas)s was %(value)s from %(first_s)d to %(last_s)d s, within its limit of %(limit)s.")
        yield Reason(clause, message % (facts | mode["window"]))


def explain_restart(mode: str, restart: Mapping[str, Any], clause: str) -> Reason:
    cause = term(terms.RESTART_CAUSES, restart["cause"])
    facts = {"mode": term(terms.MODES, mode), "second": restart["t_s"], "cause": cause}
    return Reason(clause, _("%(mode)s: the timer stopped at %(second)d s, because %(cause)s.") % facts)


def explain_loads(run: Result, load_clause: str, correction_clause: str) -> Iterator[Reason]:
    loads = ", ".join(f"{name} {load_text(run, name)}" for name in run["plan"])
    yield Reason(load_clause, _("Set load: %(loads)s.") % {"loads": loads})
    if run["humidity_factor"]:
        message = _("Readings are corrected for dilution, and NO for humidity with kH = %(factor).3f.")
        yield Reason(correction_clause, message % {"factor": run["humidity_factor"]})


def load_text(run: Result, mode: str) -> str:
    return f"{run['plan'][mode]['load_kw']:.{2 if run['method'] == 'motorcycle' else 1}f} kW"
