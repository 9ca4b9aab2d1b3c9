"""A damaged file is judged, or refused by name. Nothing else may happen."""

import json
import shutil
from contextlib import closing, suppress
from dataclasses import asdict
from datetime import UTC
from pathlib import Path

import pytest

from instruments.drivers.ak import FidSettings
from instruments.drivers.capture import Capture, CaptureError, outcome_of, read_capture, write_capture
from lanes.commands.judge import describe
from lanes.evidence import values
from lanes.evidence.errors import BadValueError, EvidenceError
from lanes.evidence.folder import judge_folder, result_line
from lanes.evidence.plates import normalise_plate
from lanes.evidence.traffic.headings import read_heading
from lanes.exchange.signing import as_issued
from lanes.vehicles.identity import is_plate, is_vin, normalise_vin
from tests import evaporative
from tests.fuzz import damage
from tests.instruments.hookup import Hookup

TESTS = Path(__file__).parents[1]
CASES = (
    *("asm/fast-pass", "asm/lpg", "motorcycle/early-pass", "motorcycle/moped", "roadside/inspected-in-between"),
    *(f"check/{name}" for name in ("coast-down-40", "five-point", "parasitic-loss-doubled", "propane")),
    "evaporative",
)
READERS = {
    "number": (lambda text: values.parse_number(text, -1e9, 1e9, ""), ("1,234.5", "-0.25e3", "1 234,5")),
    "date": (values.parse_date, ("2026-03-02", "2026年3月2日", "13/03/2026", "2 March 2026", "20260302")),
    "moment": (
        lambda text: values.parse_moment(text, UTC),
        ("2026-03-02T10:00:00.250+08:00", "2026/3/2 下午 1:05:09", "20260302100000", "1772416800000"),
    ),
    "heading": (read_heading, ("CO (%)", "车速(km/h)", "no_ppm")),
    "plate": (lambda text: is_plate(normalise_plate(text)), ("粤A·12345", "京 AD12345")),
    "vin": (lambda text: is_vin(normalise_vin(text)), ("1M8GDM9AXKP042788",)),
    "code": (as_issued, ("0123-4567-89AB-CDEF",)),
}


def damaged(path, chance):
    content = path.read_bytes()
    if chance.random() < 0.25:
        return damage.in_bytes(content, chance)
    if path.suffix == ".json":
        return json.dumps(damage.in_json(json.loads(content), chance)).encode()
    return damage.in_text(content.decode(), chance).encode()


@pytest.mark.parametrize("case", CASES)
def test_an_evidence_folder(tmp_path, case):
    if case == "evaporative":
        evaporative.write(tmp_path)
    else:
        shutil.copytree(TESTS / "cases" / case, tmp_path, dirs_exist_ok=True)
    paths, refusals = sorted((*tmp_path.glob("setup.json"), *tmp_path.glob("trace.csv"))), []
    for chance in damage.rounds(100):
        content = (path := chance.choice(paths)).read_bytes()
        path.write_bytes(damaged(path, chance))
        try:
            result = judge_folder(tmp_path)
            assert result_line(result)
            assert describe(tmp_path, result)
        except EvidenceError as error:
            refusals.append(str(error))
        path.write_bytes(content)
    assert refusals
    assert [each for each in refusals if str(tmp_path) not in each] == []


def test_a_workbook(tmp_path):
    shutil.copy(TESTS / "cases/roadside/twice-over/setup.json", tmp_path)
    content, outcomes = (TESTS / "evidence/files/twice-over.xls").read_bytes(), []
    for chance in damage.rounds(6):
        (tmp_path / "trace.xls").write_bytes(damage.in_bytes(content, chance))
        try:
            outcomes.append(judge_folder(tmp_path)["method"])
        except EvidenceError as error:
            outcomes.append(str(error))
    assert [each for each in outcomes if each != "roadside" and "trace.xls" not in each] == []


@pytest.mark.parametrize("model", ["mqw50a", "nhc03", "modbus", "elm327", "fid", "enclosure"])
def test_a_capture(model):
    with closing(Hookup(model)) as line:
        line.for_s(1)
    options = {"fid": asdict(FidSettings())}.get(model, line.options)
    heading, _end, lines = write_capture(Capture(model, list(line.driver.link.traffic), options)).partition("\n")
    name, _gap, about = heading.partition(" ")
    for chance in damage.rounds(60):
        other_about = json.dumps(damage.in_json(json.loads(about), chance))
        text = chance.choice((f"{name} {other_about}\n{lines}", f"{heading}\n{damage.in_text(lines, chance)}"))
        try:
            capture = read_capture(text)
        except CaptureError as error:
            number = error.line
        else:
            number = 1
            assert not capture.can_be_played or outcome_of(capture)["readings"] >= 0
        assert 1 <= number <= len(text.splitlines())


@pytest.mark.parametrize("name", READERS)
def test_a_typed_value(name):
    (read, samples), read_count = READERS[name], 0
    for chance in damage.rounds(300):
        text = chance.choice(samples)
        bytewise = damage.in_bytes(text.encode(), chance).decode(errors="replace")
        ways = (damage.in_text(text, chance), damage.in_digits(text, chance), bytewise)
        with suppress(BadValueError):
            read(values.tidy(chance.choice(ways)))
            read_count += 1
    assert read_count > 10
