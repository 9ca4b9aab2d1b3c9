"""An evidence folder on disk. It holds one such folder for each of two fuels, or for each part of a check."""

import json
import re
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from lanes.evidence.check import judge_check, judge_check_part, judge_stored_check, read_samples
from lanes.evidence.document import Section, read_document
from lanes.evidence.errors import EvidenceError
from lanes.evidence.evaporative import judge_evaporative, judge_stored_test
from lanes.evidence.judge import judge_rows_from, judge_stored_runs
from lanes.evidence.roadside import judge_roadside
from lanes.evidence.sheet import trace_in
from lanes.evidence.trace import read_trace, write_trace
from lanes.methods.catalogue import METHODS
from lanes.methods.fuels import BI_FUELS, combine
from lanes.methods.machine import Result
from lanes.words import gettext as _

SETUP, TRACE, RESULT = "setup.json", "trace.csv", "result.json"


def judge_folder(folder: Path) -> Result:
    if not folder.is_dir():
        message = _("%(folder)s: this is not a folder. Give the folder that holds setup.json and trace.csv.")
        raise EvidenceError(message % {"folder": folder})
    document = read_document(folder / SETUP)
    method = document.choice("method", (*METHODS, "check", "evaporative", "roadside"))
    if method == "evaporative":
        return judge_evaporative(document, trace_in(folder))
    if method == "roadside":
        return judge_roadside(document, trace_in(folder))
    if method == "check":
        return _judge_check(folder, document)
    if "runs" not in document:
        return _judge_one(folder, document)
    fuels = document.values["runs"]
    if fuels not in [list(pair) for pair in BI_FUELS.values()]:
        raise document.error("runs", _("this must list two sub-folders: petrol, then lpg or cng."))
    results = []
    for fuel in fuels:
        run_document = read_document(folder / fuel / SETUP)
        run_document.section("vehicle").choice("fuel", [fuel])
        results.append(_judge_one(folder / fuel, run_document))
    return combine(results)


def _judge_one(folder: Path, document: Section) -> Result:
    return judge_rows_from(document, partial(read_trace, trace_in(folder)))


def _judge_check(folder: Path, document: Section) -> Result:
    if "parts" not in document:
        return judge_check_part(document, partial(read_samples, trace_in(folder)))
    names = document.texts("parts")
    if not all(re.fullmatch(r"[\w-]+", name) for name in names):
        raise document.error("parts", _("this must list sub-folders, by their plain names."))
    parts = [
        judge_check_part(read_document(folder / name / SETUP), partial(read_samples, trace_in(folder / name)))
        for name in names
    ]
    return judge_check(document, parts)


def result_line(result: Result) -> str:
    return json.dumps(result, allow_nan=False)


def write_folder(folder: Path, runs: Sequence[Mapping[str, Any]]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    if len(runs) == 1:
        write_json(folder / SETUP, runs[0]["setup"])
        write_trace(folder / TRACE, runs[0]["columns"], runs[0]["rows"])
    else:
        fuels = [run["setup"]["vehicle"]["fuel"] for run in runs]
        write_json(folder / SETUP, {key: runs[0]["setup"][key] for key in ("method", "rules")} | {"runs": fuels})
        for fuel, run in zip(fuels, runs, strict=True):
            write_folder(folder / fuel, [run])
    (folder / RESULT).write_text(result_line(judge_stored_runs(runs)) + "\n", encoding="utf-8")


def write_check_folder(folder: Path, data: Mapping[str, Any]) -> None:
    parts = {f"{number:02d}-{part['setup']['check']}": part for number, part in enumerate(data["parts"], start=1)}
    folder.mkdir(parents=True, exist_ok=True)
    for name, part in parts.items():
        (folder / name).mkdir(exist_ok=True)
        write_json(folder / name / SETUP, part["setup"])
        if part["columns"]:
            write_trace(folder / name / TRACE, part["columns"], part["rows"])
    write_json(folder / SETUP, data["setup"] | {"parts": list(parts)})
    write_trace(folder / "seconds.csv", data["columns"], data["rows"])
    (folder / RESULT).write_text(result_line(judge_stored_check(data)) + "\n", encoding="utf-8")


def write_evaporative_folder(folder: Path, data: Mapping[str, Any]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    write_json(folder / SETUP, data["setup"])
    write_trace(folder / TRACE, data["columns"], data["rows"])
    (folder / RESULT).write_text(result_line(judge_stored_test(data)) + "\n", encoding="utf-8")


def write_json(path: Path, values: Mapping[str, Any]) -> None:
    path.write_text(json.dumps(values, ensure_ascii=False, indent=1) + "\n", encoding="utf-8")
