"""Record numbers that were given and then lost. A report may bear one, so it must not be given again."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from pathlib import Path

from lanes.backups.database import legible
from lanes.datafolder import DataFolder

NUMBER = re.compile(r"(?P<series>[A-Za-z0-9-]{1,24}-(?P<day>[0-9]{8})-[A-Z]?)(?P<count>[0-9]{3,6})")


def numbers_in(root: Path) -> Iterator[str]:
    """The reports' names tell them even when the database cannot."""
    yield from legible(DataFolder(root).database, "subject")
    yield from (report.stem.rpartition("-")[0] for report in root.glob("reports/*/*/*.pdf"))


def last_of_each_series(numbers: Iterable[str], today: date) -> list[str]:
    """Numbers start again each day, so those of earlier days cannot come up."""
    found = [each for each in map(NUMBER.fullmatch, numbers) if each and each["day"] >= f"{today:%Y%m%d}"]
    last = {each["series"]: each[0] for each in sorted(found, key=lambda each: int(each["count"]))}
    return sorted(last.values())
