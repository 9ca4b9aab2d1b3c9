import pytest
from django.utils import translation
from hypothesis import settings

from tests.bench import Bench

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield


@pytest.fixture
def bench():
    bench = Bench()
    yield bench
    bench.close()
