"""A data folder made by the self-test, then tampered with as its owner could."""

import base64
import hashlib
import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from cryptography.hazmat.primitives.serialization import load_pem_private_key, load_pem_public_key

from tests.processes import clean_environment, emlane


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """Records 1 to 3 are the opening, result and PDF of a failed test; 4 to 6 those of a passed one."""
    root = tmp_path_factory.mktemp("selftest") / ("检测 " + "a folder whose path is too long for a socket " * 2)
    for car in ("dirty", "marginal"):
        done = emlane("selftest", "asm", "--vehicle", car, "--data", root / "data", "--out", root / car)
        assert (done.returncode, done.stderr) == (0, "")
    return root


@pytest.fixture
def data(original, tmp_path):
    return shutil.copytree(original / "data", tmp_path / "data")


def execute(data, statement, *values):
    with closing(sqlite3.connect(data / "emlane.sqlite3")) as database, database:
        for (trigger,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
            database.execute(f"DROP TRIGGER {trigger}")
        return database.execute(statement, values).fetchall()


def problems(data, *options):
    done = emlane("verify", "--data", data, *options)
    assert done.returncode == 1
    assert "Traceback" not in done.stderr
    return done.stdout + done.stderr


@pytest.mark.parametrize(("car", "verdict"), [("dirty", "fail"), ("marginal", "pass")])
def test_the_self_test_leaves_evidence_that_judges_alike(original, car, verdict):
    printed = emlane("judge", "--json", original / car).stdout
    assert (original / car / "result.json").read_text() == printed
    assert (json.loads(printed)["verdict"], json.loads(printed)["simulated"]) == (verdict, True)
    assert (original / car / "report.pdf").read_bytes().startswith(b"%PDF")


def test_an_export_can_be_checked_with_no_part_of_emlane(original, tmp_path):
    number = json.loads((original / "dirty/record.json").read_bytes())["subject"]
    assert emlane("export", number, tmp_path / "out", "--data", original / "data").returncode == 0

    seal = json.loads((tmp_path / "out/seal.json").read_text())
    load_pem_public_key(seal["public_key"].encode()).verify(
        base64.b64decode(seal["signature"]), seal["statement"].encode()
    )
    assert seal["statement"].endswith(hashlib.sha256((tmp_path / "out/record.json").read_bytes()).hexdigest())
    assert (tmp_path / "out/trace.csv").read_bytes() == (original / "dirty/trace.csv").read_bytes()
    assert "not empty" in emlane("export", number, tmp_path / "out", "--data", original / "data").stderr
    assert "no record 17" in emlane("export", "17", tmp_path / "other", "--data", original / "data").stderr


def test_an_untouched_copy_verifies_without_its_private_key(data):
    (data / "keys/signing.key").unlink()
    done = emlane("verify", "--data", data)
    assert (done.returncode, done.stdout.partition(". ")[2]) == (0, "Records: 6. Judged again: 2. PDFs: 2.\n")


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        (
            "UPDATE ledger_record SET body = replace(body, '\"fail\"', '\"pass\"') WHERE sequence = 2",
            "0001): its content",
        ),
        ("UPDATE ledger_record SET body = 'not JSON' WHERE sequence = 5", "0002): its content was changed"),
        ("UPDATE ledger_record SET summary = 'pass' WHERE sequence = 2", "0001): its signature"),
        ("UPDATE ledger_record SET kind = 'note' WHERE sequence = 2", "position or label"),
        ("DELETE FROM ledger_record WHERE sequence = 2", "Record 2 was removed"),
        ("DELETE FROM ledger_record WHERE sequence = 6", "Record 6 was removed"),
        ("DELETE FROM ledger_record", "Records 1 to 6 were removed"),
        ("UPDATE inspections_inspection SET verdict = 'pass'", "search index was changed: verdict"),
        ("DELETE FROM inspections_inspection WHERE verdict = 'fail'", "removed from the search index"),
        ("DROP TABLE ledger_record", "no such table"),
    ],
)
def test_a_change_in_the_database_is_named(data, statement, named):
    execute(data, statement)
    assert named in problems(data)


