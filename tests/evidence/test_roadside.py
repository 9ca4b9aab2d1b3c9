"""The roadside rules at their edges, and a file as people save it."""

import csv
import json
import random
import shutil
from datetime import UTC, datetime
from pathlib import Path

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from lanes.evidence.errors import EvidenceError
from lanes.evidence.folder import judge_folder
from lanes.evidence.roadside import pass_from
from lanes.evidence.traffic.reader import TrafficFile
from lanes.methods.roadside.passes import crowded
from lanes.methods.roadside.rules import DB11_318_2022
from tests.traces import CASES

YEAR = CASES.parent / "roadside" / "a-year-of-traffic"
with (YEAR / "trace.csv").open(encoding="utf-8") as file:
    TRAFFIC = list(csv.DictReader(file))


def dirty(time="2026-03-02 10:00:00", **changes):
    return TRAFFIC[0] | {"time": time, "calibrated_at": f"{time[:10]} 09:00:00", "inspected_on": ""} | changes


@pytest.fixture
def judge(tmp_path):
    def judged(rows, header=None, encoding="utf-8", **site):
        setup = {"method": "roadside", "rules": "DB11/318-2022", "site": {"slope_deg": 1.5, "time_zone": "PRC"} | site}
        (tmp_path / "setup.json").write_text(json.dumps(setup))
        with (tmp_path / "trace.csv").open("w", encoding=encoding, newline="") as file:
            csv.writer(file).writerows([header or rows[0], *(row.values() for row in rows)])
        return judge_folder(tmp_path)

    return judged


@pytest.mark.parametrize("seed", range(3))
def test_the_order_of_arrival_changes_nothing(judge, seed):
    failed = judge(random.Random(seed).sample(TRAFFIC, len(TRAFFIC)))["failed_vehicles"]
    assert failed == judge_folder(YEAR)["failed_vehicles"] != []


@pytest.mark.parametrize(
    ("first", "second", "fails"),
    [
        ("2027-08-31 10:00:00", dirty("2028-02-29 10:59:00"), True),
        ("2027-08-31 10:00:00", dirty("2028-03-01 10:00:00"), False),
        ("2026-03-02 10:00:00", dirty("2026-03-02 10:00:59.999"), False),
        ("2026-03-02 10:00:00", dirty("2026-03-02 10:01:00"), True),
        ("2026-03-02 10:00:00", dirty("2026-04-01 10:00:00", inspected_on="2026-03-02"), True),
        ("2026-03-02 10:00:00", dirty("2026-04-01 10:00:00", inspected_on="2026-03-03"), False),
        ("2026-03-02 10:00:00", dirty("2026-04-01 10:00:00", plate="京ｃ·O0009", plate_colour="蓝色"), True),
    ],
)
def test_when_two_exceedances_pair(judge, first, second, fails):
    assert bool(judge([dirty(first), second])["failed_vehicles"]) == fails


@pytest.mark.parametrize("plate", ["未识别", "京C0?009", "unknown", "NaN", "NOT READ", "0000000"])
def test_an_unread_plate_is_no_vehicle(judge, plate):
    assert judge([dirty(plate=plate), dirty("2026-03-03 10:00:00", plate=plate)])["failed_vehicles"] == []


@pytest.mark.parametrize(
    ("changes", "site", "outcome"),
    [
        ({"calibrated_at": "2026-03-02 10:00:01"}, {}, "calibration"),
        ({}, {"calibration_lasts_min": 60}, "calibration"),
        ({"wind_ms": ""}, {}, "weather"),
        ({"accel_ms2": ""}, {}, "vsp"),
        ({"no_ppm": "-20", "hc_ppm": "800"}, {"hc_to_hexane": 0.5}, "within"),
        ({"no_ppm": "-20", "hc_ppm": "802"}, {"hc_to_hexane": 0.5}, "over"),
    ],
)
def test_one_pass(judge, changes, site, outcome):
    (result,) = judge([dirty(**changes)], **site)["passes"]
    assert result.get("reason", result["verdict"]) == outcome


@pytest.mark.parametrize(
    "time",
    [
        "2026-03-13T02:00:00.5Z",
        "2026-03-12 22:30:00,5-03:30",
        "2026/3/13 10:00:00.5",
        "2026年3月13日 上午10:00:00.5",
        "3/13/2026 10:00:00.5 AM",
        "20260313100000.5",
        "2026-03-13 11:00:00:500+09",
    ],
)
def test_a_time_in_any_usual_spelling_is_the_same_moment(judge, time):
    passes = judge([dirty("2026-03-13 10:00:00"), dirty("2026-03-13 10:00:00") | {"time": time, "lane": "01"}])[
        "passes"
    ]
    assert [each["reason"] for each in passes] == ["headway", "headway"]


def test_a_chinese_file_reads_like_the_clean_one(judge):
    header = "JCSJ,车道,HPHM,车牌颜色,RLZL,车速（km/h）,加速度(m/s²),CO(%),CO2(%),"
    header += "HC(ppm),NO(ppm),风速(m/s),温度(℃),湿度(%),天气,标定时间"
    words = {"blue": "蓝", "petrol": "汽油", "diesel": "柴油", "clear": "晴", "rain": "雨"}
    rows = [{name: words.get(cell, cell) for name, cell in row.items()} for row in TRAFFIC]
    assert judge(rows, header.split(","), "gb18030") == judge_folder(YEAR)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"time": "2026-03-02 10:00"}, "column time: .* has no seconds"),
        ({"time": "2026-03-02 25:00:00"}, "is not a time"),
        ({"time": "3/2/2026 10:00:00"}, "could be two dates"),
        ({"fuel": "disel"}, "column fuel: “disel” is not one of"),
        ({"co_pct": "3500"}, "column co_pct: .* Check the unit"),
    ],
)
def test_what_is_doubtful_is_refused_with_its_row_and_column(judge, changes, said):
    with pytest.raises(EvidenceError, match=f"row 3, .*{said}"):
        judge([dirty(), dirty() | changes])


