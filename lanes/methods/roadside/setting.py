"""A pass as it is judged: what was sealed of it, with what the logs and the device's checks say of its time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from lanes.methods.machine import Result
from lanes.methods.roadside.fitness import Fitness
from lanes.methods.roadside.logs import CalibrationLog, WeatherLog
from lanes.methods.roadside.passes import Pass, judge_pass
from lanes.methods.roadside.rules import RoadsideRules


class Placement(NamedTuple):
    since: datetime | None  # None is the first
    site_id: int


def placements_of(moves: Sequence[Sequence[Any]]) -> list[Placement]:
    return [Placement(since and datetime.fromisoformat(since), site_id) for since, site_id in moves]


def placement_at(placements: list[Placement], at: datetime) -> Placement:
    return next(each for each in reversed(placements) if not each.since or each.since <= at)


@dataclass
class Setting:
    """Of one device, over some span of time."""

    rules: RoadsideRules
    fitness: Fitness
    calibrations: CalibrationLog
    placements: list[Placement]
    checked_from: datetime | None
    weather_at: Callable[[int], WeatherLog]  # by the site's id
    first_slope_deg: Callable[[int], float | None]

    def has_checks_here(self, one: Pass) -> bool:
        """Or else it is older than the device's entry, and a reviewer must see the checks on paper."""
        return self.checked_from is not None and one.time >= self.checked_from

    def is_locked(self, one: Pass) -> bool:
        return self.has_checks_here(one) and self.fitness.is_locked(one.time)

    def complete(self, one: Pass, site_id: int) -> Pass:
        known: dict[str, Any] = {}
        calibrated_at = None if self.is_locked(one) else self.calibrations.calibrated_at(one)
        if calibrated_at and len(self.placements) > 1:
            moved_at = placement_at(self.placements, one.time).since
            calibrated_at = None if moved_at and calibrated_at < moved_at else calibrated_at
        if calibrated_at != one.calibrated_at:
            known["calibrated_at"] = calibrated_at
        if log := self.weather_at(site_id):
            known |= log.lacking_in(one)
        if one.slope_deg is None:
            known["slope_deg"] = self.first_slope_deg(site_id)
        return one._replace(**known) if known else one

    def judge(self, one: Pass, site_id: int, *, is_crowded: bool) -> Result:
        return judge_pass(self.complete(one, site_id), self.rules, is_crowded=is_crowded)
