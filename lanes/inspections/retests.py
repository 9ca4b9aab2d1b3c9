"""A retest carries a copy of the first test's result, so that its report shows both."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from lanes import official_time
from lanes.inspections.models import Inspection, sealed_inspections

ALWAYS_A_RETEST_WITHIN = timedelta(days=60)  # whatever kind of test the check-in says


def last_decided(vin: str) -> Inspection | None:
    return sealed_inspections().filter(vin=vin, verdict__in=("pass", "fail")).first()


def first_test_of(vehicle: Mapping[str, Any], *, simulated: bool) -> dict[str, Any] | None:
    last = last_decided(vehicle["vin"])
    if not last or last.verdict != "fail" or last.simulated != simulated:
        return None
    if vehicle["test_kind"] != "retest" and official_time.today() - last.opened_on > ALWAYS_A_RETEST_WITHIN:
        return None
    data = last.sealed.data
    if first := data["first_test"]:
        return {**first, "retest": first["retest"] + 1}
    return {name: data[name] for name in ("number", "opened_at", "result")} | {
        "record": last.sealed.digest,
        "retest": 1,
    }
