"""Likely causes of a failure, for the owner. It is a rule of thumb: nothing here bears on a verdict."""

from collections.abc import Iterator, Mapping
from typing import Any

from lanes.methods.fuels import runs_of
from lanes.methods.machine import Result
from lanes.words import gettext, gettext_noop

RICH_UNDER, LEAN_OVER = 0.97, 1.03
MOST_HINTS = 2

_ = gettext_noop
_HINTS = {
    "obd": _("Have the OBD fault codes, lamp and connector looked at first."),
    "rich": _("The mixture looks rich. Check the air filter, oxygen sensor, injectors and fuel pressure."),
    "rich_carburettor": _("The mixture looks rich. Check the air filter, the choke and the carburettor's setting."),
    "lean": _("The mixture looks lean. Check for air leaks at the intake and the exhaust, and for low fuel pressure."),
    "misfire": _("High HC suggests misfire or burnt oil. Check the spark plugs, ignition and compression."),
    "two_stroke": _("High HC from a two-stroke suggests too much oil, a fouled spark plug or a blocked exhaust."),
    "hot": _("High NO suggests hot combustion. Check the exhaust gas recirculation, cooling and carbon deposits."),
    "catalyst": _("The mixture looks right, so the catalytic converter may be worn or was not yet hot."),
    "unsteady": _("The vehicle could not be held steady. Check its idle, throttle, clutch and brakes."),
}


def likely_causes(result: Result, vehicle: Mapping[str, Any]) -> list[str]:
    if result["verdict"] != "fail":
        return []
    hints = ["obd"] if result.get("obd", {}).get("verdict") == "fail" else []
    for run in runs_of(result):
        if run.get("exhaust", run)["verdict"] == "fail":
            failed = [mode for mode in run["modes"].values() if mode["verdict"] == "fail" and mode["result"]]
            hints += [hint for mode in failed for hint in _hints(mode, vehicle)] or ["unsteady"]
    return [gettext(_HINTS[hint]) for hint in list(dict.fromkeys(hints))[:MOST_HINTS]]


def _hints(mode: Mapping[str, Any], vehicle: Mapping[str, Any]) -> Iterator[str]:
    over, ratio = {*mode["over"], *mode.get("windows_over_by_gas", ())}, mode["result"]["lambda"]
    if not over:
        return
    is_lean = ratio is not None and ratio > LEAN_OVER
    is_right = ratio is not None and RICH_UNDER <= ratio <= LEAN_OVER and "lambda" not in over
    has_catalyst = vehicle.get("catalyst", "none") != "none"
    if is_right and has_catalyst and over != {"hc_ppm"}:
        yield "catalyst"
    elif "co_pct" in over or (ratio is not None and ratio < 1 and "lambda" in over):
        yield "rich_carburettor" if vehicle.get("fuel_supply") == "carburettor" else "rich"
    elif is_lean or "lambda" in over:
        yield "lean"
    if "hc_ppm" in over:
        yield "two_stroke" if vehicle.get("strokes") == 2 else "misfire"
    if "no_ppm" in over and not is_lean:
        yield "hot"
