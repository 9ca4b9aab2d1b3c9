import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.served import Browser
from lanes.backups import files, restoring
from lanes.backups.shelf import DATABASE, Shelf
from lanes.datafolder import DataFolder
from tests.processes import Server, clean_environment, emlane
from tests.releases.make import PASSWORD
from tests.upkeep.folders import (
    RECORDS,
    add_record,
    contents,
    count_records,
    execute,
    nightly,
    open_an_inspection,
    report_of,
)


def test_a_running_lane_is_backed_up_examined_and_given_back_its_files_and_then_its_database(lane, disk):
    execute(lane.database, "UPDATE inspections_task SET done_at = created_at")
    with Server("serve", "--data", lane.root, "--backups", disk) as server:
        backup = Path(emlane("backup", "--data", lane.root).stdout.splitlines()[-1])
        assert backup.parents[1] == disk
        assert "running, and free" in emlane("status", "--data", lane.root).stdout
        lost = [report_of(lane.root), lane.root / files.PRIVATE_KEY]
        lost[0].write_bytes(b"changed")
        lost[1].unlink()

        examined = emlane("doctor", "--data", lane.root).stdout
        assert ("signing.key is missing or damaged" in examined, "cannot be reached" in examined) == (True, False)
        mended = emlane("restore", "--data", lane.root)
        assert (mended.returncode, "it was kept. Files put back: 2." in mended.stdout) == (0, True), mended
        assert report_of(next(lane.root.glob("replaced/*"))).read_bytes() == b"changed"

        web, end_it = server.child("lanes.site.web"), open_an_inspection(lane)
        refused = emlane("restore", "--replace", "--data", lane.root)
        assert (refused.returncode, "is under way" in refused.stderr, server.child("lanes.site.web")) == (2, True, web)

        end_it()
        replaced = emlane("restore", "--replace", "--data", lane.root)
        assert (replaced.returncode, "Verified" in replaced.stdout) == (0, True), replaced
        server.read_until(f"{server.url}/manage/")
        assert "/manage/" in Browser(server.url).sign_in("manager", PASSWORD).get("/menu/")
        assert execute(lane.database, "SELECT count(*) FROM ledger_record WHERE kind = 'restore'") == [(1,)]
    assert (server.process.returncode, "Traceback" in server.printed) == (0, False)


def test_a_folder_that_another_command_is_using_keeps_its_database(lane, disk):
    nightly(lane, disk)
    with lane.lock("lane"):
        before, refused = contents(lane.root), emlane("restore", disk, "--replace", "--data", lane.root)
    assert (refused.returncode, "is in use" in refused.stderr, contents(lane.root)) == (2, True, before)


def test_going_back_keeps_the_newer_records_seals_that_it_did_and_passes_over_their_numbers(lane, disk):
    backup = nightly(lane, disk)
    for subject in ("OLD-01-29991231-0009", "OLD-01-29991231-0010", "OLD-01-20200101-0003"):
        add_record(lane, subject)
    newer_report = report_of(lane.root).with_name("OLD-01-29991231-E002-0a1b2c3d.pdf")
    newer_report.write_bytes(b"%PDF")

    done = emlane("restore", backup.path, "--replace", "--last-number", "OLD-01-29991231-Q004", "--data", lane.root)
    assert (done.returncode, "Verified" in done.stdout) == (0, True), done

    (aside,) = lane.root.glob("replaced/*")
    assert count_records(aside / "emlane.sqlite3") == RECORDS + 3
    assert (aside / newer_report.relative_to(lane.root)).exists()
    restore, *used = execute(lane.database, f"SELECT subject, body FROM ledger_record WHERE sequence > {RECORDS}")
    assert json.loads(restore[1])["data"]["records_set_aside"] == 3
    assert [subject[16:] for subject, _body in used] == ["0010", "E002", "Q004"]


def test_a_ruined_lane_verifies_once_it_is_restored_and_its_ruins_are_kept(lane, disk):
    nightly(lane, disk)
    lane.database.write_bytes(b"ruined" * 1000)
    shutil.rmtree(lane.root / "reports")
    shutil.rmtree(lane.root / "media")
    shutil.rmtree(lane.root / "keys")
    assert emlane("restore", disk, "--data", lane.root).returncode == 0
    verified = emlane("verify", "--data", lane.root)
    assert (verified.returncode, "PDFs: 1." in verified.stdout) == (0, True)
    assert next(lane.root.glob("replaced/*/emlane.sqlite3")).read_bytes() == b"ruined" * 1000


