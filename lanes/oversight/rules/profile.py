"""The little that is kept at hand of each inspection, and what two of one vehicle's show together."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

from lanes.evidence.plates import squeeze
from lanes.oversight.rules.finding import Chart, Finding, chart
from lanes.oversight.rules.runs import Run

Profile = Mapping[str, Any]

# What chooses the limits, the load or the method.
DECLARED = (
    *("vin", "kerb_mass_kg", "gross_mass_kg", "registered", "built", "drive", "category", "seats", "fuel"),
    *("kind", "displacement_ml", "has_obd", "fuel_supply", "catalyst"),
    *("axle_mass_kg", "displacement_l", "strokes", "secondary_air", "lambda_lowest", "lambda_highest"),
)
RETEST_WITHIN, QUICK_WITHIN, IMPROVED_TO_SHARE = timedelta(days=60), timedelta(hours=1), 0.5
SLIP_KG = 20


def profile_of(data: Mapping[str, Any], runs: Sequence[Run], *, was_cut_off: bool) -> dict[str, Any]:
    vehicle, obd, result = data["vehicle"], data["obd"] or {}, data["result"]
    shares: dict[str, float] = {}
    for mode in (mode for run in runs for mode in run.result["modes"].values() if mode["result"]):
        for gas, limit in mode["limits"].items():
            shares[gas] = max(shares.get(gas, 0), round(mode["result"][gas] / limit, 3))
    return {
        **{name: vehicle.get(name) for name in ("maker", "model", *DECLARED)},
        "opened_at": data["opened_at"],
        "method": result["method"],
        "verdict": result["verdict"],
        "was_failing": result["verdict"] == "fail" or was_cut_off,
        "is_retest": bool(data["first_test"]) or vehicle.get("test_kind") == "retest",
        "test_kind": vehicle.get("test_kind", "periodic"),
        "limits": [[each["limits"] for each in run.result["plan"].values()] for run in runs[:1]],
        "shares": shares,
        "calids": sorted(obd.get("calids") or ()),
        "cvns": sorted(obd.get("cvns") or ()),
    }


def calibration_of(profile: Profile) -> str:
    """Empty where the vehicle reported none, or only blanks."""
    calids, cvns = " ".join(profile["calids"]), " ".join(profile["cvns"])
    is_told = calids.strip() and cvns.strip(" 0") and cvns.strip(" F")
    return hashlib.sha256(f"{calids}|{cvns}".encode()).hexdigest()[:20] if is_told else ""


def _shares(earlier: Profile, later: Profile) -> list[Chart]:
    series = {"earlier": earlier["shares"].items(), "later": later["shares"].items()}
    return [chart("bars", "share", series, 1)] if earlier["shares"] or later["shares"] else []


def _was_edited(name: str, earlier: Profile, later: Profile) -> bool:
    """A few kilograms that leave the limits as they were are a slip put right."""
    old, new = earlier.get(name), later.get(name)
    if old == new or new is None or (old is None and not name.startswith("lambda")):  # that range replaces the rules'
        return False
    is_mass = name.endswith("_kg") and isinstance(old, int | float) and isinstance(new, int | float)
    return not (is_mass and abs(new - old) <= SLIP_KG and earlier["limits"] == later["limits"])


def findings_between(earlier: Profile, later: Profile) -> Iterator[Finding]:
    """Of two inspections of one vehicle, with none between them that was decided or failing."""
    waited = datetime.fromisoformat(later["opened_at"]) - datetime.fromisoformat(earlier["opened_at"])
    charts = _shares(earlier, later)
    is_same_vin = earlier["vin"] == later["vin"]
    if (earlier["method"], later["method"]) == ("asm", "idle") and (is_same_vin or waited <= RETEST_WITHIN):
        yield Finding("easier_method", {}, charts)
    # A plate may pass to another vehicle in time. A VIN does not.
    if not earlier["was_failing"] or (waited > RETEST_WITHIN and not is_same_vin):
        return
    if edited := [name for name in DECLARED if _was_edited(name, earlier, later)]:
        yield Finding("edited", {"facts": edited}, charts)
    if calibration_of(earlier) and calibration_of(later) not in ("", calibration_of(earlier)):
        yield Finding("obd_changed", {}, charts)
    failed = {gas: share for gas, share in earlier["shares"].items() if share > 1 and gas in later["shares"]}
    if later["verdict"] == "pass" and waited <= QUICK_WITHIN and failed:
        gas = min(failed, key=lambda gas: later["shares"][gas] / failed[gas])
        if (left := later["shares"][gas] / failed[gas]) <= IMPROVED_TO_SHARE:
            figures = {"gas": gas, "fall": round(100 - 100 * left), "minutes": round(waited.total_seconds() / 60)}
            yield Finding("quick_retest", figures, charts)


def is_same_make(one: Profile, other: Profile) -> bool:
    """A maker's name is typed in many ways, and a maker has more than one code in its VINs. Either will do."""
    return bool(one["vin"][:3] == other["vin"][:3] or squeeze(one["maker"]) == squeeze(other["maker"]))


def borrowed_calibration(own: Profile, others: Sequence[Profile]) -> Finding | None:
    """The make with most vehicles is taken to own it, so that one copy does not flag all the originals."""
    vehicles = list({each["vin"]: each for each in (*others, own)}.values())
    strangers = [each for each in vehicles if not is_same_make(own, each)]
    if not strangers or max(Counter(each["vin"][:3] for each in strangers).values()) < len(vehicles) - len(strangers):
        return None
    makers = Counter(each["maker"] for each in vehicles).most_common(6)
    figures = {"maker": own["maker"], "other": Counter(each["maker"] for each in strangers).most_common(1)[0][0]}
    return Finding("obd_shared", figures, [chart("bars", "vehicles", {"same_calibration": makers})])
