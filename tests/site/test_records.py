import csv
import io

import pytest
from django.db import IntegrityError, connection, transaction
from django.urls import reverse
from django.utils import timezone
from python_calamine import CalamineWorkbook

from lanes.inspections.views import records
from lanes.ledger.models import Record
from tests.site.station import pages_of, text_of, words_on, work

HOSTILE = '=cmd|"<img src=x onerror=alert(1)>"!A1'


def found(client, **query):
    return [inspection.plate for inspection in client.get(reverse("records"), query).context["page"]]


def exported(client, extension, **query):
    content = client.get(reverse("export", args=[extension]), query).content
    if extension == "csv":
        return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_records_are_found_by_plate_vin_number_date_and_verdict(floor, manager):
    passed, void = floor.inspect(), floor.stopped(plate="京B88888", vin="1M8GDM9AXKP042788")
    today = timezone.localdate()

    assert found(manager) == [void.plate, passed.plate]
    assert (
        found(manager, q="京b·８８８８８")
        == found(manager, q="kp0427")
        == found(manager, q=void.number.lower())
        == found(manager, q="京b")
        == [void.plate]
    )
    assert found(manager, verdict="pass") == found(manager, awaiting="review") == [passed.plate]
    assert len(found(manager, since=today, until=today)) == 2
    assert found(manager, until="2020-01-01") == found(manager, q="%") == found(manager, q="' OR 1=1 --") == []
    assert found(manager, q='888" OR "SIM') == found(manager, q="888*") == []
    assert "is not a date" in text_of(manager.get(reverse("records"), {"since": "soon"}))


def test_a_record_shows_its_trace_with_the_deciding_window(floor, manager):
    inspection = floor.inspect("dirty")
    window = inspection.sealed.data["result"]["modes"]["ASM5025"]["window"]

    page = text_of(manager.get(reverse("record", args=[inspection.number])))
    assert f'data-seconds="{window["first_s"]}-{window["last_s"]}"' in page
    assert "over its limit of 115 ppm" in page


def test_the_export_holds_every_item_of_annex_ac(floor, manager):
    data = floor.inspect("marginal").sealed.data
    run, result = data["runs"][0], data["result"]
    raw = dict(zip(run["columns"], run["rows"][50], strict=True))

    lines = exported(manager, "csv")

    items = {int(heading[1:].partition(")")[0]) for heading in lines[0] if heading.startswith("(")}
    assert items == set(range(1, 34))
    assert [heading for heading, value in lines[50].items() if not value] == ["First test"]
    assert len(lines) == len(run["rows"]) == int(lines[0]["(24) Test time (s)"])
    assert float(lines[50]["(29) HC (ppm)"]) == raw["hc_ppm"]
    assert float(lines[50]["(28) Load (kg)"]) == pytest.approx(raw["force_n"] / 9.81, abs=0.2)
    assert int(lines[50]["(31) NO, corrected for humidity (ppm)"]) == pytest.approx(raw["no_ppm"] * 1.017, abs=1)
    assert int(lines[0]["(21) ASM2540 NO (ppm)"]) == result["modes"]["ASM2540"]["result"]["no_ppm"]
    sheets = exported(manager, "xlsx")
    assert (len(sheets["Tests"]), len(sheets["Seconds"])) == (2, len(lines) + 1)
    assert len(exported(manager, "csv", seconds=0)) == 1


def test_a_mode_that_was_not_run_is_empty_and_never_zero(floor, manager):
    floor.inspect("clean")
    assert {value for heading, value in exported(manager, "csv")[0].items() if "ASM2540" in heading} == {""}


def test_an_owners_name_stays_text_in_page_pdf_and_spreadsheet(floor, manager):
    inspection = floor.stopped(owner_name=HOSTILE, owner_contact="+8613800000000")
    work()

    page = manager.get(reverse("record", args=[inspection.number]))
    assert HOSTILE in text_of(page)
    assert b"<img src=x" not in page.content
    assert HOSTILE.replace(" ", "") in words_on(pages_of(inspection)[0])
    (line,) = exported(manager, "csv")
    assert (line["(10) Owner"], line["(10) Owner's contact"]) == (f"'{HOSTILE}", "'+8613800000000")
    assert HOSTILE in exported(manager, "xlsx")["Tests"][1]


def test_an_export_past_its_limit_is_refused_at_once(floor, manager, monkeypatch):
    floor.stopped()
    monkeypatch.setitem(records.MAX_EXPORTED, True, 0)
    response = manager.get(reverse("export", args=["xlsx"]))
    assert (response.status_code, "at most 0" in text_of(response)) == (400, True)


def test_review_then_approval_issue_a_final_report_and_the_first_stays(floor, manager, signed_in):
    inspection, approver = floor.inspect(), signed_in("technician", "approve")
    work()

    def sign(client, stage):
        return text_of(client.post(reverse(stage, args=[inspection.number]), follow=True))

    assert "must be reviewed before" in sign(approver, "approve")
    sign(manager, "review")
    assert "already been signed" in sign(manager, "review")
    sign(approver, "approve")
    work()

    first, final = inspection.later_records("document")
    assert (first.data["final"], final.data["final"]) == (False, True)
    assert manager.get(reverse("pdf", args=[inspection.number, first.sequence])).content.startswith(b"%PDF")
    assert all(c.user.name.replace(" ", "") in words_on(pages_of(inspection)[0]) for c in (manager, approver))
    assert {record.data["of"] for record in inspection.later_records("sign_off")} == {inspection.sealed.digest}


def test_nobody_signs_off_their_own_test(floor, manager):
    inspection = floor.stopped(by=manager.user)
    assert "cannot sign it off" in text_of(manager.post(reverse("review", args=[inspection.number]), follow=True))
    assert not inspection.later_records("sign_off").exists()


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE ledger_record SET summary = 'pass'",
        "DELETE FROM ledger_record",
        "INSERT OR REPLACE INTO ledger_record SELECT * FROM ledger_record",
    ],
)
def test_the_database_itself_refuses_to_change_a_record(floor, statement):
    floor.stopped()
    with pytest.raises(IntegrityError, match="sealed records"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)


def test_a_changed_record_is_not_shown_exported_or_signed(floor, manager):
    inspection = floor.stopped()
    with connection.cursor() as cursor:
        cursor.execute("DROP TRIGGER ledger_no_update")
    Record.objects.update(body=inspection.sealed.body.replace("void", "pass"))

    for url in (reverse("record", args=[inspection.number]), reverse("export", args=["csv"])):
        assert "its content was changed" in text_of(manager.get(url))
    manager.post(reverse("review", args=[inspection.number]))
    assert not inspection.later_records("sign_off").exists()
