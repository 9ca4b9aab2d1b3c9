"""An evaporative test's evidence. A folder, a sealed record and a test that is running are all read here."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import datetime, tzinfo
from itertools import islice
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
    if phases >= {*rules.MEASURED_PHASES} and (missing := [name for name in _NEEDED_EVENTS if name not in events_s]):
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
    gas = (cells["hc_ppmc"], cells["air_k"], cells["pressure_kpa"])
    return Reading(at_s, phase, *gas, fuel_k, cells["wall_k"], bool(cells["paused"]), cells["door_opened"])


def _read_trace(path: Path, zone: tzinfo, events_s: Mapping[str, float]) -> Iterator[Reading]:
    lines = list(islice(Table(path, _COLUMNS, required=_NEEDED_COLUMNS), MAX_ROWS + 1))
    if len(lines) > MAX_ROWS:
        raise lines[-1].error("—", _("a trace may have at most %(most)d rows.") % {"most": MAX_ROWS})
    # A logger's spare channel is no tank.
    spare = [name for name in TANK_COLUMNS[1:] if all(is_blank(line.cells.get(name, "")) for line in lines)]
    order, phase, before_s = _date_order(lines, zone, events_s.values()), "", None
    for line in lines:
        at_s, named = _time_s(line, zone, order), _phase_of(line)
        if before_s is not None and at_s < before_s:
            raise line.error("time", _("the time goes backwards."))
        phase, before_s = phase if named == _PAUSE else named, at_s
        cells: dict[str, Any] = {name: line.flag(name) for name in ("paused", "door_opened")}
        for name in (*POSSIBLE, "wall_k", *(name for name in TANK_COLUMNS if name not in spare)):
            cells[name] = line.measurement(name, *POSSIBLE.get(name, POSSIBLE["air_k"]))
        if named == _PAUSE:  # what the FID read then was a bottle
            cells |= {"paused": True, "hc_ppmc": None}
        if phase:
            yield _reading(at_s, phase, cells)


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
