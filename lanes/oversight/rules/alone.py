"""What one inspection shows by itself."""

import re
from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean, median
from typing import Any

from lanes.methods.corrections import FUELS
from lanes.oversight.rules.finding import Finding, Points, chart
from lanes.oversight.rules.runs import GASES, Run, Second, carbon_pct

LEAST_EXHAUST_SHARE = 0.7
LEAST_SHARE_WITH_ADDED_AIR = 0.45  # a two-stroke's scavenging, or secondary air, dilutes honestly
FLAT_FOR_S = 15
OBD_ROWS, OBD_FROM_KMH, OBD_WITHIN_KMH, OBD_WITHIN_SHARE = 10, 15, 5, 0.2
FAILING_ROWS, FAILING_WITHIN_S, FAILING_FROM_SHARE, EXHAUST_FROM_PCT = 5, 20, 1.1, 6

_VIN = re.compile(r"[A-HJ-NPR-Z0-9]{17}")


def findings_in(data: Mapping[str, Any], runs: Sequence[Run]) -> list[Finding]:
    """At most one of each kind."""
    vehicle, found = data["vehicle"], list(_another_vin(data))
    has_added_air = bool(vehicle.get("secondary_air")) or vehicle.get("strokes") == 2
    for run in runs:
        found += [*_another_speed(run), *_diluted(run, has_added_air), *_flat(run), *_cut_off(run)]
    return list({finding.code: finding for finding in reversed(found)}.values())[::-1]


def _another_vin(data: Mapping[str, Any]) -> Iterator[Finding]:
    """An older control unit reports blanks or a part number, which is nobody's VIN."""
    read = [vin for vin in (data["obd"] or {}).get("vins") or () if _VIN.fullmatch(vin) and len(set(vin)) > 2]
    if others := [vin for vin in read if not vin.endswith(data["vehicle"]["vin"])]:
        yield Finding("obd_vin", {"read": ", ".join(others), "vin": data["vehicle"]["vin"]})


def _another_speed(run: Run) -> Iterator[Finding]:
    """With no rollers there is only the engine's speed to compare."""
    on_rollers = run.result["method"] != "idle"
    name, least, within = ("speed_kmh", OBD_FROM_KMH, OBD_WITHIN_KMH) if on_rollers else ("rpm", 1500, 0)
    both = [row for row in run.rows if (row.get(name) or 0) >= least and row.get(f"obd_{name}") is not None]
    if len(pairs := [(row[name], row[f"obd_{name}"]) for row in both]) < OBD_ROWS:
        return
    measured, read = median(pair[0] for pair in pairs), median(pair[1] for pair in pairs)
    if median(abs(own - of_obd) - max(within, OBD_WITHIN_SHARE * own) for own, of_obd in pairs) > 0:
        figures = {"measured": round(measured), "read": round(read), "unit": "km/h" if on_rollers else "r/min"}
        series = {"measured": run.series(name), "obd": run.series(f"obd_{name}")}
        yield Finding("obd_speed", figures, [chart("lines", name, series)])


def _diluted(run: Run, has_added_air: bool) -> Iterator[Finding]:
    undiluted_pct = 100 / (FUELS[run.result["fuel"]].dilution_constant + 1.88)
    least_pct = undiluted_pct * (LEAST_SHARE_WITH_ADDED_AIR if has_added_air else LEAST_EXHAUST_SHARE)
    for window in run.passed_windows():
        if (found_pct := fmean(map(carbon_pct, run.between(*window)))) < least_pct:
            figures = {"found": f"{found_pct:.1f}", "air": round(100 - 100 * found_pct / undiluted_pct)}
            carbon: Points = [(row["t_s"], carbon_pct(row)) for row in run.rows]
            series = {"carbon": carbon, "o2_pct": run.series("o2_pct")}
            yield Finding("diluted", figures, [chart("lines", "gas_pct", series, round(least_pct, 1))])


def _flat(run: Run) -> Iterator[Finding]:
    """A clean engine's pollutants may stand still. Its CO₂ and O₂, read to 0.01 %, do not stand still with them."""
    for _first_s, last_s in run.passed_windows():
        rows = run.between(last_s - FLAT_FOR_S + 1, last_s)
        if len(rows) == FLAT_FOR_S and len({tuple(map(row.get, GASES)) for row in rows}) == 1:
            charts = [chart("lines", gas, {"measured": run.series(gas)}) for gas in ("co2_pct", "hc_ppm", "co_pct")]
            yield Finding("flat", {"seconds": FLAT_FOR_S}, charts)


def _is_on_target(row: Second, plan: Mapping[str, Any]) -> bool:
    if "speed_kmh" in plan:
        return bool(abs((row.get("speed_kmh") or 0) - plan["speed_kmh"]) <= 2 * plan["band_kmh"])
    rpm = row.get("rpm") or 0
    return bool(0 < rpm < plan["rpm"] if plan["band_rpm"] is None else abs(rpm - plan["rpm"]) <= 2 * plan["band_rpm"])


def _cut_off(run: Run) -> Iterator[Finding]:
    """However it was voided: a stop, a pulled plug, probe or cable, a stall, or a speed that was never held."""
    if run.result["verdict"] in ("pass", "fail"):
        return
    for mode in (mode for mode in run.result["modes"].values() if mode["verdict"] == "fail" and mode["over"]):
        gas, found = mode["over"][0], mode["result"][mode["over"][0]]
        limit = mode["limits"].get(gas) or 1  # λ has none
        series = {"judged": [(row["t_s"], run.as_judged(row, gas)) for row in run.rows]}
        yield Finding("cut_off", {"gas": gas, "times": f"{found / limit:.2f}"}, [chart("lines", gas, series, limit)])
    driven = [each | {"mode": mode} for mode, each in run.result.get("driven", {}).items()]
    for stretch in reversed(run.result.get("attempts") or driven):
        plan, last_s = run.result["plan"][stretch["mode"]], stretch["last_s"]
        rows = run.between(stretch["first_s"], last_s)
        held = [row for row in rows if _is_on_target(row, plan) and carbon_pct(row) >= EXHAUST_FROM_PCT]
        if len(held) >= FAILING_ROWS:
            yield from _over_at_the_end(run, held[-FAILING_WITHIN_S:], plan["limits"])
            return


def _over_at_the_end(run: Run, rows: Sequence[Second], limits: Mapping[str, float]) -> Iterator[Finding]:
    """The median, since gas that is being pulled away falls in the last seconds, and a single puff is no failure."""
    for gas, limit in limits.items():
        values = [value for row in rows if (value := run.as_judged(row, gas)) is not None]
        if len(values) >= FAILING_ROWS and (share := median(values[-2 * FAILING_ROWS :]) / limit) > FAILING_FROM_SHARE:
            series = {"judged": [(row["t_s"], run.as_judged(row, gas)) for row in run.rows if carbon_pct(row) >= 2]}
            yield Finding("cut_off", {"gas": gas, "times": f"{share:.1f}"}, [chart("lines", gas, series, limit)])
