"""The manager's search and first page, on a lane that has 200,000 tests."""

import random
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path
from urllib.parse import quote

from benchmarks.roadside import plate_of
from benchmarks.running import Figure, p95_ms, run_measured, signed_in_as_manager

TESTS, TESTS_A_DAY = 200_000, 100


def _vin_of(number: int) -> str:
    return f"LZZBENCH{number * 7919 % 10**9:09d}"


def _fill(data: Path) -> None:
    """With copies of one test's three records. They are not sealed, and neither page reads them."""
    with closing(sqlite3.connect(data / "emlane.sqlite3")) as database, database:
        database.execute("PRAGMA synchronous = OFF")
        first, last = database.execute("SELECT min(sequence), max(sequence) FROM ledger_record").fetchone()
        copy = "INSERT INTO ledger_record (sequence, kind, subject, summary, digest, signature, body) "
        copy += "SELECT sequence + ?, kind, ?, summary, digest, signature, body FROM ledger_record WHERE sequence <= ?"
        index = "INSERT INTO inspections_inspection (number, opened_on, opened_at, plate, vin, method, first_number, "
        index += "inspector_id, inspector_name, driver, retries, simulated, verdict, signed_off, record_id) "
        index += "VALUES (?, ?, ?, ?, ?, 'asm', '', 1, 'M', 'D', 0, 0, ?, ?, ?)"
        for each in range(1, TESTS + 1):
            at = datetime.now().astimezone() - timedelta(days=(TESTS - each) / TESTS_A_DAY)
            number, shift = f"B1-1-{at:%Y%m%d}-{each % 10_000:04d}", each * (last - first + 1)
            database.execute(copy, (shift, number, last))
            facts = (number, f"{at:%Y-%m-%d}", at.isoformat(timespec="seconds"), plate_of(each), _vin_of(each))
            database.execute(
                index, (*facts, "pass" if each % 6 else "fail", "approved" * (each < TESTS - 50), shift + 2)
            )
        examined = "INSERT INTO oversight_owntest (record_id, number, opened_at, method, verdict, plate, plate_colour, "
        database.execute(
            examined
            + "vin, simulated, calibration, is_retest, profile) VALUES (?, '', 0, '', '', '', '', '', 1, '', 0, '{}')",
            (shift + 2,),
        )


def measure(scratch: Path) -> Iterator[Figure]:
    run_measured("selftest", "asm", "--data", data := scratch / "data", "--out", scratch / "proof")
    _fill(data)
    chosen = random.Random(1).sample(range(1, TESTS), 20)
    asked = [
        (text, plate_of(each)) for each in chosen for text in (plate_of(each), plate_of(each)[1:], _vin_of(each)[-8:])
    ]
    searches = [(f"/manage/records/?q={quote(text)}", f">{plate}<") for text, plate in asked]
    browsing = [("/manage/records/", ">京"), ("/manage/records/?verdict=fail", ">京")] * 20
    with signed_in_as_manager(data) as fetch:
        slowest_ms = max(p95_ms(fetch, pages) for pages in (searches, browsing, [("/manage/", ">京")] * 40))
    yield Figure("search_p95_ms", slowest_ms, 100)
