"""An evaporative test in which all went right, as a folder holds it."""

import csv
import json
from datetime import datetime, timedelta

from lanes.evidence.folder import judge_folder

BEGINS = datetime.fromisoformat("2026-05-04T08:00:00")
# In seconds from the diurnal phase's first row.
EVENTS = {
    "preconditioning_ended": -45_000,
    "refuelled": -1200,
    "drive_started": 5400,
    "drive_ended": 6580,
    "engine_off": 6760,
}
HOT_SOAK_S = 6850


def diurnal(minutes=range(61), **changes):
    return [
        {"time": 60 * minute, "phase": "diurnal", "hc_ppmc": 10 + minute / 2, "air_k": 295, "pressure_kpa": 100}
        | {"fuel_k": round(289 + 14 * min(minute / 60, 1), 2)}
        | {name: change(minute) for name, change in changes.items()}
        for minute in minutes
    ]


def hot_soak(minutes=range(61), **changes):
    return [
        {
            "time": HOT_SOAK_S + 60 * minute,
            "phase": "hot_soak",
            "hc_ppmc": 5 + minute / 3,
            "air_k": 300,
            "pressure_kpa": 100,
        }
        | {name: change(minute) for name, change in changes.items()}
        for minute in minutes
    ]


def stamp(seconds):
    return (BEGINS + timedelta(seconds=seconds)).isoformat()


def write(folder, first=None, second=None, events=(), *, as_text=stamp, **setup):
    rows = [*(diurnal() if first is None else first), *(hot_soak() if second is None else second)]
    events = {name: stamp(at_s) for name, at_s in (EVENTS | dict(events)).items() if at_s is not None}
    setup = {"method": "evaporative", "rules": "HJ/T 26.3-1999", "enclosure_m3": 41.42, "events": events} | setup
    (folder / "setup.json").write_text(json.dumps(setup))
    with (folder / "trace.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in (*diurnal([0]), *rows) for name in row)))
        writer.writeheader()
        writer.writerows(row | {"time": as_text(row["time"])} for row in rows)
    return folder


def judged(folder, *args, **kwargs):
    return judge_folder(write(folder, *args, **kwargs))
