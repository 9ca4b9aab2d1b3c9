"""A check's evidence. Each part has its own setup and trace; a whole check lists its parts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from lanes.evidence import enclosure_check
from lanes.evidence.document import MAX_LISTED, Section
from lanes.evidence.enclosure_check import SampleSource, entered_values, judge_enclosure_part
from lanes.evidence.table import Column, Table
from lanes.evidence.trace import COLUMNS, POSSIBLE
from lanes.methods.checks import enclosure, remote
from lanes.methods.checks.catalogue import ALL_CHECKS, METHOD, PARTS, RULES, gather, judge_part, judge_whole
from lanes.methods.checks.findings import Evidence, Point, Rule, Sample
from lanes.methods.checks.rules import CheckRules, Span
from lanes.methods.checks.tolerances import GASES
from lanes.methods.machine import Result
from lanes.words import gettext as _

INTERRUPTIONS = (
    *("altered", "data_gap", "door_opened", "interrupted", "lane_fault"),
    *("no_speed", "not_calibrated", "stopped", "storage_fault", "timeout"),
)
MAX_POINTS = MAX_LISTED

_SPEED_KMH, _LOSS_KW = (1, 200), (0.001, 50)
_NUMBERS = {
    "inertia_kg": (20, 10_000),
    "from_kmh": _SPEED_KMH,
    "to_kmh": (0, 200),
    "at_kmh": _SPEED_KMH,
    "indicated_kw": (0, 200),
    "parasitic_kw": (0, 50),
    "from_kw": (0, 200),
    "to_kw": (0, 200),
    "first_parasitic_kw": _LOSS_KW,
    "first_25_kw": _LOSS_KW,
    "first_40_kw": _LOSS_KW,
    "full_scale_n": (50, 30_000),
    "o2_slow_days": (0, 100_000),
    "pef": (0.4, 0.7),
}
_POSSIBLE = POSSIBLE | {
    "t_s": (-1e6, 1e10),
    "force_n": (-5000, 30_000),
    "on": (0, 1),
    **enclosure_check.POSSIBLE,
}
_COLUMNS = COLUMNS | {
    "force_n": Column(("n",), ("force",)),
    "on": Column(),
    "hc_ppmc": Column(("ppmc", "ppm c"), ("hc",)),
    "air_k": Column(("k",), ("air",)),
    "pressure_kpa": Column(("kpa",), ("pressure",)),
}


def rules_as_setup(rules: CheckRules) -> dict[str, Any]:
    """A car dynamometer's figures are the authority's, so they travel with the evidence."""
    setup: dict[str, Any] = {"method": METHOD, "rules": rules.name}
    if rules.rig == "car":
        spans = {f"coast_{kmh}_{end}_kmh": speed for kmh, *ends in rules.coast_spans for end, speed in _named(ends)}
        setup["parameters"] = {"coast_tolerance_pct": rules.coast_tolerance_pct, **spans}
    return setup


def _named(ends: Sequence[float]) -> Iterator[tuple[str, float]]:
    return zip(("from", "to"), ends, strict=True)


def _parse_rules(document: Section) -> CheckRules:
    rules, parameters = RULES[document.choice("rules", RULES)], document.section("parameters")
    if rules.rig != "car":
        return rules

    def given(key: str, usual: float) -> float:
        return parameters.number(key, 1, 200) if key in parameters else usual

    spans = tuple(
        Span(kmh, *(given(f"coast_{kmh}_{end}_kmh", speed) for end, speed in _named(ends)))
        for kmh, *ends in rules.coast_spans
    )
    return replace(
        rules, coast_spans=spans, coast_tolerance_pct=given("coast_tolerance_pct", rules.coast_tolerance_pct)
    )


def judge_check_part(document: Section, source: SampleSource) -> Result:
    rules_name = document.choice("rules", ALL_CHECKS)
    if rules_name == enclosure.RULES_NAME:
        return judge_enclosure_part(document, source) | _simulated(document)
    if rules_name == remote.RULES_NAME:
        return _judge_remote(document)
    rules = _parse_rules(document)
    part = PARTS[rules.name][document.choice("check", PARTS[rules.name])]
    values = entered_values(document, part)
    evidence = Evidence(rules, {})
    if rule := part.rule:
        numbers, points = _numbers(document, rule), list(_points(document, rule)) if rule.points else []
        evidence = Evidence(rules, numbers, points, list(source(rule.columns)) if rule.columns else [])
    return judge_part(part, evidence, values) | _simulated(document)


def _judge_remote(document: Section) -> Result:
    name = document.choice("check", remote.CHECKS)
    device = remote.Device(document.choice("hc_gas", remote.TABLES), document.flag("gantry"))
    gases, points = list(next(iter(remote.TABLES[device.hc_gas].values()))), []
    for point in _listed_points(document):
        reading, bottle = point.section("reading"), point.section("bottle")
        read = {gas: reading.number(gas, *_POSSIBLE[gas]) for gas in gases + ["speed_kmh"] * (name == "dynamic")}
        certified = {gas: bottle.number(gas, 0, _POSSIBLE[gas][1]) for gas in gases}
        t_s = point.number("t_s", *_POSSIBLE["t_s"]) if name == "stability" else 0
        points.append(remote.Point(_label(point), read, certified, t_s))
    return gather(name, remote.RULES_NAME, remote.RULES[name](points, device)) | _simulated(document)


def judge_check(document: Section, parts: Sequence[Result]) -> Result:
    name = document.choice("rules", ALL_CHECKS)
    check = ALL_CHECKS[name][document.choice("check", ALL_CHECKS[name])]
    reason = document.section("interruption").choice("reason", INTERRUPTIONS) if "interruption" in document else None
    return judge_whole(check, name, parts, reason) | _simulated(document)


def _simulated(document: Section) -> dict[str, bool]:
    return {"simulated": True} if document.flag("simulated") else {}


def judge_stored_part(part: Mapping[str, Any]) -> Result:
    rows = (dict(zip(part["columns"], cells, strict=True)) for cells in part["rows"])
    return judge_check_part(Section(part["setup"], "setup"), lambda _columns: rows)


def judge_stored_check(data: Mapping[str, Any]) -> Result:
    """As a record holds it: its `setup`, and its `parts` with their `setup`, `columns` and `rows`."""
    return judge_check(Section(data["setup"], "setup"), [judge_stored_part(part) for part in data["parts"]])


def _numbers(document: Section, rule: Rule) -> dict[str, float]:
    names = [*rule.needs, *(name for name in rule.may_have if name in document)]
    numbers = {name: document.number(name, *_NUMBERS[name]) for name in names}
    if "to_kmh" in numbers and numbers["to_kmh"] >= numbers["from_kmh"]:
        raise document.error("to_kmh", _("a coast-down must end slower than it begins."))
    if "indicated_kw" in numbers and not numbers["indicated_kw"] + numbers["parasitic_kw"]:
        raise document.error("indicated_kw", _("with no load and no loss the rollers would never slow down."))
    if "to_kw" in numbers and numbers["to_kw"] == numbers["from_kw"]:
        raise document.error("to_kw", _("a step must change the load."))
    return numbers


def _listed_points(document: Section) -> list[Section]:
    if not (points := document.sections("points")):
        raise document.error("points", _("this must list 1 to %(most)d objects, in [ ].") % {"most": MAX_POINTS})
    return points


def _label(point: Section) -> str:
    return str(point.values.get("label") or "")[:40]


def _points(document: Section, rule: Rule) -> Iterator[Point]:
    needed = rule.measured or GASES[:-1]
    for point in _listed_points(document):
        reading = _amounts(point.section("reading"), needed)
        bottle = _amounts(point.section("bottle"), needed) if rule.points == "bottled" else {}
        yield Point(_label(point), reading, bottle)


def _amounts(section: Section, needed: Sequence[str]) -> dict[str, float]:
    names = [*needed, *(gas for gas in GASES if gas in section and gas not in needed)]
    return {name: section.number(name, *_POSSIBLE[name]) for name in names}


def read_samples(path: Path, columns: Sequence[str]) -> Iterator[Sample]:
    """A row with an empty cell is passed over where the rules interpolate. An enclosure has only its few readings."""
    before_s = None
    for line in Table(path, {name: _COLUMNS[name] for name in columns}, required=columns):
        cells = {name: line.measurement(name, *_POSSIBLE[name]) for name in columns}
        sample = {name: value for name, value in cells.items() if value is not None}
        if "t_s" not in sample:
            raise line.error("t_s", _("the time is empty."))
        if before_s is not None and sample["t_s"] < before_s:
            raise line.error("t_s", _("the time goes backwards."))
        if "hc_ppmc" in cells and (empty := [name for name in cells if name not in sample]):
            raise line.error(empty[0], _("this value is missing."))
        before_s = sample["t_s"]
        if len(sample) == len(columns):
            yield sample