def test_an_xls_with_a_sheet_for_each_month_reads_like_the_clean_file(tmp_path):
    clean = YEAR.with_name("twice-over")
    shutil.copy(clean / "setup.json", tmp_path)
    shutil.copy(Path(__file__).with_name("files") / "twice-over.xls", tmp_path / "trace.xls")
    assert judge_folder(tmp_path) == judge_folder(clean)
    assert [row.entry.humidity_pct for row in TrafficFile(tmp_path / "trace.xls", UTC, {})] == [
        50,
        50,
    ]  # 0.5, shown as 50%


def test_an_xlsx_with_real_dates_and_platform_codes_reads_like_the_clean_file(judge, tmp_path):
    codes = {"time": "JCSJ", "lane": "CDXH", "plate": "HPHM", "speed_kmh": "CLSD (km/h)", "no_ppm": "NOJG（10⁻⁶）"}
    expected = judge(TRAFFIC)
    (tmp_path / "trace.csv").unlink()
    with xlsxwriter.Workbook(
        tmp_path / "trace.xlsx", {"strings_to_numbers": True, "default_date_format": "m/d/yy h:mm"}
    ) as book:
        (sheet := book.add_worksheet()).write_row(2, 1, [codes.get(name, name) for name in TRAFFIC[0]])
        for number, row in enumerate(TRAFFIC, start=4):
            sheet.write_row(number, 1, (row | {"time": datetime.fromisoformat(row["time"])}).values())
    assert judge_folder(tmp_path) == expected


@given(st.lists(st.tuples(st.sampled_from("12"), st.integers(0, 12), st.sampled_from("AB")), max_size=8))
def test_a_pass_is_crowded_by_any_other_vehicle_within_a_second_in_its_lane(seen):
    passes = [pass_from([f"2026-03-02 10:00:{step * 0.5:06.3f}", lane, plate]) for lane, step, plate in seen]
    assert crowded(passes, DB11_318_2022) == {
        place
        for place, one in enumerate(seen)
        if any(other != one and other[0] == one[0] and abs(other[1] - one[1]) < 2 for other in seen)
    }


def test_percent_formats_merged_cells_and_hidden_sheets_read_as_they_show(judge, tmp_path):
    rows = [
        dirty(f"2026-03-02 10:{minute}:00", co_pct=3.5, co2_pct=12, humidity_pct=wet)
        for minute, wet in ((10, 50), (20, 50), (30, 95))
    ]
    expected = judge(rows)
    (tmp_path / "trace.csv").unlink()
    with xlsxwriter.Workbook(tmp_path / "trace.xlsx") as book:
        sheet, hidden, names = book.add_worksheet("Day"), book.add_worksheet("Old"), list(rows[0])
        for each in (sheet, hidden):
            for number, cells in enumerate([names, *(row.values() for row in rows)], start=2):
                each.write_row(number, 12, cells)
        hidden.hide()
        for name, shown_as, scale in (("co_pct", "0.00%", 100), ("humidity_pct", "0.0%", 100), ("co2_pct", '0"%"', 1)):
            values = [row[name] / scale for row in rows]
            sheet.write_column(3, 12 + names.index(name), values, book.add_format({"num_format": shown_as}))
        sheet.merge_range(3, at := 12 + names.index("calibrated_at"), 5, at, rows[0]["calibrated_at"])
    assert judge_folder(tmp_path) == expected
    assert TrafficFile(tmp_path / "trace.xlsx", UTC, {}).sheets_left_out == ["Old"]


def test_two_files_that_were_joined_are_read_only_if_their_columns_agree(judge):
    header = {name: name for name in dirty()}
    assert len(judge([dirty(), header, dirty("2026-03-03 10:00:00")])["failed_vehicles"]) == 1
    with pytest.raises(EvidenceError, match=r"row 4.*header in row 3 has other columns"):
        judge([dirty(), header | {"hc_ppm": "no_ppm", "no_ppm": "hc_ppm"}, dirty("2026-03-03 10:00:00")])


def test_a_row_that_begins_with_a_hash_is_still_a_row(judge):
    assert len(judge([{"序号": "#1"} | dirty(lane="#1", hc_ppm="/"), {"序号": "# a remark"}])["passes"]) == 1


def test_a_column_that_could_be_read_two_ways_is_asked_about(judge):
    days = [dirty(f"2026-03-0{day} 10:00:00", no_ppm=1500 + day) for day in (2, 3)]
    with pytest.raises(EvidenceError, match="may only number the rows"):
        judge(days, [name.replace("no_ppm", "NO") for name in days[0]])
    with pytest.raises(EvidenceError, match="What unit is “CDPD” in"):
        judge([dirty(CDPD=-2)])
    assert judge([dirty(CDPD=1.5)]) == judge([dirty()])
