"""Where the runner reports what happens, as it happens."""

from collections.abc import Callable, Mapping
from typing import Any, Protocol

from lanes.methods.machine import Result
from lanes.runner.transcript import Entry


class Journal(Protocol):
    """One inspection's entries. No call may block: the caller is the thread that takes the load off."""

    @property
    def failing(self) -> bool:
        """Entries are waiting because the store refuses them."""

    @property
    def result(self) -> Result | None:
        """The sealed result, once there is one."""

    def write(self, kind: str, data: Mapping[str, Any]) -> None: ...

    def seal(self) -> None: ...


class MemoryJournal:
    """For what must leave no record. `fold` turns the entries into what a record would hold, with its `result`."""

    failing = False

    def __init__(self, fold: Callable[[list[Entry]], dict[str, Any]]) -> None:
        self.entries: list[Entry] = []
        self.transcript: dict[str, Any] = {}
        self.result: Result | None = None
        self._fold = fold

    def write(self, kind: str, data: Mapping[str, Any]) -> None:
        self.entries.append((kind, "", data))

    def seal(self) -> None:
        self.transcript = self._fold(self.entries)
        self.result = self.transcript["result"]
