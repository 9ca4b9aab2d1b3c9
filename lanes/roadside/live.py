"""What the live page shows of a device's latest traffic."""

import json
from collections import Counter
from collections.abc import Sequence
from datetime import datetime, timedelta
from statistics import median
from typing import Any

from lanes.evidence.roadside import pass_from
from lanes.methods.arithmetic import exceeds
from lanes.methods.roadside.logs import OF_THE_WEATHER, WEATHER_LASTS
from lanes.methods.roadside.passes import Pass, is_fair
from lanes.roadside.logs import weather_log
from lanes.roadside.models import RULES, VALID, Device
from lanes.roadside.times import second_of
from reports import terms
from reports.explain.roadside import UNITS

PASSES_LISTED, PASSES_COUNTED = 14, 2000
CLOCKS_DIFFER = timedelta(minutes=10)
_BINS_TO_THE_LIMIT, _BINS, _BIN_PITCH, _HEIGHT = 10, 21, 14, 64


def traffic_at(device: Device, now: datetime) -> dict[str, Any]:
    """A pass from the future would stay at the top until its time came."""
    until_s = second_of(now + CLOCKS_DIFFER)
    latest = device.passes.filter(second__lte=until_s).order_by("-second", "-id")
    rows = list(latest.values_list("outcome", "cells")[:PASSES_COUNTED])
    valid = [pass_from(json.loads(cells)) for outcome, cells in rows if outcome in VALID]
    outcomes, listed = Counter(outcome for outcome, _cells in rows), list(latest[:PASSES_LISTED])
    return {
        "passes": listed,
        "counted": len(rows),
        "since": rows and pass_from(json.loads(rows[-1][1])).time,
        "valid_pct": rows and round(100 * len(valid) / len(rows)),
        "outcomes": outcomes,
        "why_invalid": [(reason, count) for reason, count in outcomes.most_common() if reason not in VALID],
        "spreads": [_spread(gas, valid) for gas in RULES.limits],
        "air": _air(device, listed[0].as_read if listed else None, now),
        "has_passes_ahead": device.passes.filter(second__gt=until_s).exists(),
    }


def _air(device: Device, last: Pass | None, now: datetime) -> dict[str, Any]:
    """As the last pass gave it, if that was lately, or else from the log."""
    log, recent = weather_log(device.site.pk, now, now), last if last and now - last.time < WEATHER_LASTS else None
    own = {name: getattr(recent, name, None) for name in OF_THE_WEATHER}
    air = {name: log.value(name, now) if value is None else value for name, value in own.items()}
    return air | {"is_fair": is_fair(pass_from([now.isoformat()])._replace(**air), RULES)}


def _spread(gas: str, valid: Sequence[Pass]) -> dict[str, Any]:
    """Up to twice the limit. The last bar holds all beyond that."""
    limit = RULES.limits[gas]
    amounts = [amount for one in valid if (amount := one.amount(gas)) is not None]

    def bin_of(amount: float) -> int:
        place = int(max(amount, 0) / limit * _BINS_TO_THE_LIMIT)
        return min(place, _BINS - 1 if exceeds(amount, limit) else _BINS_TO_THE_LIMIT - 1)

    counts = Counter(map(bin_of, amounts))
    # By the square root, or the few that are over could not be seen beside the many that are clean.
    heights = {place: _HEIGHT * (count / max(counts.values())) ** 0.5 for place, count in counts.items()}
    bars = [
        {"x": place * _BIN_PITCH, "y": f"{-height:.1f}", "height": f"{height:.1f}", "count": counts[place]}
        | {"is_over": place >= _BINS_TO_THE_LIMIT}
        for place, height in heights.items()
    ]
    facts = {"name": terms.POLLUTANTS[gas], "unit": UNITS[gas], "limit": limit, "twice": 2 * limit, "bars": bars}
    over = sum(count for place, count in counts.items() if place >= _BINS_TO_THE_LIMIT)
    return facts | {"median": round(median(amounts), 2) if amounts else None, "over": over}