def test_a_verdict_forged_with_the_lanes_own_key_is_caught_by_judging_it_again(data):
    ((subject, body),) = execute(data, "SELECT subject, body FROM ledger_record WHERE sequence = 2")
    body = body.replace('"fail"', '"pass"')
    digest = hashlib.sha256(body.encode()).hexdigest()
    key = load_pem_private_key((data / "keys/signing.key").read_bytes(), None)
    signature = base64.b64encode(key.sign(f"emlane/1|{subject}|pass|{digest}".encode())).decode()
    change = "UPDATE ledger_record SET body = ?, digest = ?, signature = ?, summary = 'pass' WHERE sequence = 2"
    execute(data, change, body, digest, signature)

    found = problems(data)
    assert "sealed as pass, judged again as fail" in found
    assert "the record before it was changed" in found


def test_a_changed_or_missing_pdf_and_a_missing_head_are_named(data):
    first, second = sorted(data.rglob("*.pdf"))
    first.write_bytes(first.read_bytes() + b" ")
    second.unlink()
    (data / "ledger.head").unlink()
    found = problems(data)
    assert all(
        text in found for text in (f"{first.name} was changed", f"{second.name} is missing", "ledger.head is missing")
    )


def test_cutting_off_the_newest_records_stays_visible_after_the_lane_goes_on(data, tmp_path):
    execute(data, "DELETE FROM ledger_record WHERE sequence = 6")
    assert emlane("selftest", "asm", "--data", data, "--out", tmp_path / "out").returncode == 0
    assert "Record 6 was removed" in problems(data)


def test_removing_the_head_with_the_newest_records_stays_visible_too(data, tmp_path):
    execute(data, "DELETE FROM ledger_record WHERE sequence > 3")
    execute(data, "DELETE FROM inspections_task WHERE inspection_id = 2")
    execute(data, "DELETE FROM inspections_inspection WHERE id = 2")
    (data / "ledger.head").unlink()
    assert "belongs to no record" in problems(data)
    assert emlane("selftest", "asm", "--data", data, "--out", tmp_path / "out").returncode == 0
    assert "records before this one may have been removed" in problems(data)


def test_a_folder_that_is_no_lane_is_refused_and_left_alone(tmp_path):
    done = emlane("verify", "--data", tmp_path / "typo")
    assert (done.returncode, "holds no lane" in done.stderr, list(tmp_path.iterdir())) == (2, True, [])


@pytest.mark.parametrize(
    ("options", "modes"),
    [
        (["motorcycle", "--vehicle", "dirty"], ["BM25", "BM40"]),
        (["moped"], ["BP20"]),
        (["idle", "--rules", "gb18285-2018"], ["high_idle", "idle"]),
    ],
)
def test_every_method_has_a_self_test(tmp_path, options, modes):
    done = emlane("selftest", *options, "--data", tmp_path / "data", "--out", tmp_path / "out")
    assert (done.returncode, done.stderr) == (0, "")
    assert list(json.loads(emlane("judge", "--json", tmp_path / "out").stdout)["modes"]) == modes
    assert (tmp_path / "out/report.pdf").read_bytes().startswith(b"%PDF")
    assert emlane("verify", "--data", tmp_path / "data").returncode == 0


def test_a_folder_from_before_the_checks_verifies_unchanged_and_after_its_migration(data):
    back = "import django; django.setup(); from django.core.management import call_command as run; " + "; ".join(
        f"run('migrate', '{app}', '{to}', verbosity=0)"
        for app, to in (
            ("roadside", "zero"),
            ("inspections", "0001"),
            ("quality", "zero"),
            ("station", "0001"),
            ("accounts", "0001"),
        )
    )
    environment = clean_environment(EMLANE_DATA=str(data), DJANGO_SETTINGS_MODULE="lanes.site.settings")
    subprocess.run([sys.executable, "-c", back], env=environment, check=True)

    before = (data / "emlane.sqlite3").read_bytes()
    assert emlane("verify", "--data", data).returncode == 0
    assert (data / "emlane.sqlite3").read_bytes() == before
    assert emlane("account", "list", "--data", data).returncode == 0
    assert emlane("verify", "--data", data).returncode == 0
    assert execute(data, "SELECT DISTINCT driver FROM inspections_inspection") == [("模拟驾驶员",)]
