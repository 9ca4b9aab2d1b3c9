"""Which of a vehicle's failing pairs call for a case, given those that a reviewer has decided."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from lanes.methods.arithmetic import months_after
from lanes.methods.roadside.passes import Pass
from lanes.methods.roadside.rules import RoadsideRules
from lanes.methods.roadside.vehicles import Judged, Pair, every_pair, first_of_each_gas

Serials = Mapping[str, Sequence[int]]  # the two passes of each pollutant


class Decision(NamedTuple):
    first_at: datetime  # of its case's passes
    last_at: datetime
    is_lasting: bool  # confirmed, or out of scope: the same vehicle going by again tells nothing new
    dismissed: Collection[Sequence[datetime]] = ()  # or else the times of the pairs that were dismissed


def serials_of(pairs: Iterable[Pair]) -> dict[str, list[int]]:
    return {pair.gas: [pair.earlier.serial or 0, pair.later.serial or 0] for pair in pairs}


def undecided(
    pairs: Iterable[Pair], decisions: Sequence[Decision], inspections: Collection[datetime], rules: RoadsideRules
) -> list[Pair]:
    """The first pair of each pollutant that no decision answers."""
    return first_of_each_gas(
        pair for pair in pairs if not any(_answers(decision, pair, inspections, rules) for decision in decisions)
    )


def _answers(decision: Decision, pair: Pair, inspections: Collection[datetime], rules: RoadsideRules) -> bool:
    """A lasting one reaches six months each way, but not across an inspection."""
    if not decision.is_lasting:
        times, sighting = (pair.earlier.time, pair.later.time), timedelta(seconds=rules.one_sighting_s)
        return any(all(abs(a - b) < sighting for a, b in zip(times, each, strict=True)) for each in decision.dismissed)
    is_before = pair.later.time < decision.first_at
    began, ended = (pair.later.time, decision.first_at) if is_before else (decision.last_at, pair.earlier.time)
    was_inspected = any(began < moment <= ended for moment in inspections)
    return ended.date() <= months_after(began.date(), rules.pair_within_months) and not was_inspected


def is_shown_by(claimed: Serials, vehicle: tuple[str, str], judged: Iterable[Judged], rules: RoadsideRules) -> bool:
    """Each claimed pair is two of this vehicle's readings in a row."""
    own = [(one, result) for one, result in judged if (one.plate, one.plate_colour or "") == vehicle]
    pairs = [serials_of([pair]) for pair in every_pair([each for each in own if "over" in each[1]], rules)]
    return all({gas: list(serials)} in pairs for gas, serials in claimed.items())


def still_holds(
    confirmed: Serials, valid: Mapping[int | None, Pass], pairs: Sequence[Pair], rules: RoadsideRules
) -> bool:
    """A late exceedance between a notice's two passes leaves it true. A late clean reading does not."""
    for gas, (first, second) in confirmed.items():
        if first not in valid or second not in valid:
            return False
        # Either may have turned out to be the second look of one sighting.
        began, ended = valid[first].time, valid[second].time - timedelta(seconds=rules.one_sighting_s)
        run = [pair for pair in pairs if pair.gas == gas and pair.later.time > began and pair.earlier.time <= ended]
        is_unbroken = all(ahead.later == behind.earlier for ahead, behind in pairwise(run))
        if not (run and is_unbroken and run[0].earlier.time <= began and run[-1].later.time > ended):
            return False
    return True
