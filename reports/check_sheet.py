"""A check's record, laid out for a page or for paper."""

from collections.abc import Mapping
from typing import Any

from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext, gettext_noop

from lanes.methods.checks.catalogue import ALL_CHECKS
from reports import terms
from reports.explain.check import ENDINGS, GRADES, rows_of, title_of
from reports.filters import moment
from reports.plot import check_plot

_ = gettext_noop

STEPS = {
    "Ask": _("The operator's step"),
    "Leak": _("Leak check"),
    "Zero": _("Zeroing the analyser"),
    "Span": _("Span"),
    "Flush": _("Purging the sample line"),
    "Coast": _("Coast-down"),
    "TorqueStep": _("Step of torque"),
    "VariableLoad": _("Variable-load coast-down"),
    "Compare": _("Comparison with the reference"),
    "WarmUp": _("Dynamometer warm-up"),
    "ByHand": _("Manual control"),
}
FLOWING = GRADES | {"air": _("Ambient air"), "exhaust": _("Exhaust")}


def sheet_of(data: Mapping[str, Any]) -> dict[str, Any]:
    result, station = data["result"], data["station"]
    check, rows = ALL_CHECKS[result["rules"]].get(result["check"]), list(rows_of(result))
    stop = data["setup"].get("interruption", {})
    ending = [terms.term(ENDINGS, reason) for reason in {stop.get("reason", result["reason"])} & ENDINGS.keys()]
    if "fault" in stop:
        ending.append(terms.fault_text(stop["instrument"], stop["fault"]))
    facts = [
        (gettext("Inspection body"), station["name"]),
        (gettext("Record number"), data["number"]),
        (gettext("Operator"), f"{data['operator']['name']} {data['operator']['badge']}"),
        (gettext("Began"), moment(data["opened_at"])),
        (gettext("Duration"), f"{data['duration_s']:.0f} s"),
    ]
    if instrument := data["instrument"]:
        described = f"{data['instruments'][instrument]} {station[f'{instrument}_serial']}"
        facts.append((terms.term(terms.INSTRUMENTS, instrument), described))
    for grade, bottle in data["bottles"].items():
        certified = gettext("%(serial)s, certificate %(certificate)s, until %(last_day)s") % bottle
        facts.append((terms.term(GRADES, grade), certified))
    return {
        "data": data,
        "title": title_of(result["rules"], result["check"]),
        "rules": result["rules"],
        "clause": check.clause if check else "",
        "verdict": result["verdict"],
        "rows": rows,
        "troubles": [row for row in rows if row.verdict in ("fail", "warn")],
        "ending": " ".join(ending),
        "advice": gettext(check.advice) if check and check.advice and (result["failed"] or result["warned"]) else "",
        "facts": facts,
        "curve": result.get("curve"),
        "stages": [
            (stage, terms.term(FLOWING, stage["gas"]) if stage["gas"] else terms.term(STEPS, stage["step"]))
            for stage in data["stages"]
        ],
        "plot": SimpleLazyObject(lambda: check_plot(data)),
    }
