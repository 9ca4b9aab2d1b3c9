"""An evidence folder on disk. A bi-fuel vehicle's holds one such folder for each fuel."""

import json
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from lanes.evidence.document import Section, read_document
from lanes.evidence.errors import EvidenceError
from lanes.evidence.judge import judge_rows_from, judge_stored_runs
from lanes.evidence.trace import read_trace, write_trace
from lanes.methods.fuels import BI_FUELS, combine
from lanes.methods.machine import Result
from lanes.words import gettext as _

SETUP, TRACE, RESULT = "setup.json", "trace.csv", "result.json"


def judge_folder(folder: Path) -> Result:
    if not folder.is_dir():
        message = _("%(folder)s: this is not a folder. Give the folder that holds setup.json and trace.csv.")
        raise EvidenceError(message % {"folder": folder})
    document = read_document(folder / SETUP)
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
    return judge_rows_from(document, partial(read_trace, folder / TRACE))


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


def write_json(path: Path, values: Mapping[str, Any]) -> None:
    path.write_text(json.dumps(values, ensure_ascii=False, indent=1) + "\n", encoding="utf-8")
