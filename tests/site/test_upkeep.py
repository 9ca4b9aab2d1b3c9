"""What backups, a restore and the doctor have to do with a lane's pages, numbers and tables."""

from django.urls import reverse
from django.utils import timezone

from lanes.backups.errors import BackupError
from lanes.backups.standing import Standing
from lanes.commands import restore
from lanes.commands.doctor import lane, ports, queue
from lanes.commands.doctor.finding import Grade
from lanes.evaporative.models import Enclosure
from lanes.inspections.models import Task
from lanes.inspections.sealing import next_number
from lanes.ledger.chain import append
from lanes.quality.sealing import next_check_number
from lanes.station.enrolment import Enrolment
from tests.site.station import text_of


def to_mend(findings):
    return " ".join(f"{each.what} {each.how}" for each in findings if each.grade == Grade.MEND)


def test_today_shows_a_backup_that_is_overdue_or_has_failed(calendar, manager, data_folder):
    def today():
        return text_of(manager.get(reverse("today")))

    append("maintenance", "maintenance", {})
    assert "backup" not in today()
    calendar.wait(hours=37)
    assert "The backup is overdue." in today()

    Standing(calendar.now).save(data_folder)
    assert "backup" not in today()
    Standing(calendar.now, failure=BackupError("full", folder="/mnt/usb")).save(data_folder)
    assert "The disk of /mnt/usb is full." in today()

    Standing(made_at := calendar.now).save(data_folder)
    calendar.wait(hours=37)
    assert f"The last good backup was made at {made_at:%Y-%m-%d %H:%M}." in today()
    assert "overdue" in to_mend(lane.backups(data_folder))


def test_numbers_that_a_restore_passed_over_are_not_given_again(calendar, station):
    prefix = station.number_prefix(simulated=False)
    restore.pass_over([f"{prefix}0012", f"{prefix}0003", f"{prefix}Q002", "maintenance"])
    assert next_number(station, simulated=False) == f"{prefix}0013"
    assert next_check_number(station, simulated=False) == f"{prefix}Q003"


def test_the_doctor_finds_a_clock_that_was_set(calendar, data_folder):
    append("maintenance", "maintenance", {})
    assert not to_mend(lane.clock(data_folder))
    calendar.set(hours=-3)
    assert "has already seen" in to_mend(lane.clock(data_folder))
    append("lock_out", "clock", {}, "set")
    assert "must confirm the time" in to_mend(lane.clock(data_folder))


def test_the_doctor_finds_a_dead_queue_and_a_task_that_fails(data_folder):
    assert not to_mend(queue.check(data_folder))
    with data_folder.lock("serve"):
        assert "The queue cannot be reached." in to_mend(queue.check(data_folder))
    Task.objects.create(kind=Task.PRINT, options={}, failures=1, error="Out of paper.")
    assert "Out of paper." in to_mend(queue.check(data_folder))


def test_the_doctor_reports_the_central_link_only_of_an_enrolled_lane(data_folder):
    assert list(lane.central_link(data_folder)) == []
    link = Enrolment.objects.create(id=1, address="http://127.0.0.1:1", counted_after=0, answered_at=timezone.now())
    assert not to_mend(lane.central_link(data_folder))
    link.note(trouble=["unreachable", ""])
    assert "cannot be reached" in to_mend(lane.central_link(data_folder))


def test_the_doctor_looks_at_an_enclosures_ports_too(station, tmp_path):
    Enclosure.objects.create(id=1, controller_port="/dev/null", fid_port=str(tmp_path / "gone"))
    assert f"FID analyser ({tmp_path}/gone): There is no such port." in to_mend(ports.of_the_station())
