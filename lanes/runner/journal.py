"""Where the runner reports what happens, as it happens."""

from collections.abc import Mapping
from typing import Any, Protocol


class Journal(Protocol):
    """One inspection's entries. No call may block: the caller is the thread that takes the load off."""

    @property
    def failing(self) -> bool:
        """Entries are waiting because the store refuses them."""

    @property
    def verdict(self) -> str | None:
        """The sealed verdict, once there is one."""

    def write(self, kind: str, data: Mapping[str, Any]) -> None: ...

    def seal(self) -> None: ...
