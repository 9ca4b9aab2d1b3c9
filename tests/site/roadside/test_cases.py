from datetime import timedelta

import pypdfium2
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.urls import reverse

from instruments.simulators.road import Road, RoadVehicle
from lanes.evidence.folder import judge_folder
from lanes.inspections.documents import read_document
from lanes.ledger.media import media_folder
from lanes.ledger.models import Record
from lanes.roadside.audit import RoadsideAudit
from lanes.roadside.equipment import save_device
from lanes.roadside.export import reported_as, write_evidence_folder
from lanes.roadside.models import Case, StoredPass
from lanes.roadside.rejudging import work_off_backlog
from lanes.roadside.times import site_time
from tests.site.roadside.road import PLATE, TWICE, clean, confirm, dirty, dismiss, look, outcomes, send, states
from tests.site.station import as_typed, post, text_of, words_on, work


def pictures():
    (road := Road(fleet_size=0)).pass_of(RoadVehicle(PLATE, "dirty"), site_time())
    return road.media


def hours_ago(hours):
    return str(site_time() - timedelta(hours=hours))


def test_one_exceedance_is_a_warning_and_the_second_opens_a_case(sender, reviewer):
    sender.passes(dirty(hours_ago(2)))
    assert "Warning: its last NO reading was over" in look(reviewer, "pass", 1)
    assert states() == []
    sender.passes(dirty(hours_ago(1)))
    assert states() == ["open"]
    assert "Warning" not in look(reviewer, "pass", 1)
    assert "T1-Y000001" in look(reviewer, "cases", plate="a00001")


def test_a_confirmed_case_has_form_f1_with_its_pictures_and_a_folder_that_judges_alike(sender, reviewer, tmp_path):
    media = pictures()
    sender.passes(TWICE[0] | {"pictures": list(media), "no_ppm": 1400.0001}, TWICE[1])
    for sha256, content in media.items():
        sender.put(sha256, content)
    send(reviewer, "pictures", 2, pictures=SimpleUploadedFile("one.jpg", media[next(iter(media))]))
    assert look(reviewer, "case", "T1-Y000001").count('<img src="/roadside/media/') == 4

    assert "The case is confirmed" in confirm(reviewer)
    work()
    document = Record.objects.get(kind="document")
    pages = list(pypdfium2.PdfDocument(read_document(document)))
    assert [sum(isinstance(each, pypdfium2.PdfImage) for each in page.get_objects()) for page in pages] == [3, 1]
    for words in (
        "遥感检测法",
        PLATE,
        "总判定结果不合格",
        "1400.0001",
        "Northramp",
        "116.4",
        "RS-1",
        "M类",
        "2026-05-1110:00:00",
    ):
        assert words in words_on(pages[0])
    assert reviewer.get(reverse("roadside_pdf", args=[document.sequence])).content == read_document(document)

    write_evidence_folder(reported_as("T1-Y000001"), tmp_path / "out")
    assert judge_folder(tmp_path / "out") == Case.objects.get().record.data["result"]
    assert states() == ["confirmed"]
    next(media_folder().glob("*/*/*")).write_bytes(b"another")
    assert "was changed" in RoadsideAudit().problems[0]


def test_the_report_on_one_exceedance_fails_nobody(sender, reviewer):
    sender.passes(dirty())
    send(reviewer, "issue_pass", 1)
    work()
    (page,) = pypdfium2.PdfDocument(read_document(Record.objects.get(kind="document")))
    assert "OverallverdictOverlimit" in words_on(page)
    assert "Oneexceedanceisawarning" in words_on(page)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"fuel": "diesel"}, "Nothing was saved"),
        ({"category": ""}, "Choose one"),
        ({"saw_papers": ""}, "See them on paper first"),
        ({"sequence": 1}, "has changed since this page was opened"),
    ],
)
def test_a_case_is_not_confirmed_until_all_is_known(sender, reviewer, changes, said):
    sender.passes(*TWICE)
    assert said in confirm(reviewer, **changes)
    assert states() == ["open"]


def test_a_case_from_the_future_is_not_confirmed(sender, reviewer):
    sender.passes(dirty(hours_ago(1)), dirty(hours_ago(-1)))
    assert "dated in the future" in confirm(reviewer)


def test_a_notice_needs_the_devices_particulars_which_may_come_later(sender, device, reviewer):
    def set_maker(maker):
        device.maker = maker
        save_device(device, None)

    set_maker("")
    sender.passes(*TWICE)
    assert "The notice needs the maker" in confirm(reviewer)
    set_maker("Maker")
    confirm(reviewer)
    assert states() == ["confirmed"]


def test_a_corrected_plate_is_a_new_record_and_both_vehicles_are_judged_again(sender, reviewer):
    sender.passes(*TWICE, dirty("2026-04-01 10:00:00", plate="京A00007"))
    sealed = Record.objects.get(kind="passes").body
    assert "not a plate" in send(reviewer, "plate", 2, plate="A00007", plate_colour="blue", reason="7, not 1")
    assert "7, not 1" in send(reviewer, "plate", 2, plate="京a·00007", plate_colour="blue", reason="7, not 1")
    assert (states(), Case.objects.first().plate) == (["withdrawn", "open"], "京A00007")
    assert (Record.objects.get(kind="passes").body, sender.passes(TWICE[1])["passes"][0]["status"]) == (
        sealed,
        "repeated",
    )
    assert "The camera read: 京A00001" in look(reviewer, "case", "T1-Y000002")
    confirm(reviewer)
    assert states() == ["withdrawn", "confirmed"]


