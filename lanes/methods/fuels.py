"""The fuels a vehicle is tested on, and one verdict from several (DB44/592 clause 6)."""

from collections.abc import Sequence

from lanes.methods.machine import Result, Verdict
from lanes.methods.plan import Exclusion

BI_FUELS = {"petrol_lpg": ("petrol", "lpg"), "petrol_cng": ("petrol", "cng")}
NOT_SPARK_IGNITION = ("diesel", "electric")

_OF_THE_WHOLE = ("method", "rules", "verdict", "reason", "provisional", "limits_version", "obd", "simulated")


def fuel_exclusion(fuel: str | None) -> Exclusion | None:
    return Exclusion("not_spark_ignition", "fuel") if fuel in NOT_SPARK_IGNITION else None


def fuels_to_test(vehicle_fuel: str) -> tuple[str, ...]:
    return BI_FUELS.get(vehicle_fuel, (vehicle_fuel,))


def runs_of(result: Result) -> list[Result]:
    runs: list[Result] = result.get("runs", [result])
    return runs


def combine(results: Sequence[Result]) -> Result:
    """Each fuel must pass. A failure on one stands even if the other's run is void."""
    if len(results) == 1:
        return results[0]
    failed = [result for result in results if result["verdict"] == Verdict.FAIL]
    undecided = [result for result in results if result["verdict"] != Verdict.PASS]
    failed.sort(key=lambda result: result["reason"] == "obd")  # a failure of the exhaust says more
    deciding = (failed or undecided or results)[0]
    combined = {key: deciding[key] for key in _OF_THE_WHOLE if key in deciding}
    if not undecided and len({result["reason"] for result in results}) > 1:
        combined["reason"] = "within_limits"
    return combined | {"runs": list(results)}
