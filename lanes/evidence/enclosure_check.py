"""The evidence of a check under HJ/T 26.3: one of annex A, or a test of clause 9."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from lanes.evidence.document import Section
from lanes.methods.checks import enclosure, production
from lanes.methods.checks.catalogue import ALL_CHECKS, gather
from lanes.methods.checks.curve import true_ppmc
from lanes.methods.checks.declaration import Figure, Part, Tick
from lanes.methods.checks.findings import Finding, Sample
from lanes.methods.machine import Result
from lanes.words import gettext as _

POSSIBLE = {"hc_ppmc": (-100, 100_000), "air_k": (230, 350), "pressure_kpa": (50, 120)}

SampleSource = Callable[[Sequence[str]], Iterable[Sample]]

_RULES = {**enclosure.RULES, **production.RULES}
_NUMBERS = {
    enclosure.BACKGROUND: {"enclosure_m3": (1.0, 1000)},
    enclosure.PROPANE: {"enclosure_m3": (1.0, 1000), "propane_g": (0.1, 100)},
    enclosure.RESPONSE: {"full_scale_ppmc": (1.0, 100_000)},
    enclosure.CURVE: {"full_scale_ppmc": (1.0, 100_000)},
}


def entered_values(document: Section, part: Part) -> dict[str, float]:
    def read(entered: Section, value: Tick | Figure) -> float:
        if isinstance(value, Tick):
            return entered.needed_flag(value.name)
        low, high = value.possible
        return (
            entered.whole_number(value.name, int(low), int(high))
            if value.is_whole
            else entered.number(value.name, low, high)
        )

    return {value.name: read(document.section("values"), value) for value in part.values}


def parse_curve(document: Section) -> list[float]:
    coefficients = document.numbers("fid_curve", -1e9, 1e9, most=5)
    if None in coefficients or len(coefficients) == 1:
        raise document.error("fid_curve", _("this must list 2 to 5 coefficients, the constant first."))
    return [coefficient or 0.0 for coefficient in coefficients]


def judge_enclosure_part(document: Section, source: SampleSource) -> Result:
    checks = ALL_CHECKS[enclosure.RULES_NAME]
    name = document.choice("check", checks)
    part, trace, bottles = checks[name].parts[0], [], []
    numbers = entered_values(document, part)
    numbers |= {key: document.number(key, *possible) for key, possible in _NUMBERS.get(name, {}).items()}
    if name in (enclosure.BACKGROUND, enclosure.PROPANE):
        curve = parse_curve(document)
        trace = [{**row, "hc_ppmc": true_ppmc(curve, row["hc_ppmc"])} for row in source(enclosure.COLUMNS)]
    elif name in (enclosure.RESPONSE, enclosure.CURVE):
        bottles = [_bottle(point) for point in document.sections("points")]
    gathered = enclosure.Gathered(numbers, trace, bottles)

    def findings() -> Iterator[Finding]:
        yield from (value.judge(numbers[value.name]) for value in part.values)
        yield from _RULES[name](gathered) if name in _RULES else ()

    result = gather(name, enclosure.RULES_NAME, findings())
    grams = {finding["item"]: round(finding["value"], 3) for finding in result["findings"] if trace}
    return result | grams | gathered.figures


def _bottle(point: Section) -> enclosure.Bottle:
    bottle_ppmc, reading_ppmc = point.number("bottle_ppmc", 0, 100_000), point.number("reading_ppmc", -1e5, 1e5)
    return enclosure.Bottle(str(point.values.get("label") or "")[:40], bottle_ppmc, reading_ppmc)
