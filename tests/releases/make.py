"""Makes a data folder with a little of all that this release seals. Its station, people and key are made up."""

import json
import shutil
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from lanes import __version__, words
from lanes.commands.boot import start_django
from lanes.datafolder import DataFolder

RELEASES = Path(__file__).parent
PASSWORD = "a released folder"


def set_the_station_up():
    from lanes.accounts.models import Role, User
    from lanes.inspections.samples import sample_station, stock_up
    from lanes.station.changes import save_account

    sample_station("示例检测站", "OLD").save()
    manager = User(username="manager", name="示例站长", badge="M1", role=Role.MANAGER)
    manager.set_password(PASSWORD)
    save_account(manager, "added", review=True, approve=True)
    stock_up()
    return manager


def use_the_lane(manager):
    from lanes.inspections.host import LaneHost
    from lanes.inspections.jobs import run_task
    from lanes.inspections.samples import STAND_IN, sample_vehicle
    from lanes.inspections.sign_off import APPROVED, REVIEWED, sign_off
    from lanes.methods.catalogue import METHODS
    from lanes.quality.events import log_maintenance
    from lanes.runner.cues import Step
    from lanes.runner.simulation import Simulation
    from tests.site.station import Floor

    floor = Floor(LaneHost(Simulation()))
    try:
        floor.ready()
        floor.host.begin_check("leak", None)
        floor.until(Step.IDLE)
        car = floor.inspect("clean", "asm")
        # A PDF is a third of a megabyte, so only this one is made. The others wait, for a later release to make.
        run_task(car.tasks.get().pk)
        for stage in (REVIEWED, APPROVED):
            sign_off(car, stage, manager)
        for exhaust, method in (("dirty", "motorcycle"), ("clean", "idle")):
            floor.host.begin(sample_vehicle(exhaust, test=method), STAND_IN, exhaust, METHODS[method].usual)
            floor.until(Step.IDLE)
        floor.stopped()
    finally:
        floor.host.stop()
    log_maintenance("weather", "例行保养", "", STAND_IN, is_repair=False)


def fill(folder):
    start_django(folder, words.CHINESE)
    from django.db import connection

    from lanes.commands.selftest_evaporative import run_both_days
    from lanes.commands.selftest_roadside import drive_by_twice
    from lanes.ledger.models import Record

    use_the_lane(set_the_station_up())
    drive_by_twice("dirty")
    run_both_days("clean")
    sealed = [[record.kind, record.subject, record.summary, record.digest] for record in Record.objects.all()]
    connection.close()
    with closing(sqlite3.connect(folder.database)) as database:
        database.executescript("PRAGMA journal_mode = DELETE; PRAGMA page_size = 1024; VACUUM")
    return sealed


def main(target):
    if target.exists():
        raise SystemExit(f"{target} exists. A folder that has been released is never made again.")
    with tempfile.TemporaryDirectory() as scratch:
        sealed = fill(DataFolder(Path(scratch)))
        shutil.copytree(scratch, target / "lane", ignore=shutil.ignore_patterns("run"))
    lines = ",\n".join(f"  {json.dumps(each)}" for each in sealed)
    (target / "sealed.json").write_text(f"[\n{lines}\n]\n")
    print(target)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else RELEASES / __version__)
