"""Two readings in a row over one limit, within six months, fail a vehicle (clause 5)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

from lanes.methods.arithmetic import months_after
from lanes.methods.machine import Result
from lanes.methods.roadside.passes import Pass, crowded, judge_pass
from lanes.methods.roadside.rules import RoadsideRules

Judged = tuple[Pass, Result]


class Pair(NamedTuple):
    gas: str
    earlier: Pass
    later: Pass


def judge_traffic(passes: Sequence[Pass], rules: RoadsideRules, slope_deg: float | None = None) -> Result:
    """The same in whatever order the passes are given."""
    too_close = crowded(passes, rules)
    results = [judge_pass(one, rules, slope_deg, is_crowded=place in too_close) for place, one in enumerate(passes)]
    by_vehicle: dict[tuple[str, str], list[Judged]] = defaultdict(list)
    for one, result in zip(passes, results, strict=True):
        if one.plate and result["verdict"] != "invalid":
            by_vehicle[one.plate, one.plate_colour or ""].append((one, result))
    failed = [
        {"plate": plate, "plate_colour": colour, "pollutants": list(pairs), "pairs": pairs}
        for (plate, colour), valid in sorted(by_vehicle.items(), key=lambda vehicle: vehicle[0])
        if (pairs := failing_pairs(valid, rules))
    ]
    return {"method": "roadside", "rules": rules.name, "passes": results, "failed_vehicles": failed}


def failing_pairs(valid: Sequence[Judged], rules: RoadsideRules) -> dict[str, list[str]]:
    """For each pollutant that fails one vehicle, the times of the first two passes that do."""
    first = first_of_each_gas(every_pair(valid, rules))
    return {pair.gas: [pair.earlier.time.isoformat(), pair.later.time.isoformat()] for pair in first}


def every_pair(valid: Sequence[Judged], rules: RoadsideRules) -> Iterator[Pair]:
    """Pollutant by pollutant, in time order."""
    sightings = list(_sightings(valid, rules))
    for gas in rules.limits:
        earlier = None
        for one, result in sightings:
            if getattr(one, gas) is None:
                continue
            if gas in result["over"] and earlier and _pairs_with(earlier, one, rules):
                yield Pair(gas, earlier, one)
            earlier = one if gas in result["over"] else None


def first_of_each_gas(pairs: Iterable[Pair]) -> list[Pair]:
    return [next(of_one_gas) for _gas, of_one_gas in groupby(pairs, key=lambda pair: pair.gas)]


def warnings(valid: Sequence[Judged], rules: RoadsideRules, inspected_on: date | None) -> dict[str, date]:
    """Each pollutant whose last reading was over, with the last day on which another would fail the vehicle."""
    sightings = list(_sightings(valid, rules))
    last = {gas: judged for judged in sightings for gas in rules.limits if getattr(judged[0], gas) is not None}
    return {
        gas: months_after(one.time.date(), rules.pair_within_months)
        for gas, (one, result) in last.items()
        if gas in result["over"] and not (inspected_on and one.time.date() < inspected_on)
    }


def _sightings(valid: Sequence[Judged], rules: RoadsideRules) -> Iterator[Judged]:
    counted_at = None
    for one, result in sorted(valid, key=lambda judged: (judged[0].time, judged[0].lane)):
        if counted_at is None or one.time - counted_at >= timedelta(seconds=rules.one_sighting_s):
            counted_at = one.time
            yield one, result


def _pairs_with(earlier: Pass, later: Pass, rules: RoadsideRules) -> bool:
    first_day = earlier.time.date()
    was_inspected_since = later.inspected_on is not None and first_day < later.inspected_on
    return later.time.date() <= months_after(first_day, rules.pair_within_months) and not was_inspected_since
