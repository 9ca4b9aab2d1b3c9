"""A port's bytes as a text file, and playing that back through a driver."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import isfinite
from typing import Any

from instruments.drivers.catalogue import BY_MODEL
from instruments.drivers.port import Chunk, Fault
from instruments.readings import ObdScan

HEADING = "emlane-capture/1"
MAX_SPAN_S, TICK_S = 86_400, 0.25


class CaptureError(ValueError):
    def __init__(self, line: int) -> None:
        super().__init__(line)
        self.line = line


@dataclass(frozen=True)
class Capture:
    model: str
    chunks: Sequence[Chunk]
    options: Mapping[str, Any] = field(default_factory=dict)
    expected: Mapping[str, Any] | None = None  # what `outcome_of` gave, or should give

    @property
    def can_be_played(self) -> bool:
        return self.model in BY_MODEL


def lines_of(chunks: Sequence[Chunk], origin_s: float) -> Iterator[str]:
    return (
        f"{at_s - origin_s:.3f} {'>' if was_sent else '<'} {data.hex(' ').upper()}" for at_s, was_sent, data in chunks
    )


def write_capture(capture: Capture) -> str:
    """A heading, and then a line for each read (<) or write (>) with its second."""
    body = list(lines_of(capture.chunks, capture.chunks[0].at_s if capture.chunks else 0))
    about: dict[str, Any] = {"model": capture.model, "options": capture.options}
    if capture.can_be_played:  # as it will be read, with its times rounded
        about["expected"] = outcome_of(read_capture("\n".join([f"{HEADING} {json.dumps(about)}", *body])))
    return "\n".join([f"{HEADING} {json.dumps(about)}", *body, ""])


def read_capture(text: str) -> Capture:
    """Blank lines and those that begin with # are for people."""
    lines = [(n, line.strip()) for n, line in enumerate(text.splitlines(), start=1) if line.strip()[:1] not in "#"]
    number, chunks = lines[0][0] if lines else 1, list[Chunk]()
    try:
        heading, _space, about = lines[0][1].partition(" ")
        told = json.loads(about) if heading == HEADING else {}
        capture = Capture(str(told["model"]), chunks, dict(told.get("options", {})), told.get("expected"))
        if capture.can_be_played:
            BY_MODEL[capture.model].on_link(_Tape(), capture.options)
        for number, line in lines[1:]:  # noqa: B007
            seconds, direction, data = line.split(maxsplit=2)
            chunk = Chunk(float(seconds), {">": True, "<": False}[direction], bytes.fromhex(data))
            if not (isfinite(chunk.at_s) and (chunks[-1].at_s if chunks else 0) <= chunk.at_s <= MAX_SPAN_S):
                raise ValueError
            chunks.append(chunk)
    except (AttributeError, LookupError, OverflowError, RecursionError, TypeError, ValueError):
        raise CaptureError(number) from None
    return capture


class _Tape:
    fault: Fault | None = None
    is_virtual, due = True, b""

    def ensure_open(self, now_s: float) -> bool:
        return False

    def read(self) -> bytes:
        due, self.due = self.due, b""
        return due

    def write(self, data: bytes) -> None:
        """Nothing is listening."""

    def fileno(self) -> None:
        return None

    def close(self) -> None:
        """It holds nothing open."""


def _moments(chunks: Iterable[Chunk]) -> Iterator[Chunk]:
    """With empty ones in each silence, so that the driver notices it."""
    now_s = 0.0
    for chunk in chunks:
        while (now_s := now_s + TICK_S) < chunk.at_s:
            yield Chunk(now_s, False, b"")
        now_s = chunk.at_s
        yield chunk


def play(capture: Capture) -> Iterator[tuple[float, Any]]:
    """Each new reading or OBD scan, and each fault as it begins. A driver is given its usual time to find the first."""
    driver, fault, taken = BY_MODEL[capture.model].on_link(tape := _Tape(), capture.options), None, 0
    scan = None
    for at_s, was_sent, data in _moments(capture.chunks):
        tape.due = b"" if was_sent else data
        driver.listen(at_s)
        if was_sent:
            driver.overhear(data)
        if getattr(driver, "scan", None) is not scan and (scan := getattr(driver, "scan", None)):
            yield at_s, scan
        if driver.readings_taken != taken and driver.reading is not None:
            taken = driver.readings_taken
            yield at_s, driver.reading
        if driver.fault != fault and (taken or at_s > driver.stale_after_s) and (fault := driver.fault):
            yield at_s, fault


def outcome_of(capture: Capture) -> dict[str, Any]:
    events = [event for _at_s, event in play(capture)]
    readings = [event for event in events if not isinstance(event, Fault)]
    faults = [event.value for event in events if isinstance(event, Fault)]
    outcome = {"readings": len(readings), "last": repr(readings[-1]) if readings else None, "faults": faults}
    scans = [repr(event) for event in events if isinstance(event, ObdScan)]
    return outcome | {"scans": scans} if scans else outcome
