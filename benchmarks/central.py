"""200 lanes sending their tests to `emlane central` on PostgreSQL, until each has been judged again."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path
from random import Random
from typing import Any

from benchmarks.postgres import own_postgres
from benchmarks.running import Figure
from benchmarks.served import served

LANES, TESTS_OF_A_LANE, CONTACTS_OF_A_LANE, AT_ONCE = 200, 15, 10, 16


def measure(scratch: Path) -> Iterator[Figure]:
    with own_postgres() as postgres:
        environment = os.environ | {"EMLANE_DATA": str(scratch), "EMLANE_DATABASE_URL": postgres.new_database("bench")}
        with served("central", scratch, "--web=2", "--workers=1", environment=environment) as server:
            lanes = [sys.executable, "-m", "benchmarks.central", server.address]  # it sets Django up as the server's
            measured = json.loads(subprocess.check_output(lanes, env=environment))
    yield Figure("central_tests_per_s", measured["tests_per_s"], 50, is_a_floor=True)
    yield Figure("central_contacts_per_s", measured["contacts_per_s"])
    yield Figure("central_kb_per_test", measured["kb_per_test"])


def _timed(work: Callable[[Any], object], items: Sequence[Any]) -> float:
    began_s = time.monotonic()
    with ThreadPoolExecutor(AT_ONCE) as pool:
        list(pool.map(work, items))
    return time.monotonic() - began_s


def _act_as_the_lanes(address: str) -> dict[str, float]:
    from django.db import connection
    from django.utils import timezone

    from lanes import __version__
    from lanes.central.models import Authority, Flag, HeldTest, Pending
    from lanes.central.simulation.fleet import any_car
    from lanes.central.simulation.month import add_station, enrolled
    from lanes.exchange.messages import Contact, Landmark
    from lanes.exchange.transport import Credentials, transport_for

    def size_bytes() -> int:
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_database_size(current_database())")
            return int(cursor.fetchone()[0])

    chance, began = Random(1), timezone.localtime() - timedelta(days=1)
    key, lanes = Authority.load().signing_key.public_key().public_bytes_raw().hex(), []
    for number in range(LANES):
        lane, _row = enrolled(add_station(f"B{number}", "Bench", {"m": ("M", "manager")}, "!"), "01", chance)
        for place in range(TESTS_OF_A_LANE):
            lane.inspect(any_car(chance, number * TESTS_OF_A_LANE + place), began + timedelta(minutes=20 * place))
        lanes.append((lane, transport_for(Credentials(address, lane.key, key, time.time))))

    empty_bytes, began_s = size_bytes(), time.monotonic()
    for place in range(2 * TESTS_OF_A_LANE):  # each lane sends a test's opening by itself, and then its result
        _timed(lambda each, place=place: each[1].send_records(each[0].unsent[place : place + 1]), lanes)  # type: ignore[misc]
    while Pending.objects.exists():
        time.sleep(0.1)
    took_s, tests = time.monotonic() - began_s, LANES * TESTS_OF_A_LANE
    if HeldTest.objects.count() != tests or Flag.objects.filter(code="verdict").exists():
        raise RuntimeError("Not every test was taken, and judged again with the same result.")

    def call_in(each: Any, revision: str = "") -> Any:
        lane, transport = each
        landmarks = [Landmark.model_validate(lane.unsent[-(1 << n)], from_attributes=True) for n in range(5)]
        told = {"pc_time": timezone.now(), "software": __version__, "newest_sequence": lane.head.sequence}
        return transport.contact(Contact(landmarks=landmarks, revision=revision, **told))

    revision = call_in(lanes[0]).directives.revision  # it is the same for all
    contacts_s = _timed(lambda each: call_in(each, revision), lanes * CONTACTS_OF_A_LANE)
    return {
        "tests_per_s": tests / took_s,
        "contacts_per_s": LANES * CONTACTS_OF_A_LANE / contacts_s,
        "kb_per_test": (size_bytes() - empty_bytes) / tests / 1000,
    }


if __name__ == "__main__":
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "lanes.central.settings"
    django.setup()
    print(json.dumps(_act_as_the_lanes(sys.argv[1])))
