"""An evaporative test's evidence. A folder, a sealed record and a test that is running are all read here."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import datetime, tzinfo
from itertools import groupby, islice
from pathlib import Path
from typing import Any

from lanes.evidence.document import Section
from lanes.evidence.enclosure_check import POSSIBLE, parse_curve
from lanes.evidence.errors import BadValueError
from lanes.evidence.table import Column, Line, Table
from lanes.evidence.values import date_order_of, is_blank, parse_moment, shown
from lanes.methods.evaporative import rules
from lanes.methods.evaporative.cycle import CYCLES
from lanes.methods.evaporative.observed import Calibration, Fill, Observed, Reading, Soak
from lanes.methods.evaporative.verdict import judge
from lanes.methods.machine import Result
from lanes.words import gettext as _

MAX_ROWS = 200_000
INTERRUPTIONS = ("altered", "data_gap", "interrupted", "lane_fault", "stopped", "storage_fault")
TANK_COLUMNS = ("fuel_k", *(f"fuel_{tank}_k" for tank in range(2, rules.MAX_TANKS + 1)))
FILLS = ("filled_1", "filled_2", "refuelled")

_NEEDED_EVENTS = ("preconditioning_ended", "refuelled", "drive_started", "drive_ended", "engine_off")
_EVENTS = (*_NEEDED_EVENTS, "purge_started", "purge_ended", "filled_1", "filled_2", "preconditioning_started", "parked")
_NEEDED_COLUMNS = ("time", "phase", "hc_ppmc", "air_k", "pressure_kpa", "fuel_k")
_COLUMNS = {
    "time": Column(names=("时间", "timestamp", "date time")),
    "phase": Column(names=("阶段",)),
    "hc_ppmc": Column(("ppmc", "ppm c"), ("hc",)),
    "air_k": Column(("k",), ("air", "室温", "密闭室温度")),
    "pressure_kpa": Column(("kpa",), ("pressure", "气压", "大气压力")),
    **{name: Column(("k",), (name.removesuffix("_k"),)) for name in TANK_COLUMNS[1:]},
    "fuel_k": Column(("k",), ("fuel", "fuel 1", "油温", "燃油温度")),
    "wall_k": Column(("k",), ("wall", "壁温")),
    "paused": Column(names=("pause", "fid pause")),
    "door_opened": Column(),
}
_PAUSE = "pause"
_PHASES = {
    **{phase.replace("_", ""): phase for phase in rules.PHASES},
    **dict.fromkeys(("昼间", "昼间换气", "昼间换气损失"), rules.DIURNAL),
    **dict.fromkeys(("热浸", "热浸损失"), rules.HOT_SOAK),
    **dict.fromkeys(("pause", "zero", "span", "zerospan"), _PAUSE),
    **dict.fromkeys(("", "leadin", "purge", "soak", "drive"), ""),  # logged, and not judged
}


def judge_evaporative(document: Section, trace: Path) -> Result:
    events_s = _events(document)
    return _judge(document, observed_from(document, list(_read_trace(trace, document.time_zone(), events_s))))


def judge_stored_test(data: Mapping[str, Any]) -> Result:
    """As a record holds it, with its `setup`, `columns` and `rows`."""
    return _judge(Section(data["setup"], "setup"), stored_observations(data))


def stored_observations(data: Mapping[str, Any]) -> Observed:
    rows = (dict(zip(data["columns"], cells, strict=True)) for cells in data["rows"])
    readings = [_reading(datetime.fromisoformat(row["time"]).timestamp(), row["phase"], row) for row in rows]
    return observed_from(Section(data["setup"], "setup"), readings)


def _judge(document: Section, observed: Observed) -> Result:
    stop = document.section("interruption").choice("reason", INTERRUPTIONS) if "interruption" in document else None
    return judge(observed, stop) | ({"simulated": True} if document.flag("simulated") else {})


def observed_from(document: Section, readings: Sequence[Reading]) -> Observed:
    document.choice("rules", [rules.RULES_NAME])
    phases, events_s, zone = {row.phase for row in readings}, _events(document), document.time_zone()
    is_finished = phases >= {*rules.MEASURED_PHASES} and "as_of" not in document
    if is_finished and (missing := [name for name in _NEEDED_EVENTS if name not in events_s]):
        raise document.section("events").error(missing[0], _("this value is missing."))
    has_volume = "enclosure_m3" in document or not phases.isdisjoint(rules.MEASURED_PHASES)
    enclosure_m3 = document.number("enclosure_m3", 1, 1000) if has_volume else None
    vehicle_m3 = document.number("vehicle_m3", 0, 100) if "vehicle_m3" in document else rules.USUAL_VEHICLE_M3
    if enclosure_m3 is not None and vehicle_m3 >= enclosure_m3:
        raise document.error("enclosure_m3", _("the enclosure must be larger than the vehicle."))
    tolerance, drives = document.section("tolerance"), document.section("drives")
    return Observed(
        enclosure_m3=enclosure_m3,
        vehicle_m3=vehicle_m3,
        limit_g=document.number("limit_g", 0.001, 1000) if "limit_g" in document else rules.USUAL_LIMIT_G,
        events_s=events_s,
        readings=readings,
        fid_curve=parse_curve(document),
        full_scale_ppmc=document.number("full_scale_ppmc", 1, 1e5) if "full_scale_ppmc" in document else None,
        fills=[_fill(each) for each in document.sections("fills")],
        soak=Soak(*(document.section("soak").number(name, -60, 150) for name in Soak._fields))
        if "soak" in document
        else None,
        calibrations=[_calibration(each) for each in document.sections("calibrations")]
        if "calibrations" in document
        else None,
        drives={
            name: drives.numbers(name, -5, 300, most=CYCLES[name].duration_s + 1) for name in CYCLES if name in drives
        },
        tolerance=rules.Tolerance(**{key: tolerance.number(key, 0, 20) for key in ("kmh", "s") if key in tolerance}),
        running=document.choice("running", rules.PHASES) if "running" in document else None,
        as_of_s=document.moment("as_of", zone).timestamp() if "as_of" in document else None,
    )


def _events(document: Section) -> dict[str, float]:
    events, zone = document.section("events"), document.time_zone()
    return {name: events.moment(name, zone).timestamp() for name in _EVENTS if name in events}


def _fill(fill: Section) -> Fill:
    share_pct = 100 * fill.number("litres", 0, 1000) / fill.number("tank_l", 1, 1000)
    tank = fill.whole_number("tank", 1, rules.MAX_TANKS)
    return Fill(fill.choice("event", FILLS), tank, share_pct, fill.number("fuel_c", -60, 70))


def _calibration(done: Section) -> Calibration:
    def error_pct(state: str) -> float:
        zero, span = (done.number(f"{gas}_{state}_ppmc", -1e5, 1e5) for gas in ("zero", "span"))
        worst_ppmc = max(abs(zero), abs(span - done.number("span_gas_ppmc", 1, 1e5)))
        return 100 * worst_ppmc / done.number("full_scale_ppmc", 1, 1e5)

    phase, when = done.choice("phase", rules.MEASURED_PHASES), done.choice("when", ("before", "end"))
    return Calibration(phase, when, error_pct("found"), error_pct("left"))


def _reading(at_s: float, phase: str, cells: Mapping[str, Any]) -> Reading:
    fuel_k = tuple(cells[name] for name in TANK_COLUMNS if name in cells)
    gas = (None if cells["paused"] else cells["hc_ppmc"], cells["air_k"], cells["pressure_kpa"])  # not a bottle
    return Reading(at_s, phase, *gas, fuel_k, cells["wall_k"], bool(cells["paused"]), cells["door_opened"])


def _read_trace(path: Path, zone: tzinfo, events_s: Mapping[str, float]) -> Iterator[Reading]:
    lines = list(islice(Table(path, _COLUMNS, required=_NEEDED_COLUMNS), MAX_ROWS + 1))
    if len(lines) > MAX_ROWS:
        raise lines[-1].error("—", _("a trace may have at most %(most)d rows.") % {"most": MAX_ROWS})
    order, times_s = _date_order(lines, zone, events_s.values()), list[float]()
    for line in lines:
        times_s.append(_time_s(line, zone, order))
        if times_s[-1] < times_s[-2:][0]:
            raise line.error("time", _("the time goes backwards."))
    named = [_phase_of(line) for line in lines]
    phases = list(_with_pauses_placed(named))
    heated = [line for line, phase in zip(lines, phases, strict=True) if phase and phase != rules.HOT_SOAK]
    # A logger's spare channel is no tank.
    tanks = [
        name for name in TANK_COLUMNS if name == "fuel_k" or not all(is_blank(e.cells.get(name, "")) for e in heated)
    ]
    for line, at_s, name, phase in zip(lines, times_s, named, phases, strict=True):
        if phase:
            yield _reading(at_s, phase, _cells(line, () if phase == rules.HOT_SOAK else tanks, is_pause=name == _PAUSE))


def _with_pauses_placed(phases: Sequence[str]) -> Iterator[str]:
    """A pause belongs to a phase only between two of its rows. The zero and span before a phase belong to none."""
    runs = [(phase, len(list(run))) for phase, run in groupby(phases)]
    padded = ["", *(phase for phase, _count in runs), ""]
    for (phase, count), before, after in zip(runs, padded, padded[2:], strict=False):
        yield from [phase if phase != _PAUSE else before if before == after else ""] * count


def _cells(line: Line, tanks: Sequence[str], *, is_pause: bool) -> dict[str, Any]:
    """Only what is judged is read. In the hot soak a tank's sensor is unplugged (7.2.12), and may read anything."""
    cells: dict[str, Any] = {"paused": is_pause or line.flag("paused"), "door_opened": line.flag("door_opened")}
    names = (*POSSIBLE, "wall_k", *tanks)
    return cells | {name: line.measurement(name, *POSSIBLE.get(name, POSSIBLE["air_k"])) for name in names}


def _phase_of(line: Line) -> str:
    text = line.cells["phase"]
    key = "".join(letter for letter in text.lower() if letter.isalnum())
    if key not in _PHASES:
        facts = {"value": shown(text), "choices": ", ".join(rules.PHASES)}
        raise line.error("phase", _("“%(value)s” is not one of: %(choices)s.") % facts)
    return _PHASES[key]


def _time_s(line: Line, zone: tzinfo, order: str) -> float:
    try:
        return parse_moment(line.cells["time"], zone, order).replace(tzinfo=zone).timestamp()
    except BadValueError as error:
        raise line.error("time", error) from None


def _date_order(lines: Sequence[Line], zone: tzinfo, events_s: Iterable[float]) -> str:
    """The two readings of 04/05/2026 lie weeks apart, and only one is near the test's events."""
    if not lines or date_order_of(text := lines[0].cells["time"]) is None:
        return ""
    for order in ("dmy", "mdy"):
        with suppress(BadValueError):
            at_s = parse_moment(text, zone, order).replace(tzinfo=zone).timestamp()
            if any(abs(at_s - event_s) < 7 * 86400 for event_s in events_s):
                return order
    return ""
