"""Who did an inspection, and how smoothly it went."""

from collections.abc import Mapping
from typing import Any

from lanes.methods.fuels import runs_of


def workload_of(data: Mapping[str, Any]) -> dict[str, Any]:
    """The columns of the search index that the manager's rates come from."""
    retries = 0
    for run in runs_of(data["result"]):
        stretches = run.get("attempts") or run.get("driven", {}).values()
        retries += run.get("retries", 0) + sum(len(stretch["restarts"]) for stretch in stretches)
    driver = (data["checklist"] or {}).get("driver", "")
    return {"inspector_name": data["inspector"]["name"], "driver": driver, "retries": retries}
