"""The OBD findings in setup.json."""

from lanes.evidence.document import Section
from lanes.evidence.setup import parse_car
from lanes.methods.cars import Car
from lanes.methods.machine import Result
from lanes.methods.obd import ObdFindings, is_judged, judge_obd
from lanes.methods.rules import ObdRules


def must_have_obd(document: Section, rules: ObdRules) -> bool:
    vehicle = document.section("vehicle")
    if not rules.judged_from_build_date:
        return False
    return is_judged(rules, is_heavy=Car(**parse_car(vehicle)).is_heavy, built=vehicle.day("built"))


def judge_obd_section(document: Section, rules: ObdRules) -> Result:
    section = document.section("obd")
    codes = section.texts("codes")
    findings = ObdFindings(
        communicates=section.needed_flag("communicates"),
        lamp_lit=section.needed_flag("lamp_lit"),
        lamp_commanded=section.flag("lamp_commanded"),
        code_count=section.whole_number("code_count", 0, 10_000) if "code_count" in section else len(codes),
        codes=codes,
        incomplete_monitors=section.texts("incomplete_monitors"),
        by_hand=section.flag("by_hand"),
    )
    return judge_obd(rules, findings, must_work=must_have_obd(document, rules))
