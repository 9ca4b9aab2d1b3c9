"""What clients were shown or answered, to be held against the data folder afterwards."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from faults.demo import Demo, comes_true
from faults.figures import Figure, never

EARNED = {"clean": "pass", "dirty": "fail"}
_RECORD = "SELECT sequence, body, signature FROM ledger_record WHERE kind = ? AND subject = ? AND summary = ?"
_CHECK_IN = "SELECT id, vehicle, checked_in_at FROM vehicles_checkin WHERE plate = ?"
_WITHOUT_PDF = """
    SELECT subject FROM ledger_record AS cause WHERE (kind = 'inspection' OR summary = 'approved') AND NOT EXISTS (
        SELECT 1 FROM ledger_record WHERE subject = cause.subject AND kind = 'document'
        AND (cause.kind = 'inspection' OR json_extract(body, '$.data.final'))
    )"""


class Receipt(NamedTuple):
    kind: str
    query: str
    values: tuple[str, ...]


class Receipts:
    def __init__(self, demo: Demo) -> None:
        self.cars: dict[str, str] = {}  # by plate
        self.verdicts: dict[str, tuple[str, str]] = {}  # the plate and the verdict, by number
        self.stored: dict[Receipt, list[Any]] = {}  # what the database held just after each was given
        self._demo, self._approved = demo, set[str]()

    def _note(self, kind: str, query: str, *values: str) -> list[Any]:
        if (receipt := Receipt(kind, query, values)) not in self.stored:
            self.stored[receipt] = self._demo.rows(query, *values)
        return self.stored[receipt]

    def note_check_in(self, plate: str) -> int | None:
        return next((int(row[0]) for row in self._note("check_ins", _CHECK_IN, plate)), None)

    def note_verdict(self, number: str, plate: str, verdict: str) -> None:
        self._note("verdicts", _RECORD, "inspection", number, verdict)
        self.verdicts[number] = plate, verdict

    def note_sign_off(self, number: str, stage: str) -> None:
        self._note("sign_offs", _RECORD, "sign_off", number, stage)
        if stage == "approved":
            self._approved.add(number)

    def unapproved(self) -> list[str]:
        return [number for number in list(self.verdicts) if number not in self._approved]

    def lost(self) -> list[str]:
        return [
            f"{kind}: {' '.join(values)}"
            for (kind, query, values), then in self.stored.items()
            if len(then) != 1 or self._demo.rows(query, *values) != then
        ]

    def unearned(self) -> list[str]:
        """Of all that were sealed, shown or not."""
        sealed = self._demo.rows("SELECT number, plate, verdict FROM inspections_inspection")
        return [
            f"{number}: {self.cars[plate]}, {verdict or 'left open'}"
            for number, plate, verdict in sealed
            if verdict not in ("void", EARNED[self.cars[plate]])
        ]

    def audit(self) -> Iterator[Figure]:
        """Once the lane is at rest, and has had time to catch up."""
        comes_true(lambda: not self._demo.outstanding_tasks())
        counts = Counter(receipt.kind for receipt in self.stored)
        yield from (Figure(f"acknowledged_{kind}", count) for kind, count in sorted(counts.items()))
        yield never("records_lost_or_changed", self.lost())
        yield never("unearned_verdicts", self.unearned())
        yield never("records_without_pdf", [subject for (subject,) in self._demo.rows(_WITHOUT_PDF)])
        yield never("verify_problems", self._demo.verify())
