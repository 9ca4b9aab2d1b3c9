"""Clauses on forms, pages and lock-outs, that no other test holds them to."""

import csv
import io
import zipfile
from unittest.mock import Mock
from xml.etree import ElementTree

import pytest
from django.urls import reverse
from django.utils import timezone
from django.utils.html import strip_tags

from lanes.evaporative.forms import OpeningForm, PreparationForm
from lanes.evaporative.samples import sample_test
from lanes.inspections.models import Inspection
from lanes.inspections.samples import STAND_IN, sample_vehicle
from lanes.quality.events import log_maintenance
from lanes.roadside.equipment import add_device
from lanes.roadside.models import Device, Site
from lanes.roadside.times import site_time
from lanes.runner.cues import Step
from lanes.vehicles.models import CheckIn
from reports import pdf
from tests.site.roadside.road import Sender, clean, dirty, send
from tests.site.station import answer, as_typed, post, text_of


@pytest.mark.parametrize(("fuel", "tested_on"), [("lpg", "lpg"), ("petrol_cng", "petrol")])
def test_a_motorcycle_that_runs_on_gas_is_tested(motorcycle_lane, floor, inspector, fuel, tested_on):
    inspector.post(reverse("check_in"), as_typed("motorcycle", fuel=fuel, confirmed=""))
    floor.ready()
    post(inspector, "begin", CheckIn.objects.get().pk)
    floor.until(Step.DONE)
    result = Inspection.objects.get().sealed.data["result"]
    assert (result["fuel"], result["verdict"]) == (tested_on, "pass")


def test_a_motorcycle_waits_for_every_item_of_its_checklist(motorcycle_lane, floor, inspector):
    floor.ready()
    floor.host.begin(sample_vehicle("clean", test="motorcycle"), inspector.user.as_signatory())
    floor.until(Step.CHECKLIST)
    items = ("area_clear", "wheel_clamped", "tyre_dry", "functions_off", "engine_warm")
    ready = dict.fromkeys(items, "on") | {"driver": "The rider"}
    for item in items:
        assert "Confirm this first" in answer(inspector, "checklist", **ready | {item: ""})
    answer(inspector, "checklist", **ready)
    floor.until(Step.START)
    assert "Push it 400 mm into the tailpipe" in text_of(inspector.get(reverse("panel")))


FORM_AB = (
    "检测机构名称 检测日期 检测操作员 检测驾驶员 报告单编号 车牌号码 车辆识别码 车辆型号 生产企业 基准质量 "
    "最大总质量 单车轴重 底盘型号 驱动方式 驱动轮胎气压 变速器型式 档位数 发动机型号 汽缸数 发动机排量 燃料方式 "
    "催化转化器情况 累计行驶里程 燃油规格 车辆登记日期 车主姓名 车主联系方式 设备认证编码 设备名称 制造厂 "
    "底盘测功机 废气分析仪 温度 大气压力 相对湿度 ASM5025 ASM2540 测量结果 排放限值 结果判定 λ 检测员签名 "
    "审核员签名 批准人签名"
)
FORM_CA = (
    "报告 检测日期 号牌号码 车架号 车辆类别 厂牌型号 最大总质量 发动机号/排量/冲程数 登记日期 里程表读数 供油方式 "
    "姓名/单位 联系地址 温度 大气压 相对湿度 BM25 BM40 限值 判定 发动机转速 净化装置 检测员编号 测试设备编号 "
    "检测员签名 审核员 批准人签名"
)


@pytest.mark.parametrize(("test", "labels"), [("asm", FORM_AB), ("motorcycle", FORM_CA)], ids=["AB", "CA"])
def test_the_printed_form_has_every_item_of_its_annex(floor, request, monkeypatch, test, labels):
    if test == "motorcycle":
        request.getfixturevalue("motorcycle_lane")
    monkeypatch.setattr(pdf, "_lay_out", lay_out := Mock(return_value=Mock(pages=[], write_pdf=bytes)))
    pdf.render_report(floor.inspect(test=test).sealed.data, None, {}, language="zh-hans", with_trace=False)
    printed = "".join(strip_tags(lay_out.call_args.args[0]).split())
    assert [label for label in labels.split() if label not in printed] == []


def test_the_status_page_has_the_day_of_the_last_calibration(calendar, motorcycle_lane, bottles, floor, inspector):
    run = floor.check("zero_span", inspector)
    link = f'{reverse("check_run", args=[run.number])}">{timezone.localdate():%Y-%m-%d} 08:00'
    assert link in text_of(inspector.get(reverse("status")))


def test_a_repaired_analyser_on_a_motorcycle_lane_needs_all_its_checks(motorcycle_lane, floor):
    floor.ready()
    log_maintenance("analyser", "Slow NO", "NO cell", STAND_IN, is_repair=True)
    due = [(each.code, each.check) for each in floor.host.lock_outs()]
    assert due == [("repaired", check) for check in ("leak", "calibration", "five_point")]


