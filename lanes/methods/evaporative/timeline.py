"""The steps of a test in their order (figure 1), and the window in which the next must be taken."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from lanes.methods.evaporative.rules import HOUR_S, INTERVALS, MINUTE_S, SOAK

# The enclosure's purge, the fuel's warming and the diurnal hour all lie between refuelling and the drive.
_BEFORE_THE_DRIVE_S = {"refuel": 2 * HOUR_S, "diurnal": 90 * MINUTE_S}


class Step(NamedTuple):
    name: str
    clause: str
    where: Literal["by_hand", "enclosure", "rollers"]
    ended_by: str  # the event
    timed_by: tuple[str, ...] = ()  # the events whose intervals make its window, if not that one


def _hour(name: str, clause: str) -> Step:
    return Step(name, clause, "enclosure", f"{name}_ended", (f"{name}_started",))


def _drive(name: str, clause: str) -> Step:
    return Step(name, clause, "rollers", f"{name}_ended", (f"{name}_started",))


STEPS = (
    Step("preparation", "7.1.1", "by_hand", "prepared"),
    Step("purge", "7.1.3", "by_hand", "purge_ended"),
    Step("fill_1", "7.1.5", "by_hand", "filled_1"),
    _hour("heat_build_1", "7.1.8"),
    Step("fill_2", "7.1.9", "by_hand", "filled_2"),
    _hour("heat_build_2", "7.1.10"),
    _drive("preconditioning", "7.1.11"),
    Step("park", "7.1.12", "by_hand", "parked"),
    Step("refuel", "7.2.4", "by_hand", "refuelled"),
    _hour("diurnal", "7.2.9"),
    _drive("drive", "7.3.1"),
    Step("engine_off", "7.4.3", "by_hand", "engine_off", ("hot_soak_started",)),
    _hour("hot_soak", "7.4.6"),
)
DRIVEN_PURGE = _drive("purge", "7.1.3")  # in place of the one with air


class Window(NamedTuple):
    opens_s: float | None
    closes_s: float | None
    clause: str  # of the bound that comes next
    due_s: float | None  # earlier than it closes, where a later step's window needs that
    warns_s: float | None

    def state(self, now_s: float) -> str:
        if self.opens_s is not None and now_s < self.opens_s:
            return "early"
        if self.closes_s is not None and now_s > self.closes_s:
            return "missed"
        return "closing" if self.warns_s is not None and now_s >= self.warns_s else "open"


def current_step(events_s: Mapping[str, float]) -> Step | None:
    return next((step for step in STEPS if step.ended_by not in events_s), None)


def window_of(step: Step, events_s: Mapping[str, float], now_s: float) -> Window:
    awaited = set(step.timed_by or [step.ended_by]) - events_s.keys()
    intervals = [each for each in INTERVALS if each.event in awaited and each.after in events_s]
    opens = [(events_s[each.after] + each.least_s, each.clause) for each in intervals if each.least_s]
    closes = [(events_s[each.after] + each.most_s, each.most_s, each.clause) for each in intervals if each.most_s]
    opens_s, opening_clause = max(opens, default=(None, ""))
    closes_s, allowed_s, clause = min(closes, default=(None, 0, ""))
    due_s = closes_s
    if f"{step.name}_started" not in events_s and step.name in _BEFORE_THE_DRIVE_S and (to_drive := SOAK[1]).most_s:
        due_s, allowed_s = events_s[to_drive.after] + to_drive.most_s - _BEFORE_THE_DRIVE_S[step.name], to_drive.most_s
        clause = clause or to_drive.clause
    # A few minutes are a warning from their first second. Hours are from their last quarter.
    warning_s = allowed_s if allowed_s <= 10 * MINUTE_S else min(allowed_s / 4, 3 * HOUR_S)
    is_early = opens_s is not None and now_s < opens_s
    return Window(
        opens_s, closes_s, opening_clause if is_early else clause, due_s, None if due_s is None else due_s - warning_s
    )
