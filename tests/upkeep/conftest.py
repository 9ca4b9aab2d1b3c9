import shutil

import pytest

from lanes.datafolder import DataFolder
from tests.releases.make import RELEASES


@pytest.fixture
def lane(tmp_path, monkeypatch):
    """One with records of every kind, a report and pictures."""
    monkeypatch.delenv("EMLANE_BACKUPS", raising=False)
    return DataFolder(shutil.copytree(RELEASES / "0.1.0/lane", tmp_path / "lane"))


@pytest.fixture
def disk(tmp_path):
    (tmp_path / "disk").mkdir()
    return tmp_path / "disk"
