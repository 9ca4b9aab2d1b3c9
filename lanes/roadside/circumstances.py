"""A device's setting, as this site's own tables have it."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from lanes.methods.checks.remote import RIG
from lanes.methods.machine import Result
from lanes.methods.roadside.fitness import CERTIFICATES, Fitness, Run
from lanes.methods.roadside.passes import Pass
from lanes.methods.roadside.setting import Setting
from lanes.quality.models import sealed_runs
from lanes.roadside.equipment import certificates_of
from lanes.roadside.logs import calibration_log, weather_log
from lanes.roadside.models import RULES, Device, Site
from lanes.roadside.times import moment_of, site_time


def runs_of(device: Device) -> Any:
    return sealed_runs().filter(rig=RIG, simulated=device.simulated, serial=device.code)


def fitness_of(device: Device) -> Fitness:
    decided = runs_of(device).filter(verdict__in=("pass", "fail")).order_by("record")
    runs = [Run(run.name, site_time(run.ended_at), run.verdict == "pass") for run in decided]
    return Fitness(runs, [each for name in CERTIFICATES for each in certificates_of(device, name)], RULES)


class Circumstances(Setting):
    def __init__(self, device: Device, passes: Sequence[Pass]) -> None:
        """For the time that these passes span."""
        first, last = min(one.time for one in passes), max(one.time for one in passes)
        super().__init__(
            RULES,
            fitness_of(device),
            calibration_log(device, first, last),
            device.placements(),
            None if device.checked_from_s is None else moment_of(device.checked_from_s),
            cache(lambda site_id: weather_log(site_id, first, last)),
            cache(lambda site_id: Site.objects.get(id=site_id).first_slope_deg),
        )


def as_indexed(result: Result) -> tuple[str, str]:
    """A stored pass's `outcome` and `over`."""
    return result.get("reason") or result["verdict"], " ".join(result.get("over", ()))
