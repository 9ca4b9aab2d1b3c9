"""What form F.1 of DB11/318 says of each pass. The pages show the same."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from lanes.evidence.roadside import judged_rows
from lanes.methods.machine import Result
from lanes.methods.roadside.passes import Pass
from lanes.methods.roadside.rules import DB11_318_2022
from reports import terms
from reports.explain.roadside import UNITS, explain_pair, explain_pass, in_full, title_of_yearly
from reports.explain.wording import Reason
from reports.terms import term


def form_f1(data: Mapping[str, Any]) -> dict[str, Any]:
    """`data` has `evidence` and `result`. A case's has its `pairs` too, and only their passes get a sheet."""
    pairs, judged = data.get("pairs", {}), judged_rows(data)
    passes, paired = {one.serial: one for one, _result in judged}, {n for pair in pairs.values() for n in pair}
    sheets = [
        _sheet(one, result, particulars, data.get("scope"))
        for (one, result), particulars in zip(judged, data["evidence"]["particulars"], strict=True)
    ]
    return {
        "sheets": [sheet for sheet in sheets if not pairs or sheet["serial"] in paired],
        "between": [sheet for sheet in sheets if pairs and sheet["serial"] not in paired],
        "grounds": [explain_pair(gas, passes[first], passes[second]) for gas, (first, second) in pairs.items()],
    }


def readings_of(one: Pass, result: Result) -> list[dict[str, Any]]:
    """A pollutant that was not measured has no verdict."""
    return [
        {
            "name": terms.POLLUTANTS[gas],
            "unit": UNITS[gas],
            "value": one.amount(gas),
            "limit": limit,
            "verdict": _verdict_on(gas, result) if one.amount(gas) is not None else "",
        }
        for gas, limit in DB11_318_2022.limits.items()
    ]


def _verdict_on(gas: str, result: Result) -> str:
    return "invalid" if result["verdict"] == "invalid" else "over" if gas in result["over"] else "within"


def _sheet(one: Pass, result: Result, particulars: Mapping[str, Any], scope: Any) -> dict[str, Any]:
    site, device, operator = particulars["site"], particulars["device"], particulars["operator"]
    kind = f"{term(terms.SCOPE_CATEGORIES, scope['category'])} · {term(terms.FUELS, scope['fuel'])}" if scope else ""
    reasons = explain_pass(one, result)
    if locked_by := ", ".join(title_of_yearly(what) for what, _cause in particulars["locked_by"]):
        reasons.append(Reason("D.1.2", _("Not in order at that time: %(checks)s.") % {"checks": locked_by}))
    return {
        **particulars,
        "one": one,
        "verdict": result["verdict"],
        "readings": readings_of(one, result),
        "reasons": reasons,
        "pictures": [name if name in particulars["media"] else None for name in one.pictures],
        "video": one.video if one.video in particulars["media"] else None,
        "operator": f"{operator['name']} {operator['badge']}" if operator else "—",
        "environment": [
            (_("Temperature (°C)"), in_full(one.temperature_c)),
            (_("Relative humidity (%)"), in_full(one.humidity_pct)),
            (_("Wind speed (m/s)"), in_full(one.wind_ms)),
            (_("Air pressure (kPa)"), in_full(one.pressure_kpa)),
            (_("Slope (°)"), in_full(one.slope_deg)),
            (_("Site"), site["name"] or "—"),
            (_("Longitude"), in_full(site["longitude"])),
            (_("Latitude"), in_full(site["latitude"])),
        ],
        "equipment": [
            (_("System model"), device["model"] or "—"),
            (_("System number"), device["serial"] or device["code"]),
            (_("Manufacturer"), device["maker"] or "—"),
            (_("Calibration time"), f"{one.calibrated_at:%Y-%m-%d %H:%M:%S}" if one.calibrated_at else "—"),
        ],
        "vehicle": [
            (_("Plate number"), one.plate or "—"),
            (_("Plate colour"), term(terms.PLATE_COLOURS, one.plate_colour or "—")),
            (_("Vehicle type"), kind or term(terms.FUELS, one.fuel or "—")),
            (_("Picture series"), particulars["number"]),
        ],
        "motion": [
            (_("Speed (km/h)"), in_full(one.speed_kmh)),
            (_("Acceleration (m/s²)"), in_full(one.accel_ms2)),
            ("VSP (kW/t)", in_full(result["vsp_kw_t"])),
            ("CO₂ (%)", in_full(one.co2_pct)),
        ],
    }
