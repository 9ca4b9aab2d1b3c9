"""Speed and memory, measured on real processes. `scripts/bench` runs them."""

import argparse
import json
import tempfile
from importlib import import_module
from pathlib import Path

PARTS = ("feed", "working", "search", "judging", "roadside", "evaporative", "central")

parser = argparse.ArgumentParser(prog="scripts/bench", description="Measures speed and memory. It takes minutes.")
parser.add_argument("--json", action="store_true", help="print one JSON object")
parser.add_argument("--only", choices=PARTS, action="append", help="measure this part alone")
options = parser.parse_args()
figures = []
for part in options.only or PARTS:
    with tempfile.TemporaryDirectory(prefix="emlane-bench-") as scratch:
        for figure in import_module(f"benchmarks.{part}").measure(Path(scratch)):
            figures.append(figure)
            if not options.json:
                print(figure, flush=True)
if options.json:
    print(json.dumps({figure.key: round(figure.value, 2) for figure in figures}))
