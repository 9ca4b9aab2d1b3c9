"""The runner's journal in the database. A thread of its own writes it, so a slow disk never holds up the lane."""

import logging
from collections import deque
from collections.abc import Callable, Mapping
from functools import partial
from threading import Event, Lock
from typing import Any

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.db import connection

from lanes.ledger.chain import timestamp
from lanes.ledger.entries import Owner, store_entry
from lanes.methods.machine import Result

logger = logging.getLogger(__name__)


class Scribe:
    """Does its writes in order. One that fails stays first in line, so nothing is lost or reordered."""

    def __init__(self) -> None:
        self.failing = False
        self.has_work, self._writing = Event(), Lock()
        self._pending: deque[Callable[[], object]] = deque()

    def submit(self, write: Callable[[], object]) -> None:
        self._pending.append(write)
        self.has_work.set()

    def catch_up(self) -> None:
        with self._writing:
            self._write_pending()

    def _write_pending(self) -> None:
        while self._pending:
            try:
                self._pending[0]()
            except Exception:
                if not self.failing:
                    logger.exception("The lane cannot store its readings, and will keep trying")
                self.failing = True
                connection.close_if_unusable_or_obsolete()
                return
            self._pending.popleft()
        self.failing = False


class DatabaseJournal:
    def __init__(
        self, owner: Owner, scribe: Scribe, key: Ed25519PrivateKey, seal: Callable[[], Result], written: int = 0
    ) -> None:
        self._owner, self._scribe, self._key, self._seal_owner = owner, scribe, key, seal
        self.written = written
        self.result: Result | None = None

    @property
    def failing(self) -> bool:
        return self._scribe.failing

    def write(self, kind: str, data: Mapping[str, Any]) -> None:
        self._scribe.submit(partial(store_entry, self._owner, self._key, self.written, (kind, timestamp(), data)))
        self.written += 1

    def seal(self) -> None:
        self._scribe.submit(self._seal)

    def _seal(self) -> None:
        self.result = self._seal_owner()
