import argparse
import json
import tempfile
from pathlib import Path

from benchmarks import evaporative, roadside

parser = argparse.ArgumentParser(prog="scripts/bench", description="Measures speed and memory. It takes minutes.")
parser.add_argument("--json", action="store_true", help="print one JSON object")
options = parser.parse_args()
with tempfile.TemporaryDirectory(prefix="emlane-bench-") as scratch:
    figures = [figure for part in (roadside, evaporative) for figure in part.measure(Path(scratch))]
if options.json:
    print(json.dumps({figure.key: round(figure.value, 2) for figure in figures}))
else:
    for key, value, at_most in figures:
        print(f"{key:<28}{value:>10.1f}   ≤ {at_most:g}{'' if value <= at_most else '   MISSED'}")
