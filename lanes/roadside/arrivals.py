"""Telling a new pass from one that is on record, and finding which were too close together."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import NamedTuple

from lanes.methods.roadside.logs import OF_THE_WEATHER
from lanes.methods.roadside.passes import Pass, crowded
from lanes.roadside.models import RULES, Device, StoredPass
from lanes.roadside.times import second_of

ADDED, REPEATED, CONFLICT = "added", "repeated", "conflict"
_MINUTE = timedelta(minutes=1)


@dataclass(slots=True)
class Known:
    one: Pass
    second: int
    stored: StoredPass | None = None  # None is a new one
    serial: int = 0
    is_crowded: bool = False


class Arrival(NamedTuple):
    status: str
    known: Known  # itself, or the one on record


def sort_out(device: Device, passes: Sequence[Pass], own_from: int) -> tuple[list[Arrival], list[Known]]:
    """Each pass's fate, and those on record that the new ones crowd. `own_from` is this delivery's first serial."""
    seconds = [second_of(one.time) for one in passes]
    near: dict[int, list[Known]] = defaultdict(list)
    for stored in device.passes_in({second + step for second in seconds for step in (-1, 0, 1)}):
        known = Known(stored.as_read, stored.second, stored, stored.id, stored.crowded)
        near[stored.second].append(known)
    arrivals = []
    for one, second in zip(passes, seconds, strict=True):
        others = [*near.get(second - 1, ()), *near.get(second, ()), *near.get(second + 1, ())]
        if not (arrival := _on_record(one, others, own_from) if others else None):
            arrival = Arrival(ADDED, Known(one, second))
            near[second].append(arrival.known)
        arrivals.append(arrival)
    everyone = [known for of_one_second in near.values() for known in of_one_second]
    too_close = [everyone[place] for place in crowded([known.one for known in everyone], RULES)]
    newly_crowded = [known for known in too_close if known.stored and not known.is_crowded]
    for known in too_close:
        known.is_crowded = True
    return arrivals, newly_crowded


def _on_record(one: Pass, others: Sequence[Known], own_from: int) -> Arrival | None:
    """A file that was edited and sent again must not put a second vehicle beside each pass, and so void them all."""
    conflict = None
    in_its_lane = [known for known in others if one.lane == known.one.lane or "" in (one.lane, known.one.lane)]
    for known in sorted(in_its_lane, key=lambda known: known.one.time != one.time):
        other, is_earlier = known.one, known.stored is not None and known.serial < own_from
        if not (other.time == one.time or (is_earlier and _lost_its_fraction(one, other))):
            continue
        same_plate = (one.plate or "") in (other.plate or "", known.stored.plate if known.stored else None)
        if not one.plate and one.co_pct is None and (one.reference, one.lane) != (other.reference, other.lane):
            continue  # nothing else could tell two such apart
        if same_plate and one.readings == other.readings and not (is_earlier and _contradicts(one, known)):
            return Arrival(REPEATED, known)
        if is_earlier and ((same_plate and one.plate) or (one.readings == other.readings and one.co_pct is not None)):
            conflict = Arrival(CONFLICT, known)
    return conflict


def _contradicts(one: Pass, known: Known) -> bool:
    """In what bears on its verdict. That one of them leaves a thing out is no contradiction."""
    other, colours = known.one, (None, known.one.plate_colour, known.stored and known.stored.plate_colour)
    if one.calibrated_at and other.calibrated_at and abs(one.calibrated_at - other.calibrated_at) >= _MINUTE:
        return True
    pairs = ((getattr(one, name), getattr(other, name)) for name in ("fuel", *OF_THE_WEATHER))
    return (other.plate_colour is not None and one.plate_colour not in colours) or any(
        None not in pair and pair[0] != pair[1] for pair in pairs
    )


def _lost_its_fraction(one: Pass, other: Pass) -> bool:
    """As a spreadsheet saves a time."""
    return not (one.time.microsecond and other.time.microsecond) and abs((one.time - other.time).total_seconds()) < 1
