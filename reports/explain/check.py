"""A check's findings in words."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

from lanes.methods.checks.catalogue import ALL_CHECKS
from lanes.methods.machine import Result
from lanes.words import gettext, gettext_noop
from reports.explain.wording import VOID_REASONS, Reason
from reports.terms import INSTRUMENTS, VERDICTS, YES_NO, term

_ = gettext_noop

GASES = {"hc_ppm": "HC", "co_pct": "CO", "co2_pct": "CO₂", "no_ppm": "NO", "o2_pct": "O₂"}
GRADES = {
    "zero": _("Zero gas"),
    "low": _("Low gas"),
    "mid_low": _("Mid-low gas"),
    "mid_high": _("Mid-high gas"),
    "high": _("High gas"),
    "hexane_low": _("Low hexane"),
    "hexane_high": _("High hexane"),
    **{f"propane_{number}": f"D.1-{number}" for number in range(1, 5)},
    **{f"butadiene_{number}": f"D.2-{number}" for number in range(1, 5)},
}
MARKS = VERDICTS | {"warn": _("Warning"), "noted": _("Noted")}
ENDINGS = VOID_REASONS | {
    "stopped": _("The operator stopped the check."),
    "interrupted": _("The lane's server stopped during the check."),
    "data_gap": _("Readings were lost, so the check does not count."),
    "timeout": _("The check got no further in the time allowed."),
    "door_opened": _("The door was opened before the check had ended."),
    "not_calibrated": _("The FID would not take its zero and span. Check its bottles."),
    "no_speed": _("The motor did not bring the rollers up to speed."),
    "trace_ended": _("The readings end before the check does."),
}
_ITEMS = {
    "coast_s": _("Coast-down time"),
    "absorbed_kw": _("Power absorbed"),
    "parasitic_kw": _("Parasitic loss"),
    "grown_kw": _("Loss, against the first result"),
    "response_s": _("Response time"),
    "overshoot_pct": _("Overshoot"),
    "speed_kmh": _("Speed"),
    "force_n": _("Force"),
    "background_g": _("Background emission"),
    "recovered_g": _("Propane recovered"),
    "retained_g": _("Propane retained"),
    "enclosure_m3": _("Enclosure volume"),
    "net_m3": _("Net volume"),
    "of_scale_pct": _("Gas, of full scale"),
    "response_factor": _("Response factor"),
    "gases": _("Different gases"),
    "highest_pct": _("Highest gas, of full scale"),
    "widest_step_pct": _("Widest step, of the highest gas"),
    "on_curve_ppmc": _("Gas, by the curve"),
    "drop_kpa": _("Drop in pressure"),
    "residue_ppm": _("HC residue"),
    "transport_s": _("Transport time"),
    "to_empty_s": _("Time to fall to 0.1"),
}
_TIMES = {f"t{share}_s": f"T{share}" for share in (5, 10, 90, 95)} | {
    "t90_less_t10_s": "|T90 − T10|",
    "t95_less_t5_s": "|T95 − T5|",
}
PLACES = GRADES | {
    "ambient": _("Ambient air"),
    "background": _("Air at the probe"),
    "port": _("Spread, by the port"),
    "probe": _("Spread, by the probe"),
    "left": _("Left of the lane"),
    "middle": _("Middle of the lane"),
    "right": _("Right of the lane"),
    "deviation": _("Standard deviation"),
    "in_air": _("Propane in air"),
    "in_nitrogen": _("Propane in nitrogen"),
    "peak": _("Peak"),
    "interfered": _("With interfering gas"),
}


class Row(NamedTuple):
    item: str
    where: str
    value: str
    nominal: str
    allowed: str
    unit: str
    verdict: str
    clause: str


@cache
def _value_labels(rules_name: str) -> dict[str, str]:
    parts = (part for check in ALL_CHECKS.get(rules_name, {}).values() for part in check.parts)
    return {value.name: value.label for part in parts for value in part.values}


def title_of_certificate(instrument: str) -> str:
    return gettext("%(instrument)s: yearly certificate") % {"instrument": term(INSTRUMENTS, instrument)}


def title_of(rules_name: str, name: str) -> str:
    check = ALL_CHECKS.get(rules_name, {}).get(name)
    return gettext(check.title) % check.facts if check else name


def _number(value: float | None, unit: str) -> str:
    if value is None:
        return "—"
    text = f"{value:.{2 if unit in ('ppm', 'N') else 3}f}".rstrip("0").rstrip(".")
    return "0" if text == "-0" else text.replace("-", "−")


def _allowed(finding: Mapping[str, Any]) -> str:
    low, high = (None if finding[end] is None else _number(finding[end], finding["unit"]) for end in ("low", "high"))
    if low and high and not finding["strictly"]:
        return f"{low} ~ {high}"
    signs = "><" if finding["strictly"] else "≥≤"
    return ", ".join(f"{sign} {bound}" for sign, bound in zip(signs, (low, high), strict=True) if bound)


def row_of(finding: Mapping[str, Any], item: str, where: str) -> Row:
    value, unit = finding["value"], finding["unit"]
    return Row(
        item,
        where,
        term(YES_NO, "yes" if value else "no") if isinstance(value, bool) else _number(value, unit),
        "" if finding["nominal"] is None else _number(finding["nominal"], unit),
        _allowed(finding),
        unit,
        finding["verdict"],
        finding["clause"],
    )


def rows_of(result: Result) -> Iterator[Row]:
    labels = _ITEMS | _value_labels(result["rules"])
    for finding in result["findings"]:
        item, where = finding["item"], finding["where"]
        yield row_of(finding, (GASES | _TIMES).get(item) or term(labels, item), GASES.get(where) or term(PLACES, where))


def text_of(row: Row) -> str:
    name = f"{row.item} ({row.where})" if row.where else row.item
    return f"{name}: {row.value} {row.unit}".rstrip() + (f" [{row.allowed}]" if row.allowed else "")


def explain_check(result: Result) -> list[Reason]:
    reasons = [Reason(row.clause, f"{text_of(row)} · {term(MARKS, row.verdict)}") for row in rows_of(result)]
    if result["reason"] in ENDINGS:
        reasons.append(Reason("", term(ENDINGS, result["reason"])))
    return reasons
