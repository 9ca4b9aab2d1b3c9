import errno
import os
import shutil
import sqlite3
from contextlib import closing
from datetime import timedelta
from unittest.mock import Mock

import pytest

from lanes.backups import database, destination, files, making
from lanes.backups.errors import BackupError
from lanes.backups.giving_way import BetweenTests
from lanes.backups.shelf import DATABASE, Shelf, find_backup
from lanes.backups.standing import Standing
from lanes.commands.nightly import AFTER_START_S, AGAIN_AFTER_S, LOOK_EVERY_S, Nightly
from lanes.datafolder import DataFolder
from tests.upkeep.folders import (
    NIGHT,
    RECORDS,
    add_record,
    count_records,
    execute,
    nightly,
    open_an_inspection,
    report_of,
)

DAY = timedelta(days=1)


def test_a_lane_that_writes_all_through_a_backup_is_copied_at_one_moment_and_is_not_held_up(lane, disk, monkeypatch):
    monkeypatch.setattr(database, "_PAGES_AT_ONCE", 50)
    with closing(sqlite3.connect(lane.database)) as running:
        running.execute("PRAGMA journal_mode = WAL")
        running.execute("SELECT count(*) FROM ledger_record").fetchall()

        def seal():
            add_record(lane)
            (lane.root / files.HEAD).write_text(str(count_records(lane.database)))

        backup = nightly(lane, disk, pace=seal)

    assert not list(backup.path.glob("*-wal"))
    assert int((backup.path / files.HEAD).read_text()) == backup.manifest.records == RECORDS + 1
    assert count_records(backup.path / DATABASE) == RECORDS + 1 < count_records(lane.database)
    backup.check()


def test_reports_and_pictures_are_copied_once_and_a_copy_that_rots_is_made_again_within_a_month(lane, disk):
    first = nightly(lane, disk)
    stored = {name: (first.store / name).stat().st_ino for name, _sha256 in first.stored_files()}
    assert len(stored) == 4
    nightly(lane, disk, NIGHT + DAY)
    assert stored == {name: (first.store / name).stat().st_ino for name in stored}

    copy = report_of(first.store)
    copy.write_bytes(bytes(copy.stat().st_size))
    for days in range(making.READ_AGAIN_EVERY_DAYS):
        nightly(lane, disk, NIGHT + days * DAY)
    assert copy.read_bytes() == report_of(lane.root).read_bytes()


def test_what_the_lane_has_lost_or_damaged_never_displaces_the_good_copy(lane, disk):
    key, report = (lane.root / files.PRIVATE_KEY).read_bytes(), report_of(lane.root).read_bytes()
    nightly(lane, disk)
    (lane.root / files.PRIVATE_KEY).unlink()
    report_of(lane.root).write_bytes(b"changed")

    backup = nightly(lane, disk, NIGHT + DAY)
    assert ((backup.path / files.PRIVATE_KEY).read_bytes(), report_of(backup.store).read_bytes()) == (key, report)

    elsewhere = nightly(lane, destination.default(lane))
    assert elsewhere.manifest.lacking == [str(report_of(lane.root).relative_to(lane.root)), files.PRIVATE_KEY]
    assert "not in the backup: 2" in "".join(Standing.load(lane).troubles(NIGHT, None))


def test_pruning_keeps_seven_days_and_six_months(lane, disk):
    for days in (*range(-300, -9, 30), *range(-9, 1)):
        add_record(lane)
        nightly(lane, disk, NIGHT + days * DAY)

    kept = [f"{backup.made_at:%m-%d}" for backup in Shelf.of(lane, disk).backups()]
    assert kept == ["10-11", "11-10", "12-10", "01-09", "02-08", "03-01", *(f"03-{day:02d}" for day in range(4, 11))]


@pytest.mark.parametrize(
    "harm",
    [
        ("DROP TRIGGER ledger_no_delete", "DELETE FROM ledger_record WHERE sequence = 20"),
        ("DROP TRIGGER ledger_no_update", "UPDATE ledger_record SET signature = '' WHERE sequence = 20"),
    ],
)
def test_a_backup_with_a_record_that_later_ones_lack_is_never_pruned(lane, disk, harm):
    nightly(lane, disk)
    witness = nightly(lane, disk)
    execute(lane.database, *harm)
    later = [nightly(lane, disk, NIGHT + (1000 + hours) * timedelta(hours=1)) for hours in range(5)]

    kept = Shelf.of(lane, disk).backups()
    assert (witness in kept, later[1] in kept) == (True, False)


def test_the_newest_is_the_last_made_whatever_the_clock_said(lane, disk):
    nightly(lane, disk, NIGHT + 1000 * DAY)
    assert nightly(lane, disk) == find_backup(disk, lane)


def test_a_missing_destination_is_not_made_and_the_failure_is_noted_until_one_succeeds(lane, disk, monkeypatch):
    monkeypatch.setenv("EMLANE_BACKUPS", str(unmounted := disk / "usb"))
    with pytest.raises(BackupError, match="is not there"):
        nightly(lane, unmounted)
    nightly(lane, disk)
    assert (unmounted.exists(), Standing.load(lane).failure.code) == (False, "no_destination")

    unmounted.mkdir()
    nightly(lane, unmounted)
    assert Standing.load(lane) == Standing(NIGHT)


