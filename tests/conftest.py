import ctypes
import gc
import os

import pytest
from django.db import connections
from django.utils import translation
from hypothesis import settings

from benchmarks.postgres import own_postgres
from tests.bench import Bench

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    """Each of xdist's workers keeps to one core with all that it starts, for the reason that `one_core` gives."""
    gc.set_threshold(50_000)  # the simulations make many short-lived objects, and few cycles
    if worker := getattr(config, "workerinput", None):
        cores = sorted(os.sched_getaffinity(0))
        if len(cores) <= worker["workercount"]:
            os.sched_setaffinity(0, {cores[int(worker["workerid"].removeprefix("gw")) % len(cores)]})


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield


@pytest.fixture
def one_core():
    """Each byte through a pseudo-terminal wakes a kernel thread, which costs far less on the same core."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {ctypes.CDLL(None).sched_getcpu()})
    yield
    os.sched_setaffinity(0, cores)


@pytest.fixture
def bench(one_core, request):
    """At the controller's own frame rate, unless the module sets a STRIDE."""
    bench = Bench(stride=getattr(request.module, "STRIDE", 1))
    yield bench
    bench.close()


@pytest.fixture(scope="session")
def postgres():
    with own_postgres(is_durable=False) as server:
        yield server


@pytest.fixture(scope="session")
def django_db_modify_db_settings(request):
    marks = (item.get_closest_marker("django_db") for item in request.session.items)
    if any(mark and "central" in mark.kwargs.get("databases", ()) for mark in marks):
        connections["central"].settings_dict["HOST"] = str(request.getfixturevalue("postgres").folder)
