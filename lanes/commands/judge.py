"""emlane judge"""

import sys
from argparse import Namespace
from pathlib import Path

from lanes.evidence.errors import EvidenceError
from lanes.evidence.folder import judge_folder, result_line
from lanes.methods.machine import Result
from lanes.words import gettext as _
from reports import terms
from reports.explain import explain


def run(options: Namespace) -> int:
    status = 0
    for folder in options.folders:
        try:
            result = judge_folder(folder)
        except EvidenceError as error:
            status = 2
            print(f"emlane: {error}", file=sys.stderr)
            if options.json:  # still one line for each folder, so that lines and folders stay in step
                print(result_line({"error": str(error)}))
        else:
            print(result_line(result) if options.json else describe(folder, result))
    return status


def describe(folder: Path, result: Result) -> str:
    heading = f"{folder}: {result['rules']}"  # traffic has no one verdict
    if "verdict" in result:
        heading = f"{folder}: {terms.term(terms.VERDICTS, result['verdict'])} ({result['rules']}, {result['reason']})"
    if result.get("simulated"):
        heading += " " + _("Simulated data: this is not an inspection of a real vehicle.")
    return "\n".join([heading, *(f"  {clause:<12}{text}" for clause, text in explain(result))])