def test_a_backup_never_takes_the_lane_s_last_room(lane, disk, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _path: Mock(free=400 << 20))
    with pytest.raises(BackupError, match="501 MB are needed, and 400 MB are free"):
        nightly(lane, disk)


@pytest.mark.parametrize("name", ["signing.key", ".pdf", "backup.json"])
def test_a_disk_that_fills_midway_leaves_nothing_that_looks_whole(lane, disk, monkeypatch, name):
    write = making.write_durably

    def write_until_full(path, content):
        if path.name.endswith(name):
            raise OSError(errno.ENOSPC, "No space left on device")
        write(path, content)

    monkeypatch.setattr(making, "write_durably", write_until_full)
    with pytest.raises(BackupError, match="is full"):
        nightly(lane, disk)
    assert {path.name for path in Shelf.of(lane, disk).path.iterdir()} <= {"lock", "files"}


def test_what_a_power_cut_left_is_no_backup_and_is_cleared_away(lane, disk):
    path = nightly(lane, disk).path
    left = path.rename(path.with_suffix(".unfinished"))
    with pytest.raises(BackupError, match="holds no backup"):
        find_backup(disk, lane)
    nightly(lane, disk)
    assert not left.exists()


def test_a_damaged_database_is_not_backed_up(lane, disk):
    good = nightly(lane, disk)
    with lane.database.open("r+b") as file:
        file.seek(100_000)
        file.write(b"\xff" * 50_000)
    with pytest.raises(BackupError, match="is damaged, and was not backed up"):
        nightly(lane, disk)
    assert Shelf.of(lane, disk).backups() == [good]


def test_lanes_that_share_a_disk_are_told_apart_by_their_keys(lane, disk, tmp_path):
    own = nightly(lane, disk)
    shutil.copytree(own.path.parent, disk / "lane-0000000000000000")
    assert find_backup(disk, lane) == own
    with pytest.raises(BackupError, match="several lanes"):
        find_backup(disk, DataFolder(tmp_path / "new"))


def test_the_place_given_to_serve_is_remembered_for_the_console(lane, disk, monkeypatch):
    monkeypatch.setattr(os, "environ", {})
    assert destination.usual(lane) == lane.root / "backups"
    destination.remember(lane, disk)
    os.environ.clear()
    assert destination.usual(lane) == disk


def test_the_nightly_backup_stands_still_during_a_test_but_not_for_one_that_a_power_cut_left_open(lane, disk):
    end_the_test, copied_meanwhile = open_an_inspection(lane), []

    def sleep(_seconds):
        copied_meanwhile.append(list(disk.rglob(DATABASE)))
        if len(copied_meanwhile) == 3:
            end_the_test()

    BetweenTests(lane, lambda: 0.0, sleep)()
    assert copied_meanwhile == []
    with lane.lock("lane"):
        nightly(lane, disk, pace=BetweenTests(lane, lambda: 0.0, sleep))
    assert copied_meanwhile == [[], [], []]


class Night:
    """A lane's supervisor, on a clock that the test turns."""

    def __init__(self, lane, started_at, back_up):
        self.elapsed_s, self.begun_at = 0, []

        def now():
            return started_at + timedelta(seconds=self.elapsed_s)

        def start(_command):
            self.begun_at.append(now())
            back_up(now())
            return Mock(poll=lambda: 0)

        self.nightly = Nightly(lane, "en", now, lambda: self.elapsed_s, start)

    def last(self, **span):
        for self.elapsed_s in range(0, int(timedelta(**span).total_seconds()), LOOK_EVERY_S):
            self.nightly.tend()
        return self.begun_at


def test_a_lane_that_was_off_at_night_catches_up_after_its_start_and_then_backs_up_at_two(lane):
    Standing(NIGHT - DAY).save(lane)
    morning = NIGHT + timedelta(hours=6)
    begun_at = Night(lane, morning, lambda now: Standing(now).save(lane)).last(days=2)
    assert begun_at == [morning + timedelta(seconds=AFTER_START_S), NIGHT + DAY, NIGHT + 2 * DAY]


def test_a_backup_that_failed_is_tried_again_each_half_hour(lane):
    first, second = Night(lane, NIGHT, lambda _now: None).last(hours=1)
    assert (second - first).total_seconds() == AGAIN_AFTER_S + LOOK_EVERY_S


def test_the_nightly_backup_is_a_process_of_its_own_at_the_lowest_priority(lane):
    night = Nightly(lane, "en", now_s=iter([0, AFTER_START_S, AFTER_START_S]).__next__)
    night.tend()
    os.waitid(os.P_PID, night.process.pid, os.WEXITED | os.WNOWAIT)
    assert os.getpriority(os.PRIO_PROCESS, night.process.pid) == 19
    assert night.process.wait() == 0
    assert find_backup(destination.default(lane), lane).manifest.cause == "nightly"


@pytest.mark.parametrize("note", [b"", b"[]", b'{"failure": "unheard_of", "facts": {}}', b"\xff"])
def test_a_note_that_cannot_be_read_makes_a_backup_due(lane, note):
    (lane.root / "backups.json").write_bytes(note)
    assert Standing.load(lane).is_due(NIGHT)
