"""How far an open test has got, in words and figures for a page."""

from datetime import datetime
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from lanes.evaporative import words
from lanes.evaporative.host import EnclosureHost
from lanes.methods.evaporative.timeline import STEPS, Step
from lanes.runner.evaporative.logbook import Logbook
from lanes.runner.evaporative.shed import Shed, ShedCue
from reports.explain.evaporative import tank_text
from reports.terms import fault_text


class Countdown(NamedTuple):
    state: str
    caption: str
    seconds: float
    clause: str = ""
    progress: float | None = None
    is_overrun: bool = False

    @property
    def is_short(self) -> bool:
        """A page then counts it down by itself."""
        return self.seconds < 3600 and not self.is_overrun

    @property
    def text(self) -> str:
        hours, seconds = divmod(int(self.seconds), 3600)
        return f"{hours}:{seconds // 60:02d}:{seconds % 60:02d}" if hours else f"{seconds // 60}:{seconds % 60:02d}"


def time_left(left_s: float | None, total_s: float | None) -> Countdown | None:
    if left_s is None or not total_s:
        return None
    return Countdown("running", _("Time left"), left_s, progress=1 - left_s / total_s)


def cue_for(host: EnclosureHost, book: Logbook) -> ShedCue | None:
    work, cue = host.shed.work, host.shed.cue
    return cue if work and work.number == book.number else None


def countdown_of(host: EnclosureHost, book: Logbook, step: Step) -> Countdown | None:
    window, now_s = book.window(step), book.now().timestamp()
    state = window.state(now_s)
    if state == "early" and window.opens_s:
        return Countdown(state, _("May be done in"), window.opens_s - now_s, window.clause)
    if state == "missed" and window.closes_s:
        return Countdown(state, _("Late by"), now_s - window.closes_s, window.clause, is_overrun=True)
    if window.due_s and now_s > window.due_s:
        return Countdown(
            state, _("The drive may be too late. Behind by"), now_s - window.due_s, "7.1.12", is_overrun=True
        )
    if window.due_s and window.due_s != window.closes_s:
        return Countdown(state, _("For the drive to be in time"), window.due_s - now_s, "7.1.12")
    if window.due_s:
        return Countdown(state, _("Must be done in"), window.due_s - now_s, window.clause)
    if step.where == "rollers" and (lane := host.lane_host.lane.state()).number == book.number:
        return time_left(lane.cue.seconds_left, lane.cue.seconds_total)
    return time_left(cue.seconds_left, cue.seconds_total) if (cue := cue_for(host, book)) else None


def window_text(book: Logbook, step: Step) -> str:
    window, zone = book.window(step), book.now().tzinfo
    opens, closes = (at_s and f"{datetime.fromtimestamp(at_s, zone):%m-%d %H:%M:%S}" for at_s in window[:2])
    if opens and closes:
        return f"{opens} ~ {closes}"
    if opens or closes:
        return (_("From %(moment)s") if opens else _("By %(moment)s")) % {"moment": opens or closes}
    return ""


def summaries(host: EnclosureHost) -> list[dict[str, Any]]:
    """Of each open test. Those that want a person come first."""
    found = [
        {
            "number": book.number,
            "plate": book.facts["vehicle"]["plate"],
            "title": _(words.STEPS[step.name].title),
            "position": [each.name for each in STEPS].index(step.name) + 1,
            "count": len(STEPS),
            "countdown": countdown_of(host, book, step),
        }
        for book in host.books.values()
        if (step := book.step)
    ]
    return sorted(found, key=lambda each: not is_pressing(each))


def is_pressing(summary: dict[str, Any]) -> bool:
    return bool(summary["countdown"]) and summary["countdown"].state in ("closing", "missed")


def steps_of(book: Logbook, current: Step) -> list[dict[str, Any]]:
    return [
        {
            "title": _(words.STEPS[step.name].title),
            "window": (window := words.STEPS[step.name].window) and _(window),
            "clause": step.clause,
            "at": (event := book.events.get(step.ended_by)) and event["at"],
            "state": "now" if step.name == current.name else "done" if event else "later",
        }
        for step in STEPS
    ]


def faults_of(shed: Shed, *, with_fid: bool = True) -> list[str]:
    alarms = f" ({', '.join(map(str, shed.fid.alarms))})"
    return [
        fault_text(name, fault) + alarms * (fault == "alarm")
        for name, fault in shed.faults.items()
        if with_fid or name != "fid"
    ]


def gauges_of(shed: Shed, tank_count: int = 0) -> list[tuple[str, str]]:
    def kelvins(value_k: float | None) -> str:
        return "—" if value_k is None else f"{value_k:.1f} K"

    climate, ppmc = shed.climate, shed.fid.reading
    gauges = [("HC", "—" if ppmc is None else f"{ppmc:.1f} ppmC")]
    if not climate:
        return gauges
    for number, fuel_k in enumerate(climate.tanks_k[:tank_count], start=1):
        gauges.append((tank_text(number) if tank_count > 1 else _("Fuel in the tank"), kelvins(fuel_k)))
    heaters_pct = " / ".join(f"{power_pct:.0f}" for power_pct in shed.heaters_pct if any(shed.heaters_pct))
    if tank_count or heaters_pct:
        gauges.append((_("Heater"), f"{heaters_pct} %" if heaters_pct else _("No heat")))
    return [
        *gauges,
        (_("Air in the enclosure"), kelvins(climate.air_k)),
        (_("Coldest wall"), kelvins(min(climate.walls_k))),
        (_("Air pressure"), f"{climate.pressure_kpa:.1f} kPa"),
        (_("Door"), _("Sealed shut") if climate.is_sealed else _("Standing open")),
    ]
