"""Every release opens what each earlier one sealed. Never edit or remake a folder here to make this pass."""

import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from lanes import __version__
from tests.processes import clean_environment, emlane
from tests.releases.make import RELEASES

MADE = sorted(path.parent for path in RELEASES.glob("*/sealed.json"))


def sealed_in(data):
    with closing(sqlite3.connect(data / "emlane.sqlite3")) as database:
        rows = database.execute("SELECT kind, subject, summary, digest FROM ledger_record ORDER BY sequence")
        return [list(row) for row in rows]


def test_this_release_has_its_folder():
    assert RELEASES / __version__ in MADE, "Run scripts/release-data, and commit what it makes"


@pytest.mark.parametrize("release", MADE, ids=lambda path: path.name)
def test_a_released_folder_verifies_as_it_is_and_after_migration_and_its_reports_can_be_made(release, tmp_path):
    data, sealed = (
        shutil.copytree(release / "lane", tmp_path / "lane"),
        json.loads((release / "sealed.json").read_text()),
    )
    as_it_is = emlane("verify", "--data", data)
    assert (as_it_is.returncode, f"Records: {len(sealed)}." in as_it_is.stdout) == (0, True), as_it_is

    assert emlane("migrate", "--data", data).returncode == 0
    environment = clean_environment(EMLANE_DATA=str(data), DJANGO_SETTINGS_MODULE="lanes.site.settings")
    subprocess.run([sys.executable, "-m", "django", "run_tasks"], env=environment, check=True)

    migrated, now = emlane("verify", "--data", data), sealed_in(data)
    assert (migrated.returncode, "Warning" in migrated.stdout) == (0, False), migrated
    assert now[: len(sealed)] == sealed
    with_verdicts = {subject for kind, subject, *_rest in sealed if kind in ("inspection", "evaporative", "case")}
    assert with_verdicts <= {subject for kind, subject, *_rest in now if kind == "document"}
