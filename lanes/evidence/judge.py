"""Judge a run from its setup and rows. The live lane, a folder and a sealed record all come through here."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from lanes.evidence.asm_setup import parse_asm_setup
from lanes.evidence.document import Section
from lanes.evidence.trace import rows_from_cells
from lanes.methods.asm.machine import AsmMachine, not_applicable
from lanes.methods.fuels import combine
from lanes.methods.machine import Machine, Result, Row

METHODS = ("asm",)
INTERRUPTIONS = (
    "altered",
    "called_off",
    "data_gap",
    "interrupted",
    "lane_fault",
    "not_run",
    "stopped",
    "storage_fault",
    "vehicle_condition",
)


def machine_for(setup: Mapping[str, Any]) -> Machine:
    """A live run's machine, from the very setup that its record will hold."""
    return AsmMachine(parse_asm_setup(Section(setup, "setup"), needs_weather=False))


def judge_run(document: Section, rows: Iterable[Row]) -> Result:
    document.choice("method", METHODS)
    # A test that was ended before its first row never read the weather.
    setup = parse_asm_setup(document, needs_weather="interruption" not in document)
    if result := not_applicable(setup):
        return result
    machine = AsmMachine(setup)
    for row in rows:
        machine.feed(row)
        if machine.finished:
            break
    # An interruption explains why the rows ran out. It never overrides a verdict that they reached.
    if "interruption" in document:
        interruption = document.section("interruption")
        machine.interrupt(interruption.choice("reason", INTERRUPTIONS), _detail(interruption))
    return machine.result() | ({"simulated": True} if document.flag("simulated") else {})


def _detail(interruption: Section) -> dict[str, Any]:
    texts = {key: str(interruption.values[key]) for key in ("instrument", "fault") if key in interruption}
    items = interruption.values.get("items")
    return texts | ({"items": [str(item) for item in items]} if isinstance(items, list) else {})


def judge_stored_runs(runs: Sequence[Mapping[str, Any]]) -> Result:
    """Runs as a record holds them, each with its `setup`, `columns` and `rows`."""
    return combine(
        [judge_run(Section(run["setup"], "setup"), rows_from_cells(run["columns"], run["rows"])) for run in runs]
    )
