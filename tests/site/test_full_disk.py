import errno
import sqlite3
from contextlib import closing
from unittest.mock import Mock

import pytest
from django.contrib.sessions.models import Session
from django.db import OperationalError

from lanes.inspections.host import CannotBeginError
from lanes.inspections.samples import STAND_IN, sample_vehicle
from lanes.ledger import full_disk
from lanes.vehicles.models import CheckIn
from tests.site.station import as_typed, text_of

SAID = "The lane cannot save its records"


def overflow(*_args, **_kwargs):
    """SQLite's own error, wrapped as Django wraps it."""
    with closing(sqlite3.connect(":memory:")) as database:
        try:
            database.executescript("PRAGMA max_page_count = 1; CREATE TABLE more (room)")
        except sqlite3.Error as error:
            raise OperationalError from error


@pytest.mark.parametrize(
    ("save", "status"),
    [(overflow, 507), (Mock(side_effect=OSError(errno.ENOSPC, "")), 507), (Mock(side_effect=OperationalError), 500)],
)
def test_a_page_that_cannot_write_blames_the_disk_only_if_it_is_the_disk(inspector, monkeypatch, save, status):
    monkeypatch.setattr(CheckIn, "save", save)
    inspector.raise_request_exception = False
    response = inspector.post("/tablet/check-in/vehicle/", as_typed(confirmed="on"))
    assert (response.status_code, SAID in text_of(response)) == (status, status == 507)


def test_a_session_that_cannot_be_saved_blames_the_disk(inspector, monkeypatch, settings):
    settings.SESSION_SAVE_EVERY_REQUEST = True
    monkeypatch.setattr(Session, "save", overflow)
    response = inspector.get("/menu/")
    assert (response.status_code, SAID in text_of(response)) == (507, True)


def test_no_test_begins_on_a_disk_that_is_nearly_full(floor, inspector, monkeypatch):
    floor.ready()
    with monkeypatch.context() as patch:
        patch.setattr(full_disk.shutil, "disk_usage", lambda _path: Mock(free=full_disk.LEAST_FREE_BYTES - 1))
        assert SAID in text_of(inspector.get("/tablet/"))
        with pytest.raises(CannotBeginError, match=SAID):
            floor.host.begin(sample_vehicle("clean"), STAND_IN)
    assert floor.stopped().verdict == "void"
