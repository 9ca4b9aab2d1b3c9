"""The driving cycles, ECE-15 and EUDC among them, as corners between straight lines, and how well one was driven."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

from lanes.methods.arithmetic import EPSILON
from lanes.methods.evaporative.rules import Tolerance

Corner = tuple[int, int]  # s, km/h

_URBAN = (
    *((11, 0), (15, 15), (23, 15), (25, 10), (28, 0)),
    *((49, 0), (54, 15), (56, 15), (61, 32), (85, 32), (93, 10), (96, 0)),
    *((117, 0), (122, 15), (124, 15), (133, 35), (135, 35), (143, 50), (155, 50)),
    *((163, 35), (176, 35), (178, 32), (185, 10), (188, 0), (195, 0)),
)
_EXTRA_URBAN = (
    *((20, 0), (25, 15), (27, 15), (36, 35), (38, 35), (46, 50), (48, 50), (61, 70), (111, 70), (119, 50), (188, 50)),
    *((201, 70), (251, 70), (286, 100), (316, 100), (336, 120), (346, 120), (362, 80), (370, 50), (380, 0), (400, 0)),
)
_GEAR_CHANGE_S = 2


class Excursion(NamedTuple):
    first_s: int
    last_s: int
    beyond_kmh: float | None  # the furthest outside the band; negative is too slow, and None was not measured


class Leg(NamedTuple):
    """A stretch of one kind, through any gear changes in it."""

    ends_s: int
    from_kmh: int
    to_kmh: int


@dataclass(frozen=True)
class Cycle:
    corners: tuple[Corner, ...]

    @classmethod
    def of(cls, *parts: Sequence[Corner]) -> "Cycle":
        corners = [(0, 0)]
        for part in parts:
            corners += [(corners[-1][0] + t_s, kmh) for t_s, kmh in part]
        return cls(tuple(corners))

    @property
    def duration_s(self) -> int:
        return self.corners[-1][0]

    @cached_property
    def distance_km(self) -> float:
        return sum((t2 - t1) * (v1 + v2) / 2 for (t1, v1), (t2, v2) in pairwise(self.corners)) / 3600

    @cached_property
    def legs(self) -> list[Leg]:
        legs: list[Leg] = []
        for (t1, v1), (t2, v2) in pairwise(self.corners):
            slope = (v2 > v1) - (v2 < v1)
            before = legs and (legs[-1].to_kmh > legs[-1].from_kmh) - (legs[-1].to_kmh < legs[-1].from_kmh)
            if legs and (slope == before or (v1 == v2 and t2 - t1 <= _GEAR_CHANGE_S)):
                v1 = legs.pop().from_kmh
            legs.append(Leg(t2, v1, v2))
        return legs

    def legs_from(self, t_s: float) -> list[Leg]:
        """The one that is being driven, and the next if there is one."""
        index = min(bisect_right(self.legs, t_s, key=lambda leg: leg.ends_s), len(self.legs) - 1)
        return self.legs[index : index + 2]

    def speed_kmh(self, t_s: float) -> float:
        if not 0 < t_s < self.duration_s:
            return 0.0
        index = self._next_corner(t_s)
        (t1, v1), (t2, v2) = self.corners[index - 1 : index + 1]
        return v1 + (v2 - v1) * (t_s - t1) / (t2 - t1)

    def band_kmh(self, t_s: float, tolerance: Tolerance) -> tuple[float, float]:
        """The two tolerances combine: any speed that is right within the time is right."""
        first_s, last_s = t_s - tolerance.s, t_s + tolerance.s
        between = self.corners[self._next_corner(first_s) : self._next_corner(last_s)]
        speeds = [self.speed_kmh(first_s), self.speed_kmh(last_s), *(kmh for _t_s, kmh in between)]
        return min(speeds) - tolerance.kmh, max(speeds) + tolerance.kmh

    def beyond_kmh(self, t_s: float, speed_kmh: float, tolerance: Tolerance) -> float:
        low, high = self.band_kmh(t_s, tolerance)
        beyond = speed_kmh - min(max(speed_kmh, low), high)
        return beyond if abs(beyond) > EPSILON else 0.0

    def excursions(self, speeds_kmh: Sequence[float | None], tolerance: Tolerance) -> Iterator[Excursion]:
        """The speeds are those at 0 s, 1 s and so on."""
        found = [None if kmh is None else self.beyond_kmh(t_s, kmh, tolerance) for t_s, kmh in enumerate(speeds_kmh)]
        for is_out, run in groupby(range(len(found)), key=lambda t_s: found[t_s] != 0):
            if is_out:
                seconds = list(run)
                worst = max((kmh for t_s in seconds if (kmh := found[t_s])), key=abs, default=None)
                yield Excursion(seconds[0], seconds[-1], worst and round(worst, 1))

    def _next_corner(self, t_s: float) -> int:
        return bisect_right(self.corners, t_s, key=lambda corner: corner[0])


_PART_ONE = (_URBAN,) * 4
CYCLES = {
    "purge": Cycle(((0, 0), (5, 0), (35, 60), (1835, 60), (1855, 0), (1860, 0))),  # 7.1.3: 30 min at 60 km/h
    "preconditioning": Cycle.of(*_PART_ONE, _EXTRA_URBAN, _EXTRA_URBAN),  # 7.1.11
    "drive": Cycle.of(*_PART_ONE, _EXTRA_URBAN),  # 7.3.1
}


class RoadLoad(NamedTuple):
    """F = A + B v + C v², in N with v in km/h."""

    a_n: float
    b_n_per_kmh: float
    c_n_per_kmh2: float

    def force_n(self, speed_kmh: float) -> float:
        return self.a_n + self.b_n_per_kmh * speed_kmh + self.c_n_per_kmh2 * speed_kmh**2