def test_records_that_the_backup_lacks_are_not_set_aside_unasked(lane, disk):
    nightly(lane, disk)
    add_record(lane)
    execute(lane.database, "DROP TRIGGER ledger_no_delete", "DELETE FROM ledger_record WHERE sequence = 20")
    before, done = contents(lane.root), emlane("restore", disk, "--data", lane.root)
    assert (done.returncode, "that this backup does not: 1." in done.stderr) == (2, True)
    assert contents(lane.root) == before


@pytest.mark.parametrize("name", [DATABASE, "backup.json", files.PRIVATE_KEY])
def test_a_damaged_backup_is_named_and_changes_nothing(lane, disk, name):
    (damaged := nightly(lane, disk).path / name).write_bytes(b"[]")
    before, done = contents(lane.root), emlane("restore", disk, "--replace", "--data", lane.root)
    assert (done.returncode, f"{damaged} is missing or damaged" in done.stderr) == (2, True)
    assert contents(lane.root) == before


def test_a_backup_from_a_newer_release_is_refused(lane, disk, tmp_path):
    execute(lane.database, "INSERT INTO django_migrations (app, name, applied) VALUES ('ledger', '9999', '2999-01-01')")
    nightly(lane, disk)
    done = emlane("restore", disk, "--data", tmp_path / "new")
    assert (done.returncode, "newer release" in done.stderr, contents(tmp_path / "new")) == (2, True, {})


def test_a_restore_that_was_cut_off_lets_nothing_start_until_it_is_run_again(lane, disk, monkeypatch):
    backup, staged = nightly(lane, disk), DataFolder(lane.root / ".restoring")
    restoring.stage(backup, lane, staged)
    with monkeypatch.context() as patch:
        patch.setattr(restoring, "flush_to_disk", lambda _path: sys.exit())
        with pytest.raises(SystemExit):
            restoring.change_over(staged, lane, lane.root / "replaced/first", set())

    assert "has not finished" in emlane("serve", "--data", lane.root, "--port", 0).stderr
    assert not lane.database.exists()
    assert emlane("restore", disk, "--data", lane.root).returncode == 0
    assert not lane.restore_marker.exists()


def test_a_migration_waits_for_a_backup_which_goes_to_the_lane_s_own_disk_if_the_other_is_missing(lane, disk):
    environment = clean_environment(EMLANE_DATA=str(lane.root), DJANGO_SETTINGS_MODULE="lanes.site.settings")
    subprocess.run([sys.executable, "-m", "django", "migrate", "uplink", "zero", "-v0"], env=environment, check=True)
    applied, unplugged = "SELECT count(*) FROM django_migrations WHERE app = 'uplink'", str(disk / "usb")
    (lane.root / "backups").write_text("in the way")

    refused = emlane("migrate", "--data", lane.root, EMLANE_BACKUPS=unplugged)
    assert (refused.returncode, execute(lane.database, applied)) == (2, [(0,)])
    (lane.root / "backups").unlink()
    assert emlane("migrate", "--data", lane.root, EMLANE_BACKUPS=unplugged).returncode == 0

    (backup,) = Shelf.of(lane, lane.root / "backups").backups()
    assert execute(backup.path / DATABASE, applied) == [(0,)] != execute(lane.database, applied)
    assert "before an upgrade" in emlane("backup", "--list", "--data", lane.root).stdout


def test_a_report_that_neither_has_whole_is_named_and_all_else_is_restored(lane, disk):
    backup = nightly(lane, disk)
    report_of(backup.store).write_bytes(b"rotted")
    shutil.rmtree(lane.root / "reports")
    shutil.rmtree(lane.root / "media")
    mended = restoring.mend(backup, lane, lane.root / "replaced/first")
    assert ([name[-4:] for name in mended.lacking], len(mended.put_back)) == ([".pdf"], 3)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["restore"], "holds no backup"),
        (["restore", "--last-number", "12"], "is not a record's number"),
        (["backup", "--to", "no-such-folder"], "is not there"),
    ],
)
def test_bad_input_is_named(lane, arguments, cause):
    done = emlane(*arguments, "--data", lane.root)
    assert (done.returncode, cause in done.stderr) == (2, True)
