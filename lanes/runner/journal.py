"""Where the runner reports what happens, as it happens."""

from collections.abc import Mapping
from typing import Any, Protocol

from lanes.methods.machine import Result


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
