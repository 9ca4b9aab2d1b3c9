"""Judge a run from its setup and rows. The live lane, a folder and a sealed record all come through here."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from lanes.evidence.asm_setup import prepare_asm
from lanes.evidence.document import Section
from lanes.evidence.idle_setup import prepare_idle
from lanes.evidence.motorcycle_setup import prepare_motorcycle
from lanes.evidence.obd_setup import judge_obd_section
from lanes.evidence.trace import rows_from_cells
from lanes.methods.fuels import combine
from lanes.methods.machine import Machine, Result, Row
from lanes.methods.obd import with_obd

INTERRUPTIONS = (
    "altered",
    "called_off",
    "data_gap",
    "interrupted",
    "lane_fault",
    "not_run",
    "obd_codes",
    "obd_not_ready",
    "stopped",
    "storage_fault",
    "vehicle_condition",
)
_READERS = {"asm": prepare_asm, "idle": prepare_idle, "motorcycle": prepare_motorcycle}

RowSource = Callable[[Sequence[str]], Iterable[Row]]  # given the readings that the method needs


def machine_for(setup: Mapping[str, Any]) -> Machine:
    """A live run's machine, from the very setup that its record will hold."""
    return _READERS[setup["method"]](Section(setup, "setup"), False).new_machine()


def judge_run(document: Section, rows: Iterable[Row]) -> Result:
    return judge_rows_from(document, lambda _needed: rows)


def judge_rows_from(document: Section, source: RowSource) -> Result:
    # A test that was ended before its first row never read the weather.
    prepared = _READERS[document.choice("method", _READERS)](document, "interruption" not in document)
    if prepared.exclusion:
        return prepared.exclusion.result(prepared.rules)
    machine = prepared.new_machine()
    for row in source(prepared.needed_readings):
        machine.feed(row)
        if machine.finished:
            break
    # An interruption explains why the rows ran out. It never overrides a verdict that they reached.
    if "interruption" in document:
        interruption = document.section("interruption")
        machine.interrupt(interruption.choice("reason", INTERRUPTIONS), _detail(interruption))
    result = machine.result()
    if prepared.rules.obd and "obd" in document:
        result = with_obd(result, judge_obd_section(document, prepared.rules.obd))
    return result | ({"simulated": True} if document.flag("simulated") else {})


def _detail(interruption: Section) -> dict[str, Any]:
    texts = {key: str(interruption.values[key]) for key in ("instrument", "fault") if key in interruption}
    items = interruption.values.get("items")
    return texts | ({"items": [str(item) for item in items]} if isinstance(items, list) else {})


def judge_stored_runs(runs: Sequence[Mapping[str, Any]]) -> Result:
    """Runs as a record holds them, each with its `setup`, `columns` and `rows`."""
    return combine(
        [judge_run(Section(run["setup"], "setup"), rows_from_cells(run["columns"], run["rows"])) for run in runs]
    )
