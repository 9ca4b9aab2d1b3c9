"""What the lane itself knows of its fitness, and since when. Times are on the lane's clock."""

from dataclasses import dataclass, field
from math import inf

from lanes.methods.checks.rules import MAX_IDLE_S
from lanes.runner.equipment import Equipment


@dataclass
class Readiness:
    started_s: float
    since_s: dict[str, float] = field(default_factory=dict)  # each trouble: an instrument's name, or one of ours
    _used_s: float = -inf
    _in_use_from_kmh: float = inf

    def __post_init__(self) -> None:
        self.since_s["cold"] = self.started_s

    def mark_warm(self, now_s: float, in_use_from_kmh: float) -> None:
        self._used_s, self._in_use_from_kmh = now_s, in_use_from_kmh
        self.since_s = {name: since_s for name, since_s in self.since_s.items() if name != "cold"}

    def observe(self, now_s: float, equipment: Equipment, *, has_vehicle: bool) -> None:
        """Turning cold rollers does not warm them, or a lock could be lifted by hand. A test that had begun does."""
        traction, status = equipment.dynamometer.reading, equipment.analyser.status
        is_warm = now_s - self._used_s <= MAX_IDLE_S
        if traction and traction.speed_kmh >= self._in_use_from_kmh and (is_warm or has_vehicle):
            self._used_s, is_warm = now_s, True
        troubles = set(equipment.faults)
        if status:
            troubles.update(status.troubles)
        elif "analyser" not in troubles:  # it has no status for a moment after each command
            troubles |= self.since_s.keys() - {"cold", *equipment.drivers}
        self.since_s = {name: self.since_s.get(name, now_s) for name in troubles}
        if not is_warm:
            self.since_s["cold"] = max(self.started_s, self._used_s + MAX_IDLE_S)
