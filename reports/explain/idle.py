"""A two-speed idle result in words. Its rules are provisional, so it cites no clause."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from lanes.methods.machine import Result
from lanes.words import gettext as _
from reports import terms
from reports.explain.wording import Reason, explain_restart, explain_values
from reports.terms import term

VOID_CLAUSES: dict[str, str] = {}


def explain_run(run: Result, brief: bool) -> Iterator[Reason]:
    if not brief:
        message = _("Limits: %(class)s. Readings are 30 s means, and are not corrected.")
        yield Reason("", message % {"class": terms.limit_class_text(run["limit_class"])})
    for name, driven in run["driven"].items():
        for restart in () if brief else driven["restarts"]:
            yield explain_restart(name, restart, "")
        if mode := run["modes"].get(name):
            yield _explain_mode(name, mode)
            if not brief:
                yield from explain_values(mode, "")
                yield from _explain_lambda(mode, run["plan"][name]["lambda_range"])


def _explain_mode(name: str, mode: Mapping[str, Any]) -> Reason:
    facts = {"mode": term(terms.MODES, name), "over": ", ".join(terms.POLLUTANTS.get(gas, "λ") for gas in mode["over"])}
    if mode["over"]:
        return Reason("", _("%(mode)s failed on %(over)s.") % facts)
    return Reason("", _("%(mode)s passed.") % facts)


def _explain_lambda(mode: Mapping[str, Any], bounds: Sequence[float] | None) -> Iterator[Reason]:
    if bounds and (ratio := mode["result"]["lambda"]) is not None:
        facts = {"value": ratio, "lowest": bounds[0], "highest": bounds[1]}
        yield Reason("", _("λ was %(value).2f, and must be from %(lowest).2f to %(highest).2f.") % facts)
