"""Which of a vehicle's failing pairs call for a case, given those that a reviewer has decided."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date, datetime
from typing import NamedTuple

from lanes.methods.arithmetic import months_after
from lanes.methods.roadside.passes import Pass
from lanes.methods.roadside.rules import RoadsideRules
from lanes.methods.roadside.vehicles import Judged, Pair, every_pair, first_of_each_gas

Serials = Mapping[str, Sequence[int]]  # the two passes of each pollutant


class Decision(NamedTuple):
    last_at: datetime  # its case's last pass
    is_lasting: bool  # confirmed, or out of scope: the same vehicle going by again tells nothing new
    dismissed: Collection[Sequence[int | None]] = ()  # or else the pairs that were dismissed


def serials_of(pairs: Iterable[Pair]) -> dict[str, list[int]]:
    return {pair.gas: [pair.earlier.serial or 0, pair.later.serial or 0] for pair in pairs}


def undecided(
    pairs: Iterable[Pair], decisions: Sequence[Decision], inspections: Collection[date], rules: RoadsideRules
) -> list[Pair]:
    """The first pair of each pollutant that no decision answers."""
    return first_of_each_gas(
        pair for pair in pairs if not any(_answers(decision, pair, inspections, rules) for decision in decisions)
    )


def _answers(decision: Decision, pair: Pair, inspections: Collection[date], rules: RoadsideRules) -> bool:
    if not decision.is_lasting:
        return [pair.earlier.serial, pair.later.serial] in decision.dismissed
    if pair.earlier.time <= decision.last_at:
        return True
    decided_day, day = decision.last_at.date(), pair.earlier.time.date()
    was_inspected = any(decided_day <= inspected_on <= day for inspected_on in inspections)
    return day <= months_after(decided_day, rules.pair_within_months) and not was_inspected


def is_shown_by(claimed: Serials, vehicle: tuple[str, str], judged: Iterable[Judged], rules: RoadsideRules) -> bool:
    """Each claimed pair is two of this vehicle's readings in a row."""
    own = [(one, result) for one, result in judged if (one.plate, one.plate_colour or "") == vehicle]
    pairs = [serials_of([pair]) for pair in every_pair([each for each in own if "over" in each[1]], rules)]
    return all({gas: list(serials)} in pairs for gas, serials in claimed.items())


def still_holds(confirmed: Serials, valid: Mapping[int | None, Pass], pairs: Sequence[Pair]) -> bool:
    """A late exceedance between a notice's two passes leaves it true. A late clean reading does not."""
    for gas, (first, second) in confirmed.items():
        if first not in valid or second not in valid:
            return False
        began, ended = valid[first].time, valid[second].time
        if not any(pair.gas == gas and pair.earlier.time < ended and pair.later.time > began for pair in pairs):
            return False
    return True
