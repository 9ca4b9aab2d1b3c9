"""`kill -9` of a working lane's processes."""

import time
from collections import Counter
from collections.abc import Iterator
from random import Random

from faults.demo import wait_for
from faults.figures import Figure, Plan, never
from faults.staff import Staff

KILLS = 200
_VICTIMS = {"web": 3, "worker": 3, "queue": 2, "all": 2}
# Pure chance seldom hits the few milliseconds in which a record is written, so some kills lie in wait for them.
_MOMENTS = {"any": 5, "acknowledgement": 2, "verdict": 1, "sealing": 1, "start_up": 1}
_SHORT = (("all", "verdict"),)
_CUT_OFF = "SELECT 1 FROM ledger_record WHERE json_extract(body, '$.data.result.reason') = 'interrupted'"


def _await_moment(moment: str, staff: Staff, random: Random) -> None:
    receipts = staff.receipts
    if moment == "start_up":
        time.sleep(random.uniform(0, 2))
        return
    staff.demo.await_answer()
    if moment == "any":
        time.sleep(random.uniform(0, 5))
        return
    acknowledged, verdicts, give_up_s = len(receipts.stored), len(receipts.verdicts), time.monotonic() + 120
    while len(receipts.verdicts) == verdicts:
        if moment == "acknowledgement" and len(receipts.stored) > acknowledged:
            break
        if moment == "sealing" and staff.frame.get("step") == "sealing":
            break
        if time.monotonic() > give_up_s:
            raise TimeoutError(f"The lane has stopped working, at {staff.frame}")
        time.sleep(0.002)
    time.sleep(random.expovariate(1 / 0.01))


def run(plan: Plan, staff: Staff) -> Iterator[Figure]:
    random, demo, receipts = Random(plan.seed), staff.demo, staff.receipts
    drawn = (random.choices(list(each), list(each.values()), k=KILLS) for each in (_VICTIMS, _MOMENTS))
    kills = _SHORT if plan.is_short else tuple(zip(*drawn, strict=True))
    with staff.at_work():
        for victim, moment in kills:
            _await_moment(moment, staff, random)
            demo.kill(victim)
            if victim == "all":
                demo.start()
        demo.await_answer()
        shown = 0 if plan.is_short else len(receipts.verdicts)
        wait_for("the staff to carry on", lambda: len(receipts.verdicts) > shown and not receipts.unapproved())
    yield Figure("kills", len(kills))
    yield from (Figure(f"of_{name}", count) for name, count in sorted(Counter(each[0] for each in kills).items()))
    yield Figure("tests_cut_off", len(demo.rows(_CUT_OFF)))
    yield never("server_errors", staff.server_errors)
