"""An open test. Whatever is written goes to its journal, so nothing of it lives only in this process."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from threading import RLock
from typing import Any

from lanes.methods.evaporative.timeline import DRIVEN_PURGE, Step, Window, current_step, window_of
from lanes.runner.cues import Interruption
from lanes.runner.evaporative.transcript import Transcript
from lanes.runner.journal import Journal

FILL_BEFORE = {"heat_build_1": "filled_1", "heat_build_2": "filled_2", "diurnal": "refuelled"}


class Logbook(Transcript):
    """The enclosure's thread, the lane's and the pages all write in it."""

    def __init__(
        self,
        facts: Mapping[str, Any],
        journal: Journal,
        now: Callable[[], datetime],
        entries: Iterable[tuple[str, Mapping[str, Any]]] = (),
    ) -> None:
        super().__init__(facts, entries)
        self.number: str = facts["number"]
        self.journal, self._now, self._lock = journal, now, RLock()

    def now(self) -> datetime:
        """Never before its last entry."""
        return max(self._now(), datetime.fromisoformat(self.last_at))

    def since_s(self, event: str) -> float:
        return self.now().timestamp() - self.moments_s[event]

    @property
    def step(self) -> Step | None:
        step = None if self.is_over else current_step(self.moments_s)
        is_driven = step and step.name == DRIVEN_PURGE.name and self.values_of("prepared")["purge"] == "driving"
        return DRIVEN_PURGE if is_driven else step

    def window(self, step: Step) -> Window:
        filled_s = {name: datetime.fromisoformat(at).timestamp() for name, at in self.first_fills.items()}
        return window_of(step, self.moments_s | filled_s, self.now().timestamp())

    def so_far(self) -> dict[str, Any]:
        with self._lock:
            return self.as_record(self.now().isoformat())

    def write(self, kind: str, data: Mapping[str, Any]) -> None:
        with self._lock:
            if self.is_over:
                return
            entry = {"at": self.now().isoformat(), **data}
            self.take(kind, entry)
            self.journal.write(kind, entry)
            if self.is_over:
                self.journal.seal()

    def mark(self, name: str, **detail: Any) -> None:
        self.write("event", {"name": name, **detail})

    def note(self, what: str, **detail: Any) -> None:
        self.write("note", {"what": what, **detail})

    def end(self, interruption: Interruption) -> None:
        self.write("interruption", interruption.entry)

    def break_off_drive(self, name: str, interruption: Interruption) -> None:
        """A preparatory one can be driven again. The test's own drive has had its one cold start (7.2.13)."""
        if not {f"{name}_begun", f"{name}_started"} <= self.events.keys() or f"{name}_ended" in self.events:
            return
        if name == "drive":
            self.end(interruption)
        else:
            self.note("drive_broken_off", drive=name, **interruption.entry, undoes=[f"{name}_begun", f"{name}_started"])


class DriveLog:
    """What the lane tells a logbook of one drive."""

    def __init__(self, book: Logbook, name: str) -> None:
        self._book, self._name = book, name

    def start(self) -> None:
        self._book.mark(f"{self._name}_started")

    def add(self, speeds_kmh: Sequence[float | None]) -> None:
        self._book.write("speeds", {"drive": self._name, "kmh": list(speeds_kmh)})

    def finish(self) -> None:
        self._book.mark(f"{self._name}_ended")

    def break_off(self, interruption: Interruption) -> None:
        self._book.break_off_drive(self._name, interruption)
