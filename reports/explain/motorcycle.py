"""A motorcycle's result in words, with the clauses of DB11/182."""

from collections.abc import Iterator, Mapping
from typing import Any

from lanes.methods.machine import Result
from lanes.words import gettext as _
from lanes.words import gettext_noop
from reports import terms
from reports.explain.wording import Reason, explain_loads, explain_restart, explain_values
from reports.terms import term

VOID_CLAUSES = {"low_flow": "A3.1.6", "load": "A3.2.1", "vehicle_condition": "A2.1.2"}

# Where there are two clauses, the second is the second mode's.
_INTERRUPTION_CLAUSES = {
    "brake": ("A3.1.3",),
    "engine_stalled": ("A3.1.2",),
    "diluted": ("A3.1.2",),
    "too_long": ("A3.1.4",),
    "not_settled": ("A3.2.2.4", "A3.3.2.3"),
}
_UNDECIDED_CLAUSES = ("A3.2.2.9", "A3.3.2.7")
_MODE_ENDINGS = {
    "within_limits": (
        ("A3.2.2.6", "A3.3.2.5"),
        gettext_noop("%(mode)s passed: %(windows_within)d valid 10 s means were within the limits, and 15 are enough."),
    ),
    "over_limit": (
        ("A3.2.2.7", "A3.3.2.6"),
        gettext_noop(
            "%(mode)s failed: %(windows_over)d valid 10 s means were over a limit, and %(windows_within)d within."
        ),
    ),
    "undecided_twice": (_UNDECIDED_CLAUSES, gettext_noop("%(mode)s failed: two attempts in a row were undecided.")),
}


def explain_run(run: Result, brief: bool) -> Iterator[Reason]:
    if not brief:
        message = _("Class %(limit_class)s limits apply, by the registration date.")
        yield Reason("4", message % run)
        yield from explain_loads(run, "A3.2.1", "AB")
    for index, name in enumerate(run["plan"]):
        for number, attempt in enumerate(run["attempts"], start=1):
            if attempt["mode"] == name:
                yield from _explain_attempt(number, attempt, index, brief)
        if mode := run["modes"].get(name):
            clauses, text = _MODE_ENDINGS[mode["reason"]]
            yield Reason(clauses[index], _(text) % (mode | {"mode": name}))
            if mode["result"] and not brief:
                yield from explain_values(mode, "A3.6")
    if [mode["verdict"] for mode in run["modes"].values()] == ["fail", "pass"]:
        yield Reason("5.3" if run["kind"] == "moped" else "5.2", _("After a failed first mode, the second decides."))
    if run["reason"] == "retries_exhausted":
        yield Reason("A3.5", _("The test could not be completed in two retries, so it is failed."))


def _explain_attempt(number: int, attempt: Mapping[str, Any], index: int, brief: bool) -> Iterator[Reason]:
    for restart in () if brief else attempt["restarts"]:
        yield explain_restart(attempt["mode"], restart, ("A3.2.2", "A3.3.2")[index])
    facts = {**attempt, "number": number, "cause": term(terms.RESTART_CAUSES, attempt["cause"])}
    if attempt["outcome"] == "interrupted":
        message = _("Attempt %(number)d, at %(mode)s, was interrupted at %(last_s)d s, because %(cause)s.")
        yield Reason(_INTERRUPTION_CLAUSES[attempt["cause"]][-index], message % facts)
    elif attempt["outcome"] == "undecided":
        message = _(
            "Attempt %(number)d, at %(mode)s, was undecided: "
            "%(windows_within)d valid 10 s means were within the limits, and %(windows_over)d over."
        )
        yield Reason(_UNDECIDED_CLAUSES[index], message % facts)
    elif not attempt["outcome"] and attempt["windows_over"]:
        message = _("%(mode)s was over a limit when the test ended, in %(count)d valid 10 s means.")
        yield Reason("", message % {"mode": attempt["mode"], "count": attempt["windows_over"]})
