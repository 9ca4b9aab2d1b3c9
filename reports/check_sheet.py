"""A check's record, laid out for a page or for paper."""

from collections.abc import Mapping
from itertools import zip_longest
from typing import Any

from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext, gettext_noop

from lanes.methods.checks.catalogue import ALL_CHECKS
from lanes.methods.checks.curve import table
from reports import terms
from reports.explain.check import ENDINGS, GRADES, PLACES, rows_of, title_of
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
    "calibrating": _("Zero and span"),
    "purging": _("Purging the enclosure"),
    "sealing": _("Sealing, and the initial reading"),
    "injecting": _("Injecting about 4 g of propane"),
    "mixing": _("Mixing for 5 min"),
    "standing": _("Standing for 4 h"),
    "bottle": _("Reading a bottle"),
    "bottles": _("Reading each bottle"),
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
    ]
    if data["stages"] or not data["parts"]:
        facts.append((gettext("Duration"), f"{data['duration_s']:.0f} s"))
    if vehicle := data.get("vehicle"):
        labels = {
            "plate": gettext("Plate or fleet number"),
            "model": gettext("Make and model"),
            "remarks": gettext("Remarks"),
        }
        facts += [(label, vehicle[name]) for name, label in labels.items() if vehicle[name]]
    if instrument := data["instrument"]:
        described = f"{data['instruments'][instrument]} {station[f'{instrument}_serial']}"
        facts.append((terms.term(terms.INSTRUMENTS, instrument), described))
    for grade, bottle in data["bottles"].items():
        certified = gettext("%(serial)s, certificate %(certificate)s, until %(last_day)s") % bottle
        facts.append((terms.term(GRADES, grade), certified))
    of_fid = next((part["setup"] for part in data["parts"] if "span_gas_ppmc" in part["setup"]), None)
    if of_fid:
        facts += _of_the_fid(of_fid, station["span_serial"])
    return _fid_tables(of_fid or {}, result) | {
        "data": data,
        "is_logged": data["instrument"] != "beam" and bool(data["stages"] or not data["parts"]),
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


def _of_the_fid(setup: Mapping[str, Any], span_serial: str) -> list[tuple[str, str]]:
    """HJ/T 26.3 A4.4."""
    return [
        (gettext("Full scale"), f"{setup['full_scale_ppmc']:g} ppmC"),
        (gettext("Span gas"), f"{span_serial} · {setup['span_gas_ppmc']:g} ppmC"),
        (gettext("Zero and span"), f"{setup['zero_left_ppmc']:.2f} / {setup['span_left_ppmc']:.2f} ppmC"),
    ]


def _fid_tables(setup: Mapping[str, Any], result: Mapping[str, Any]) -> dict[str, Any]:
    gases = [
        {
            **each,
            "name": terms.term(PLACES, each["label"]),
            "off_pct": 100 * (each["reading_ppmc"] / each["bottle_ppmc"] - 1) if each["bottle_ppmc"] else None,
        }
        for each in setup.get("points", ())
    ]
    if not (curve := result.get("fid_curve")):
        return {"fid_gases": gases}
    steps, powers = table(curve, result["full_scale_ppmc"]), ("", " x", " x²", " x³", " x⁴")
    formula = " + ".join(f"{each:.6g}{power}" for each, power in zip(curve, powers, strict=False)).replace("+ -", "− ")
    rows = list(zip_longest(*(steps[first : first + 34] for first in range(0, len(steps), 34))))
    return {"fid_gases": gases, "fid_curve": formula, "fid_table": rows}
