import argparse
import json
import sys
from dataclasses import asdict

from faults.parts import PARTS, run


def main() -> int:
    about = "Mistreats a lane at seeded moments, and exits 1 if it breaks a promise. The long run takes an hour."
    parser = argparse.ArgumentParser(prog="scripts/faults", description=about)
    parser.add_argument("--short", action="store_true", help="a few faults of each kind, as the tests run")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="chooses the faults and their moments")
    parser.add_argument("--only", choices=PARTS, action="append", help="run this part alone")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    options = parser.parse_args()
    figures = []
    for figure in run(options.only or PARTS, options.seed, is_short=options.short):
        figures.append(figure)
        if not options.json:
            print(figure, flush=True)
    if options.json:
        print(json.dumps({figure.key: asdict(figure) | {"is_kept": figure.is_kept} for figure in figures}))
    return 0 if all(figure.is_kept for figure in figures) else 1


if __name__ == "__main__":
    sys.exit(main())
