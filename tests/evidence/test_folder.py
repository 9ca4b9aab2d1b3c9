import json
import shutil

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from lanes.evidence.errors import EvidenceError
from lanes.evidence.folder import judge_folder
from lanes.evidence.text import MAX_FILE_BYTES
from tests.traces import CASES

CASE = CASES / "fast-pass"
TRACE = (CASE / "trace.csv").read_text()
SETUP = json.loads((CASE / "setup.json").read_text())


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(CASE, tmp_path / "evidence")


def with_cell(row, column, text):
    lines = [line.split(",") for line in TRACE.splitlines()]
    lines[row - 1][lines[0].index(column)] = text
    return "\n".join(map(",".join, lines))


def refusal(folder):
    with pytest.raises(EvidenceError) as caught:
        judge_folder(folder)
    return str(caught.value)


SAVED_AS = {
    "utf-8 with a mark": TRACE.encode("utf-8-sig"),
    "utf-16 with tabs": TRACE.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": TRACE.encode("utf-16-be"),
    "gbk with a title": ("稳态工况过程数据\n\n" + TRACE).encode("gbk"),
    "windows line ends": TRACE.replace("\n", "\r\n").encode(),
    "old mac line ends": TRACE.replace("\n", "\r").encode(),
    "semicolons and decimal commas": TRACE.replace(",", ";").replace(".", ",").encode(),
    "spaces and blank rows": TRACE.replace(",", " , ").replace("\n", "\n,,,\n\n").encode(),
    "every cell quoted": "\n".join('"' + line.replace(",", '","') + '"' for line in TRACE.splitlines()).encode(),
    "headers with units": TRACE.replace("speed_kmh", "Speed (km/h)").replace("co_pct", "CO (%)").encode(),
    "a row of units": TRACE.replace("\n", "\ns,km/h,kW,r/min,ppm,%,ppm,%,%,,,\n", 1).encode(),
    "a unit in a cell": with_cell(2, "speed_kmh", "0.0 km/h").encode(),
    "full-width digits": TRACE.replace("25.", "２５．").encode(),
    "a thousands separator": with_cell(20, "rpm", '"{:,}"'.format(int(TRACE.split("\n")[19].split(",")[3]))).encode(),
    "an unknown column": "\n".join(f"note,{line}" for line in TRACE.splitlines()).encode(),
    "junk after the end of the test": (TRACE + "total,,,abc\n").encode(),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_trace_as_people_save_it_reads_like_a_clean_one(folder, form):
    (folder / "trace.csv").write_bytes(SAVED_AS[form])
    assert judge_folder(folder) == judge_folder(CASE)


@pytest.mark.parametrize(
    "vehicle",
    [
        {"registered": "2006/3/15"},
        {"registered": "2006年3月15日"},
        {"registered": "15.03.2006"},
        {"registered": "15 Mar 2006"},
        {"fuel": " Petrol"},
        {"kerb_mass_kg": "1300"},
    ],
)
def test_a_setup_as_people_type_it_reads_like_a_clean_one(folder, vehicle):
    text = json.dumps(SETUP | {"vehicle": SETUP["vehicle"] | vehicle}, ensure_ascii=False)
    (folder / "setup.json").write_bytes(text.encode("utf-16"))
    assert judge_folder(folder) == judge_folder(CASE)


@pytest.mark.parametrize(
    ("column", "text", "cause"),
    [
        ("hc_ppm", "abc", "not a number"),
        ("speed_kmh", "15.5 mph", "not a number"),
        ("hc_ppm", "nan", "not a number"),
        ("speed_kmh", "1e999", "outside the possible range"),
        ("co_pct", "2500", "Check the unit"),
        ("t_s", "7.5", "not a whole number"),
        ("t_s", "", "empty"),
        ("brake", "maybe", "neither 0 nor 1"),
    ],
)
def test_a_bad_cell_is_named_by_file_row_and_column(folder, column, text, cause):
    (folder / "trace.csv").write_text(with_cell(9, column, text))
    message = refusal(folder)
    assert f"trace.csv, row 9, column {column}:" in message
    assert cause in message


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no header"),
        (TRACE.replace("co2_pct", "other").encode(), "column co2_pct: missing"),
        (TRACE.replace("o2_pct,brake", "rpm,brake").encode(), "twice"),
        (with_cell(9, "co_pct", "0,24").encode(), "row 9, column 13: the row has more cells"),
        (TRACE[:300].rpartition("\n")[0].encode() + b"\n5,19.0,9", "the row ends before"),
        (b"PK\x03\x04rest", "workbook"),
        (b"0" * (MAX_FILE_BYTES + 1), "limit of 16 MiB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unreadable_trace_says_why(folder, content, cause):
    (folder / "trace.csv").write_bytes(content)
    assert cause in refusal(folder)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"vehicle": SETUP["vehicle"] | {"registered": "01/02/2006"}}, "vehicle.registered: “01/02/2006” could be two"),
        ({"vehicle": SETUP["vehicle"] | {"kerb_mass_kg": "1,300"}}, "could mean 1.3 or 1300"),
        ({"vehicle": SETUP["vehicle"] | {"seats": True}}, "vehicle.seats"),
        ({"vehicle": []}, "must be an object"),
        ({"ambient": SETUP["ambient"] | {"pressure_kpa": 1013}}, "ambient.pressure_kpa: 1013 is outside"),
        ({"ambient": {"temperature_c": 35, "humidity_pct": 100, "pressure_kpa": 55}}, "no value in such air"),
        ({"ambient": None}, "ambient.temperature_c: this value is missing"),
        ({"lane": {"roller_mm": 420}}, "tyre-loss coefficients"),
        ({"rules": "DB99"}, "not one of: DB44/592-2009"),
        ({"rules_version": 2}, "rules_version"),
        ({"runs": ["../elsewhere", "lpg"]}, "two sub-folders"),
    ],
)
def test_a_bad_setup_is_named_by_file_and_key(folder, changes, cause):
    (folder / "setup.json").write_text(json.dumps(SETUP | changes))
    message = refusal(folder)
    assert "setup.json, key " in message
    assert cause in message


def test_broken_json_is_named_by_row_and_column(folder):
    (folder / "setup.json").write_text('{\n "method": asm}')
    assert "setup.json, row 2, column 12" in refusal(folder)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=300)
@given(name=st.sampled_from(["trace.csv", "setup.json"]), at=st.integers(0, 400), junk=st.binary(max_size=6))
def test_a_damaged_file_is_judged_or_refused_by_name(folder, name, at, junk):
    shutil.copytree(CASE, folder, dirs_exist_ok=True)
    content = (CASE / name).read_bytes()
    (folder / name).write_bytes(content[:at] + junk + content[at + 1 :])
    try:
        outcome = judge_folder(folder)["method"]
    except EvidenceError as error:
        outcome = str(error)
    assert outcome == "asm" or name in outcome
