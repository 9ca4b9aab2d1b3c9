"""Looking into a data folder, and changing it, without Django."""

import sqlite3
from contextlib import closing
from datetime import datetime
from zoneinfo import ZoneInfo

from lanes.backups.making import back_up
from lanes.backups.shelf import Cause

NIGHT = datetime(2027, 3, 10, 2, 0, tzinfo=ZoneInfo("Asia/Shanghai"))
RECORDS = 56


def execute(database, *statements):
    with closing(sqlite3.connect(database, isolation_level=None)) as connection:
        return [connection.execute(statement).fetchall() for statement in statements][-1]


def add_record(lane, subject="note"):
    """Not signed, which a backup does not ask."""
    values = f"max(sequence) + 1, 'note', '{subject}', 'note', hex(randomblob(32)), '', '{{}}'"
    columns = "sequence, kind, subject, summary, digest, signature, body"
    execute(lane.database, f"INSERT INTO ledger_record ({columns}) SELECT {values} FROM ledger_record")


def count_records(database):
    return execute(database, "SELECT count(*) FROM ledger_record")[0][0]


def open_an_inspection(lane):
    """Returns what ends it."""
    execute(lane.database, "UPDATE inspections_inspection SET verdict = '' WHERE verdict = 'void'")
    return lambda: execute(lane.database, "UPDATE inspections_inspection SET verdict = 'void' WHERE verdict = ''")


def report_of(root):
    return next(root.glob("reports/*/*/*.pdf"))


def contents(root):
    paths = (path for path in root.rglob("*") if path.is_file() and path.relative_to(root).parts[0] != "run")
    return {path.relative_to(root): path.read_bytes() for path in paths}


def nightly(lane, disk, now=NIGHT, **pace):
    return back_up(lane, disk, Cause.NIGHTLY, now, **pace)