@pytest.mark.parametrize(
    ("late", "then"),
    [
        ([clean("2026-04-01 10:00:00")], ["withdrawn"]),
        ([clean("2026-05-11 10:00:00.5", plate="京B00002")], ["withdrawn"]),  # it was too close behind
        ([clean("2026-04-01 10:00:00"), dirty("2026-04-02 10:00:00")], ["withdrawn", "open"]),
        ([dirty("2026-04-01 10:00:00"), clean("2026-04-02 10:00:00")], ["withdrawn", "open"]),
        ([dirty("2026-04-01 10:00:00"), dirty("2026-04-02 10:00:00")], ["confirmed"]),
        ([dirty(f"2026-{day} 09:59:59", lane=2) for day in ("03-02", "05-11")], ["confirmed"]),
        ([dirty("2026-02-01 10:00:00"), dirty("2026-06-01 10:00:00"), clean("2026-07-01 10:00:00")], ["confirmed"]),
        ([clean(f"2025-0{month}-01 10:00:00", co_pct=3) for month in (7, 8)], ["confirmed", "open"]),
    ],
)
def test_a_notice_stands_only_while_late_passes_leave_it_true(sender, reviewer, late, then):
    sender.passes(*TWICE)
    confirm(reviewer)
    sender.passes(*late)
    assert states() == then
    assert ("no longer stands" in look(reviewer, "case", "T1-Y000001")) == (then[0] == "withdrawn")


@pytest.mark.parametrize(("cause", "then"), [("not_shown", ["dismissed", "open"]), ("out_of_scope", ["dismissed"])])
def test_a_dismissed_case_stays_so_and_only_one_out_of_scope_answers_the_next_pass(sender, reviewer, cause, then):
    sender.passes(*TWICE)
    dismiss(reviewer, cause)
    sender.passes(dirty("2026-05-11 09:59:59.9", lane=2))  # the same sighting
    assert states() == ["dismissed"]
    sender.passes(dirty("2026-06-01 10:00:00"))
    assert states() == then


def test_an_inspection_that_the_reviewer_enters_parts_the_two_passes(sender, reviewer):
    sender.passes(*TWICE)
    send(reviewer, "inspection", 1, day="2026-04-01")
    assert states() == ["withdrawn"]
    send(reviewer, "inspection", 1, day="2026-04-01", mistaken="")
    assert states() == ["withdrawn", "open"]


def test_a_lane_flags_the_vehicle_and_its_own_inspection_starts_a_new_count(
    sender, floor, reviewer, calendar, settings
):
    def flag():
        return post(reviewer, "check_in_preview", **as_typed(plate=PLATE))

    settings.DEMO = sender.device.simulated = True  # the lane's inspections are simulated
    save_device(sender.device, None)
    sender.passes(dirty(hours_ago(50)))
    assert "roadside" not in flag()
    sender.passes(dirty(hours_ago(49)))
    assert "has an open roadside case" in flag()
    assert "has an open roadside case" in text_of(
        reviewer.post(reverse("check_in"), as_typed(plate=PLATE), follow=True)
    )
    assert "roadside cases to review" in text_of(reviewer.get(reverse("today")))
    confirm(reviewer)
    assert "has failed at the roadside" in flag()

    sender.passes(dirty(hours_ago(2)), dirty(hours_ago(1)))
    assert floor.inspect(plate=PLATE).verdict == "pass"
    work_off_backlog()
    assert ("roadside" in flag(), states()) == (False, ["confirmed"])
    calendar.wait(days=1)
    sender.passes(dirty(hours_ago(2)))
    assert states() == ["confirmed"]
    sender.passes(dirty(hours_ago(1)))
    assert states() == ["confirmed", "open"]


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE roadside_storedpass SET outcome = 'within', \"over\" = '' WHERE id = 1",
        "UPDATE roadside_storedpass SET plate = '京B00002' WHERE id = 1",
        "UPDATE roadside_storedpass SET cells = replace(cells, '1900', '190')",
        "DELETE FROM roadside_storedpass WHERE id = 2",
        "DELETE FROM roadside_case",
        "UPDATE roadside_case SET state = 'dismissed'",
        "UPDATE roadside_site SET slope_deg = 3",
        "UPDATE roadside_device SET hc_to_hexane = 0.1",
        """UPDATE roadside_device SET answers = '{"dates": "mdy"}'""",
        "DELETE FROM roadside_logentry",
    ],
)
def test_a_change_to_an_index_is_found(sender, statement):
    sender.passes(*TWICE)
    sender.log("calibrations", {"time": "2026-03-01 10:00:00", "outcome": "failed"})
    assert states() == ["open"]
    connection.cursor().execute(statement)
    assert RoadsideAudit().problems


def test_a_case_that_the_sealed_passes_do_not_bear_out_cannot_be_confirmed(sender, reviewer):
    sender.passes(clean())
    StoredPass.objects.update(outcome="over", over="no_ppm")
    sender.passes(TWICE[1])
    assert outcomes() == ["over", "over"]
    assert "do not bear this case out" in confirm(reviewer)
