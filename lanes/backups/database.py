"""Reading a lane's database as plain SQLite."""

import hashlib
import json
import sqlite3
from collections.abc import Callable, Collection, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from lanes.datafolder import flush_to_disk
from lanes.methods.checks.remote import RIG

Pace = Callable[[], None]  # called between helpings of work, and may hold the work up

_PAGES_AT_ONCE, _STEPS_AT_ONCE = 1024, 100_000
_COLUMNS = ", ".join(f"CAST({name} AS BLOB)" for name in ("kind", "subject", "summary", "digest", "signature", "body"))


def at_full_speed() -> None:
    """The pace of work that gives way to nothing."""


@contextmanager
def reading(path: Path, *, is_at_rest: bool = False) -> Iterator[sqlite3.Connection]:
    """A live one is opened for writing, or SQLite would leave its journal's files behind."""
    address = f"{path.absolute().as_uri()}?{'immutable=1' if is_at_rest else 'mode=rw'}"
    with closing(sqlite3.connect(address, uri=True, timeout=10, isolation_level=None)) as database:
        database.execute("PRAGMA query_only = ON")
        yield database


def _has(database: sqlite3.Connection, table: str) -> bool:
    return bool(database.execute("SELECT 1 FROM sqlite_master WHERE name = ?", [table]).fetchall())


def copy_one_moment(source: Path, target: Path, pace: Pace) -> None:
    def after_each_helping(_status: int, _left: int, _total: int) -> None:
        flush_to_disk(target)  # little and often: one great flush would hold up the lane's own
        pace()

    target.touch(mode=0o600)
    with reading(source) as live, closing(sqlite3.connect(target)) as copy:
        copy.executescript("PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = OFF")
        # Inside one read, the copy does not start over whenever the lane writes. No writer waits for it.
        live.execute("BEGIN")
        live.execute("SELECT count(*) FROM sqlite_master").fetchall()
        live.backup(copy, pages=_PAGES_AT_ONCE, progress=after_each_helping)
        copy.execute("PRAGMA journal_mode = DELETE")
    flush_to_disk(target)


def check_structure(database: sqlite3.Connection, pace: Pace = at_full_speed) -> None:
    database.set_progress_handler(pace, _STEPS_AT_ONCE)
    try:
        (finding,) = database.execute("PRAGMA quick_check(1)").fetchone()
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_INTERRUPT:  # SQLite swallows what its handler raises
            raise KeyboardInterrupt from None
        raise
    database.set_progress_handler(None, 0)
    if finding != "ok":
        raise sqlite3.DatabaseError(" ".join(finding.split()))


@dataclass
class Survey:
    records: int = 0
    digests: dict[int, str] = field(default_factory=dict)  # of the first so many records, every byte of them
    reports: dict[str, str] = field(default_factory=dict)  # each one's SHA-256, by its path

    def begins_with(self, records: int, digest: str) -> bool:
        return self.digests.get(records) == digest


def survey_ledger(database: sqlite3.Connection, lengths: Collection[int], pace: Pace = at_full_speed) -> Survey:
    """With a digest at each of `lengths`, and at the end."""
    running = hashlib.sha256()
    survey = Survey(digests={0: running.hexdigest()})
    query = f"SELECT sequence, {_COLUMNS} FROM ledger_record ORDER BY sequence"
    for sequence, *columns in database.execute(query) if _has(database, "ledger_record") else ():
        pace()
        survey.records += 1
        for column in (b"%d" % sequence, *columns):
            running.update(b"%d:%b" % (len(column), column))
        if survey.records in lengths:
            survey.digests[survey.records] = running.hexdigest()
        if columns[0] == b"document":
            with suppress(ValueError, LookupError, TypeError):  # `verify` names a record that is damaged
                data = json.loads(columns[-1])["data"]
                survey.reports[str(data["file"])] = str(data["sha256"])
    survey.digests[survey.records] = running.hexdigest()
    return survey


def legible(path: Path, column: str, *, is_at_rest: bool = False) -> Iterator[str]:
    """One column of the ledger, as far as a database that may be damaged gives it up."""
    with suppress(sqlite3.Error), reading(path, is_at_rest=is_at_rest) as database:
        for (value,) in database.execute(f"SELECT CAST({column} AS BLOB) FROM ledger_record"):
            yield (value or b"").decode(errors="replace")


def has_test_under_way(path: Path, *, or_soaking: bool = False) -> bool:
    """It means something only while the lane runs: a start seals what a power cut left open."""
    open_rows = {"inspections_inspection": "verdict = ''", "quality_checkrun": f"record_id IS NULL AND rig != '{RIG}'"}
    if or_soaking:
        open_rows |= dict.fromkeys(("evaporative_evaporativetest", "quality_checkrun"), "record_id IS NULL")
    with reading(path) as database:
        return any(
            _has(database, table) and database.execute(f"SELECT 1 FROM {table} WHERE {is_open} LIMIT 1").fetchall()
            for table, is_open in open_rows.items()
        )
