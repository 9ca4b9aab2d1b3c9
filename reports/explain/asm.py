"""An ASM result in words, with the clauses of DB44/592."""

from collections.abc import Iterator, Mapping
from typing import Any

from lanes.methods.machine import Result
from lanes.words import gettext as _
from lanes.words import gettext_noop
from reports import terms
from reports.explain.wording import Reason, explain_loads, explain_restart, explain_values

VOID_CLAUSES = {
    "diluted": "A.2.4.4",
    "engine_stalled": "A.2.4.4",
    "low_flow": "A.2.3.2.1",
    "inertia": "A.2.1.1.1",
    "no_valid_window": "A.2.5.2",
    "data_gap": "A.2.3.2.1.5",
    "vehicle_condition": "A.2.2.1",
    "obd_codes": "A.2.2.1.5",
    "not_run": "6",
}
_RESTART_CLAUSES = {"brake": "A.2.4.1.7", "inertia": "A.2.1.1.1"}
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
_BY_THE_LAST_WINDOW = {
    "within_limits": ("", gettext_noop("%(mode)s passed: its last valid 10 s mean was within the limits.")),
    "over_limit": ("", gettext_noop("%(mode)s failed: its last valid 10 s mean was over the limit.")),
}


def explain_run(run: Result, brief: bool) -> Iterator[Reason]:
    if not brief:
        facts = {"class": run["limit_class"], "mass": run["reference_mass_kg"]}
        yield Reason("4", _("Class %(class)s limits apply, for a reference mass of %(mass)g kg.") % facts)
        yield from explain_loads(run, "AA", "A.2.6")
    for name, driven in run["driven"].items():
        for restart in () if brief else driven["restarts"]:
            yield explain_restart(name, restart, _RESTART_CLAUSES.get(restart["cause"], "A.2.5.2"))
        if mode := run["modes"].get(name):
            yield from _explain_mode(name, mode, brief)
        elif driven["windows_over"]:
            message = _("%(mode)s was over a limit when the test ended, in %(count)d valid 10 s means.")
            yield Reason("7.2", message % {"mode": name, "count": driven["windows_over"]})
    if [mode["verdict"] for mode in run["modes"].values()] == ["fail", "pass"]:
        yield Reason("", _("After a failed first mode, the second decides."))


def _explain_mode(name: str, mode: Mapping[str, Any], brief: bool) -> Iterator[Reason]:
    endings = _MODE_ENDINGS | (_BY_THE_LAST_WINDOW if mode["decided_by"] == "last_window" else {})
    clause, text = endings[mode["reason"]]
    yield Reason(clause, _(text) % {"mode": name, "gross": ", ".join(terms.POLLUTANTS[gas] for gas in mode["gross"])})
    if not brief:
        yield from explain_values(mode, "A.2.6")
