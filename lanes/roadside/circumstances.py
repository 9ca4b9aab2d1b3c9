"""A pass as it is judged: what was sealed of it, with what the logs and the device's checks say of its time."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from lanes.methods.checks.remote import RIG
from lanes.methods.machine import Result
from lanes.methods.roadside.fitness import CERTIFICATES, Fitness, Run
from lanes.methods.roadside.passes import Pass, judge_pass
from lanes.quality.models import sealed_runs
from lanes.roadside.equipment import certificates_of
from lanes.roadside.logs import calibration_log, weather_log
from lanes.roadside.models import RULES, Device, Site, placement_at
from lanes.roadside.times import moment_of, site_time


def runs_of(device: Device) -> Any:
    return sealed_runs().filter(rig=RIG, simulated=device.simulated, serial=device.code)


def fitness_of(device: Device) -> Fitness:
    decided = runs_of(device).filter(verdict__in=("pass", "fail")).order_by("record")
    runs = [Run(run.name, site_time(run.ended_at), run.verdict == "pass") for run in decided]
    return Fitness(runs, [each for name in CERTIFICATES for each in certificates_of(device, name)], RULES)


class Circumstances:
    def __init__(self, device: Device, passes: Sequence[Pass]) -> None:
        """For the time that these passes span."""
        first, last = min(one.time for one in passes), max(one.time for one in passes)
        self.fitness, self._calibrations = fitness_of(device), calibration_log(device, first, last)
        self._placements = device.placements()
        self._checked_from = None if device.checked_from_s is None else moment_of(device.checked_from_s)
        self._weather = cache(lambda site_id: weather_log(site_id, first, last))
        self._first_slope_deg = cache(lambda site_id: Site.objects.get(id=site_id).first_slope_deg)

    def has_checks_here(self, one: Pass) -> bool:
        """Or else it is older than the device's entry, and a reviewer must see the checks on paper."""
        return self._checked_from is not None and one.time >= self._checked_from

    def is_locked(self, one: Pass) -> bool:
        return self.has_checks_here(one) and self.fitness.is_locked(one.time)

    def complete(self, one: Pass, site_id: int) -> Pass:
        known: dict[str, Any] = {}
        calibrated_at = None if self.is_locked(one) else self._calibrations.calibrated_at(one)
        if calibrated_at and len(self._placements) > 1:
            moved_at = placement_at(self._placements, one.time).since
            calibrated_at = None if moved_at and calibrated_at < moved_at else calibrated_at
        if calibrated_at != one.calibrated_at:
            known["calibrated_at"] = calibrated_at
        if log := self._weather(site_id):
            known |= log.lacking_in(one)
        if one.slope_deg is None:
            known["slope_deg"] = self._first_slope_deg(site_id)
        return one._replace(**known) if known else one

    def judge(self, one: Pass, site_id: int, *, is_crowded: bool) -> Result:
        return judge_pass(self.complete(one, site_id), RULES, is_crowded=is_crowded)


def as_indexed(result: Result) -> tuple[str, str]:
    """A stored pass's `outcome` and `over`."""
    return result.get("reason") or result["verdict"], " ".join(result.get("over", ()))
