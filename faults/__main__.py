import argparse
import json
import sys
import tempfile
from dataclasses import asdict, replace
from importlib import import_module
from pathlib import Path

from faults.figures import Figure, Plan

PARTS = ("wires", "heater", "disk", "outages", "tablet", "screen", "day", "kills")


def main() -> int:
    about = "Mistreats a lane at seeded moments, and exits 1 if it breaks a promise. The long run takes an hour."
    parser = argparse.ArgumentParser(prog="scripts/faults", description=about)
    parser.add_argument("--short", action="store_true", help="a few faults of each kind, as the tests run")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="chooses the faults and their moments")
    parser.add_argument("--only", choices=PARTS, action="append", help="run this part alone")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    options = parser.parse_args()
    figures: list[Figure] = []
    for part in options.only or PARTS:
        with tempfile.TemporaryDirectory(prefix="emlane-faults-") as scratch:
            for figure in import_module(f"faults.{part}").run(Plan(Path(scratch), options.seed, options.short)):
                figures.append(replace(figure, key=f"{part}.{figure.key}"))
                if not options.json:
                    print(figures[-1], flush=True)
    if options.json:
        print(json.dumps({figure.key: asdict(figure) | {"is_kept": figure.is_kept} for figure in figures}))
    return 0 if all(figure.is_kept for figure in figures) else 1


if __name__ == "__main__":
    sys.exit(main())
