import base64
import os

import pytest
import zxingcpp
from django import forms
from django.core.management import CommandError
from django.urls import reverse

from lanes.inspections.documents import path_of, request_report
from lanes.inspections.jobs import run_task
from lanes.inspections.models import Task, outstanding_tasks
from lanes.inspections.sweep import sweep
from lanes.ledger import keys
from lanes.station.models import Station
from lanes.vehicles.car_form import CarForm
from reports import pdf
from tests.site.station import pages_of, text_of, words_on, work

A4_POINTS = pytest.approx((595.3, 841.9), abs=0.1)


@pytest.fixture
def printer(station, tmp_path, monkeypatch):
    """Stands in for CUPS's `lp`. It is down until the returned file exists, and then logs each job to it."""
    jobs, lp = tmp_path / "jobs", tmp_path / "bin" / "lp"
    lp.parent.mkdir()
    lp.write_text(
        f'#!/bin/sh\n[ -e {jobs} ] || {{ echo "lp: not accepting jobs" >&2; exit 1; }}\necho "$@" >> {jobs}\n'
    )
    lp.chmod(0o755)
    monkeypatch.setenv("PATH", f"{lp.parent}:{os.environ['PATH']}")
    Station.objects.update(printer="office")
    return jobs


def test_form_ab_is_one_a4_page_whose_qr_code_can_be_checked(floor):
    inspection = floor.inspect("dirty")
    work()

    (page,) = pages_of(inspection)
    assert page.get_size() == A4_POINTS
    measured = inspection.sealed.data["result"]["modes"]["ASM5025"]["result"]
    expected = [
        "稳态工况法排气污染物测试报告",
        inspection.vin,
        f"{measured['hc_ppm']}115",
        "未通过",
        "模拟数据",
        "Driver",
    ]
    assert [text for text in expected if text not in words_on(page)] == []

    (code,) = zxingcpp.read_barcodes(page.render(scale=3).to_pil())
    statement, _bar, signature = code.text.rpartition("|")
    assert statement.split("|")[1:] == [inspection.number, "fail", inspection.sealed.digest]
    keys.public_key().verify(base64.b64decode(signature), statement.encode())


@pytest.mark.parametrize("language", ["zh-hans", "en"])
def test_the_longest_names_and_two_fuels_still_fit_one_page_with_the_trace_on_a_second(floor, language):
    text_fields = {name: field for name, field in CarForm.base_fields.items() if isinstance(field, forms.CharField)}
    longest = {name: "鑫" * (field.max_length or 0) for name, field in text_fields.items() if "vin" not in name}
    longest["idle_reason"] = ""
    names = ("equipment_certificate", "equipment_name", "equipment_model", "equipment_maker")
    Station.objects.update(
        name="鑫" * 60, report_language=language, report_trace=True, **dict.fromkeys(names, "鑫" * 40)
    )
    inspection = floor.inspect(**longest | {"plate": "粤BF12345", "fuel": "petrol_cng"})
    work()

    form, trace = pages_of(inspection)
    assert ("Approver" if language == "en" else "批准人签名") in words_on(form)
    assert words_on(trace).count("ASM5025") == 2


def test_without_a_chinese_font_no_report_is_issued_and_the_manager_is_told(floor, manager, monkeypatch):
    inspection = floor.stopped()
    pdf._fonts.cache_clear()
    monkeypatch.setattr(pdf, "has_chinese_font", lambda: False)
    with pytest.raises(CommandError):
        work()
    assert not inspection.later_records("document").exists()
    assert "fonts-noto-cjk" in text_of(manager.get(reverse("today")))


def test_a_printer_that_is_down_loses_nothing(floor, manager, printer):
    inspection = floor.inspect()
    with pytest.raises(CommandError, match="not accepting jobs"):
        work()
    assert "not accepting jobs" in text_of(manager.get(reverse("today")))

    printer.touch()
    work()
    document = inspection.later_records("document").get()
    assert printer.read_text() == f"-d office -t {inspection.number} -o media=A4 -- {path_of(document)}\n"
    assert not outstanding_tasks().exists()


def test_a_reprint_sends_the_stored_file_once_however_often_it_is_tapped(floor, manager, printer):
    printer.touch()
    inspection = floor.inspect()
    work()
    document = inspection.later_records("document").get()
    for _ in range(2):
        manager.post(reverse("reprint", args=[inspection.number, document.sequence]))
    work()

    first, again = printer.read_text().splitlines()
    assert first == again
    assert inspection.later_records("document").count() == 1


def test_a_job_that_is_delivered_twice_issues_one_report(floor):
    inspection = floor.stopped()
    for _ in range(2):
        run_task(Task.objects.get().pk)
    assert inspection.later_records("document").count() == 1


def test_a_dead_queue_leaves_the_task_due(floor):
    floor.stopped()
    due_at = Task.objects.get().due_at
    assert not sweep()
    assert outstanding_tasks().get().due_at == due_at


def test_a_changed_pdf_is_not_handed_out(floor, manager):
    inspection = floor.stopped()
    request_report(inspection, then_print=False, language="en")
    work()
    chinese, english = inspection.later_records("document")
    path_of(chinese).write_bytes(path_of(english).read_bytes())

    response = manager.get(reverse("pdf", args=[inspection.number, chinese.sequence]))
    assert (response.status_code, "was changed" in text_of(response)) == (409, True)