@pytest.fixture
def sender(station, calendar):
    site = Site(name="North ramp", longitude=116.4, latitude=39.9, slope_deg=1.5)
    return Sender(add_device(Device(code="R1", maker="Maker", model="RS-1", serial="0001"), site, None))


def test_the_line_of_a_pass_has_every_item_of_annex_e(sender, signed_in, calendar):
    manager, media = signed_in("manager"), {"pictures": ["a" * 64], "video": "b" * 64}
    send(manager, "shift", "R1")
    calendar.wait(minutes=5)
    sender.passes(dirty(str(site_time()), **media))
    calendar.wait(minutes=5)
    send(manager, "shift", "R1", end="")

    exported = manager.get(reverse("roadside_export", args=["csv"])).content.decode("utf-8-sig")
    (line,), day = csv.DictReader(io.StringIO(exported)), timezone.localdate()
    expected = {
        **{"Site": "North ramp", "Longitude": "116.4", "Latitude": "39.9", "Slope (°)": "1.5"},
        **{"Operator": manager.user.name, "Manufacturer": "Maker", "System model": "RS-1", "System number": "0001"},
        **{"Shift began": f"{day} 08:00:00", "Shift ended": f"{day} 08:10:00", "Serial number": "R1-00000001"},
        **{"Wind speed (m/s)": "2.0", "Relative humidity (%)": "50.0", "Temperature (°C)": "18.0"},
        **{"CO (%)": "0.11", "HC (ppm)": "27.0", "NO (ppm)": "1900.0", "Verdict": "Over limit"},
        **{"Speed (km/h)": "42.0", "Acceleration (m/s²)": "0.25", "Plate": "京A00001", "Plate colour": "Blue"},
        **{"TP1": "a" * 64, "Video": "b" * 64},
    }
    assert {heading: line[heading] for heading in expected} == expected


def test_each_verdict_has_its_own_colour_in_the_workbook(sender, signed_in):
    sender.passes(clean(), dirty("2026-03-03 10:00:00"), clean("2026-03-04 10:00:00", weather="rain"))
    exported = signed_in("manager").get(reverse("roadside_export", args=["xlsx"])).content
    with zipfile.ZipFile(io.BytesIO(exported)) as book:
        sheet, styles = (
            ElementTree.fromstring(book.read(f"xl/{name}.xml")) for name in ("worksheets/sheet1", "styles")
        )

    def fill_of(words):
        cell = next(cell for cell in sheet.iterfind(".//{*}c") if cell.findtext(".//{*}t") == words)
        style = styles.find("{*}cellXfs")[int(cell.get("s", 0))]
        colour = styles.find("{*}fills")[int(style.get("fillId"))].find(".//{*}fgColor")
        return None if colour is None else colour.get("rgb")

    assert [fill_of(words) for words in ("Within", "Over limit", "Invalid")] == ["FFC6EFCE", "FFFFC7CE", None]


@pytest.mark.parametrize(
    ("field", "on_the_edge", "past_it"), [("gross_mass_kg", 3500, 3501), ("odometer_km", 3000, 2999)]
)
def test_an_evaporative_test_takes_only_a_light_vehicle_that_is_run_in(field, on_the_edge, past_it):
    usual = OpeningForm(None, sample_test("clean"), is_simulation=False).initial
    forms = (OpeningForm(usual | {field: value}, None, is_simulation=False) for value in (on_the_edge, past_it))
    assert [list(form.errors) for form in forms] == [[], [field]]


def test_an_evaporative_test_waits_for_every_item_of_its_preparation():
    ticks = dict.fromkeys(("is_sound", "is_reference_fuel", "exhaust_is_tight", "has_sensors"), "on")

    def refused(**changes):
        return list(PreparationForm(ticks | {"purge": "air", "area_c": "20"} | changes, [50], {}).errors)

    assert (refused(), refused(area_c="30.1")) == ([], ["area_c"])
    assert [refused(**{name: ""}) for name in ticks] == [[name] for name in ticks]


def test_the_enclosure_is_purged_then_sealed_and_logged_for_the_diurnal_phase(hall):
    enclosure = hall.rig.enclosure
    hall.carry_on(book := hall.soaking(), "diurnal_begun")
    hall.run(60)
    assert (hall.shed.cue.prompt, enclosure.mixing, enclosure.purging) == ("purging", True, True)

    hall.carry_on(book, "diurnal_started", minute=1)
    assert (enclosure.mixing, enclosure.purging, enclosure.is_sealed) == (True, False, True)
    assert [each["when"] for each in book.calibrations] == ["before"]
    lead_in, first = book.rows_of("lead_in")[0], book.rows_of("diurnal")[0]
    assert (lead_in["fuel_k"] < 287, first["fuel_k"]) == (True, pytest.approx(289, abs=1))
    assert first["air_k"] == pytest.approx((first["air_1_k"] + first["air_2_k"]) / 2, abs=0.01)
    assert first["air_1_k"] != first["air_2_k"]
