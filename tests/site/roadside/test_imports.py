import csv
import io
import json
import random

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from instruments.simulators.road import Road, RoadVehicle
from lanes.evidence.folder import judge_folder
from lanes.ledger.models import Record
from lanes.roadside import imports
from lanes.roadside.equipment import save_site
from lanes.roadside.evidence import evidence_of_pass
from lanes.roadside.models import Case, Device, Import, Site, StoredPass, inbox_of
from lanes.roadside.times import site_time
from lanes.roadside.watch import FINISHED_S, GROWING_EVERY_S, QUIET_S, Watch
from tests.site.roadside.road import (
    AIR,
    TWICE,
    as_csv,
    clean,
    decide,
    dirty,
    look,
    outcomes,
    send,
    states,
    take_in,
    upload,
)
from tests.traces import CASES

FOLDERS = sorted((CASES.parent / "roadside").iterdir())


def import_file(device, path, content):
    path.write_bytes(content)
    job = Import(device=device, source=Import.COMMAND, name=str(path), size_bytes=len(content), language="en")
    imports.run_import(job)
    assert (job.state, job.error) == ("done", "")
    return job.counts


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_a_trace_shuffled_and_in_pieces_opens_the_cases_that_judge_finds(device, folder, tmp_path):
    site = device.site
    site.slope_deg = json.loads((folder / "setup.json").read_text())["site"]["slope_deg"]
    save_site(site, None)
    header, *lines = (folder / "trace.csv").read_bytes().splitlines(keepends=True)
    order = random.Random(folder.name).sample(range(len(lines)), len(lines))
    for start in range(0, len(order), size := len(order) // 12 + 1):
        import_file(
            device, tmp_path / "piece.csv", b"".join([header, *(lines[n] for n in order[start : start + size])])
        )

    expected, stored = judge_folder(folder), StoredPass.objects.in_bulk()
    assert [stored[serial].outcome for serial in sorted(stored)] == [
        expected["passes"][n].get("reason") or expected["passes"][n]["verdict"] for n in order
    ]
    found = [
        (
            *case.vehicle[:2],
            {gas: [stored[n].as_read.time.isoformat() for n in pair] for gas, pair in case.pairs.items()},
        )
        for case in Case.objects.filter(state="open").order_by("plate", "plate_colour")
    ]
    assert found == [(each["plate"], each["plate_colour"], each["pairs"]) for each in expected["failed_vehicles"]]
    assert set(states()) <= {"open", "withdrawn"}
    records = Record.objects.count()
    assert import_file(device, tmp_path / "whole.csv", b"".join([header, *lines]))["repeated"] == len(lines)
    assert Record.objects.count() == records


def test_bad_rows_are_listed_and_the_good_ones_go_in(device, reviewer):
    rows = [TWICE[0], dirty("2026-04-01 10:00:00", co_pct="=1+1"), dirty("soon"), TWICE[1]]
    assert "2 are bad" in upload(reviewer, as_csv(rows))
    assert outcomes() == []
    assert "“=1+1” is not a number" in decide(reviewer, "take")
    listed = b"".join(reviewer.get(reverse("roadside_bad_rows", args=[Import.objects.get().pk])))
    assert [row[1:3] for row in csv.reader(io.StringIO(listed.decode()))][1:] == [["3", "co_pct"], ["4", "time"]]
    assert states() == ["open"]


def test_what_is_doubtful_is_asked_and_the_answers_can_be_saved_for_the_device(device, reviewer):
    def file(day):
        seen = dirty(
            f"{day}/03/2026 10:00:00", calibrated_at=f"{day}/03/2026 09:00:00", speed_kmh=11.7, plate_colour="B"
        )
        return as_csv([{{"speed_kmh": "speed", "no_ppm": "Kanal 4"}.get(name, name): v for name, v in seen.items()}])

    page = upload(reviewer, file("02"))
    for question in ("could be two dates", "What unit is “speed” in?", "recognised as “NO”", "What is “b”"):
        assert question in page
    decide(reviewer, "take")
    assert outcomes() == []
    answers = {"dates": "dmy", "unit:speed": "m/s", "column:no_ppm": "Kanal 4", "value:plate_colour:b": "blue"}
    assert "Take it in" in decide(reviewer, "answer", **answers)
    decide(reviewer, "take", save_mapping="on")
    take_in(reviewer, file("04"))
    last = StoredPass.objects.last().as_read
    assert (last.time.isoformat(), last.speed_kmh, states()) == ("2026-03-04T10:00:00", 42.12, ["open"])


def test_the_preview_says_what_is_missing_until_the_logs_are_imported(device, reviewer):
    bare = as_csv(
        [dirty(time, without=[*AIR, "calibrated_at"]) for time in ("2026-03-02 10:00:00", "2026-03-02 10:30:00")]
    )
    page = upload(reviewer, bare)
    assert "2 have no calibration" in page
    assert "2 have no wind speed" in page
    decide(reviewer, "take")
    take_in(reviewer, "日期,开始时间,结束时间,标定结果\n2026/3/2,8:59:00,9:00:00,成功\n".encode("gbk"))
    take_in(reviewer, "时间\t天气\t风速(m/s)\t温度(℃)\t湿度(%)\n2026年3月2日 10:00\t晴\t2\t18\t50\n".encode("utf-16"))
    assert states() == ["open"]
    assert "have no" not in upload(reviewer, bare)


def test_passes_that_came_before_their_site_had_a_slope_are_judged_once_it_has(device, reviewer):
    Site.objects.update(slope_deg=None, first_slope_deg=None)
    take_in(reviewer, as_csv(TWICE))
    assert outcomes() == ["vsp"] * 2
    send(reviewer, "site", device.site.pk, name="North ramp", longitude=116.4, latitude=39.9, slope_deg=1.5, lanes=1)
    assert states() == ["open"]


def test_hc_as_propane_waits_for_the_devices_factor(device, reviewer):
    file = as_csv([clean(hc_ppm=700)]).replace(b"hc_ppm", b"HC (ppm propane)")
    assert "Enter the factor to hexane for R1" in upload(reviewer, file)
    Device.objects.update(hc_to_hexane=0.5)
    decide(reviewer, "take")
    assert outcomes() == ["within"]


@pytest.mark.parametrize("content", [b"\n", b"\x89PNG\r\n" + bytes(range(256)), b"PK\x03\x04 cut short"])
def test_a_file_that_is_no_table_is_refused_by_name_and_can_be_discarded(device, reviewer, content):
    assert "junk.csv" in upload(reviewer, content, "junk.csv").partition('role="alert"')[2]
    folder = Import.objects.get().folder
    decide(reviewer, "discard")
    assert (Import.objects.count(), folder.exists()) == (0, False)


def test_a_large_file_goes_up_in_slices_that_may_be_sent_twice(device, reviewer):
    def send_slice(url, start, size_bytes):
        part = SimpleUploadedFile("big.csv", content[start : start + 200])
        return reviewer.post(url, {"device": "R1", "file": part, "size_bytes": size_bytes, "offset": start})

    content = as_csv([*TWICE, clean("2026-06-01 10:00:00")])
    assert "limit of 1024 MiB" in send_slice(reverse("roadside_upload"), 0, 2**30 + 1).json()["detail"]
    url = send_slice(reverse("roadside_upload"), 0, len(content)).json()["slice"]
    assert [send_slice(url, start, len(content)).status_code for start in (400, 200, 200, 400)] == [400, 200, 200, 200]
    decide(reviewer, "take")
    assert outcomes() == ["over", "over", "within"]


def test_an_import_that_is_cut_off_keeps_what_it_had_and_is_taken_up_again(device, reviewer, monkeypatch):
    def cut_off(_share):
        raise KeyboardInterrupt

    monkeypatch.setattr(imports, "ROWS_AT_ONCE", 1)
    upload(reviewer, as_csv(TWICE))
    with pytest.raises(KeyboardInterrupt):
        imports.run_import(Import.objects.get(), on_progress=cut_off)
    assert outcomes() == ["over"]
    imports.work()
    assert (outcomes(), states()) == (["over", "over"], ["open"])


def test_a_watched_file_is_taken_once_it_is_quiet_and_again_when_it_has_grown(device, reviewer):
    def after(seconds):
        watch.look()
        clock[0] += seconds
        watch.look()
        imports.work()
        return len(outcomes())

    seen = [*TWICE, clean("2026-06-01 10:00:00", no_ppm=1234)]
    rows = [dict(sorted(row.items(), key=lambda cell: cell[0] == "no_ppm")) for row in seen]
    clock, path, content = [0], inbox_of(device) / "today.csv", as_csv(rows)
    watch = Watch(lambda: clock[0])
    path.write_bytes(as_csv(rows[:1]))
    assert [after(QUIET_S - 1), after(1)] == [0, 1]
    path.write_bytes(as_csv(rows[:2]))
    watch.look()
    clock[0] += GROWING_EVERY_S
    path.write_bytes(content[:-4])  # its device is in the middle of a number
    assert [after(0), after(FINISHED_S - 1)] == [2, 2]
    path.write_bytes(content.rstrip())
    assert [after(QUIET_S), after(FINISHED_S)] == [2, 3]
    assert (StoredPass.objects.last().as_read.no_ppm, states()) == (1234, ["open"])
    path.with_name("whole.csv").write_bytes(as_csv([clean(f"2026-07-0{day} 10:00:00") for day in (1, 2)]).rstrip())
    assert after(QUIET_S) == 5
    assert "today.csv" in look(reviewer, "imports")


def test_a_file_brings_the_pictures_beside_it_and_none_from_elsewhere(device, tmp_path):
    (road := Road(fleet_size=0)).pass_of(RoadVehicle("京A00001", "dirty"), site_time())
    (folder := tmp_path / "day").mkdir()
    for path, content in zip((folder / "near.jpg", tmp_path / "far.jpg"), road.media.values(), strict=False):
        path.write_bytes(content)
    import_file(device, folder / "passes.csv", as_csv([dirty(TP1="near.jpg", TP2="../far.jpg")]))
    assert evidence_of_pass(StoredPass.objects.get())["evidence"]["particulars"][0]["media"] == list(road.media)[:1]


@pytest.mark.parametrize(("extension", "language"), [("csv", "en"), ("xlsx", "zh-hans")])
def test_an_export_reads_back_as_the_same_passes(sender, reviewer, extension, language):
    sender.passes(
        *TWICE, clean("2026-06-01 10:00:00.25", lane="=cmd", fuel="petrol_lpg", co_pct=-0.02, pressure_kpa=99)
    )
    reviewer.cookies["django_language"] = language
    exported = reviewer.get(reverse("roadside_export", args=[extension])).content
    upload(reviewer, exported, f"out.{extension}")
    again = [row.entry for row in imports.open_file(Import.objects.get())]
    assert again == [stored.as_read._replace(serial=None) for stored in StoredPass.objects.order_by("id")]
    if extension == "csv":
        row = list(csv.DictReader(io.StringIO(exported.decode("utf-8-sig"))))[-1]
        assert (row["Road lane"], row["Site"], row["Verdict"], row["VSP (kW/t)"]) == (
            "'=cmd",
            "North ramp",
            "Within",
            "8.26",
        )
