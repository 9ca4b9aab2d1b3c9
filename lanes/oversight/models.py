"""A lane's own flags. All but the manager's notes can be worked out again from the ledger."""

from typing import Any

from django.db import models

from lanes.ledger.models import Record
from lanes.oversight.store import IndexedTest, RaisedFlag, TraceMark


class OwnTest(IndexedTest):
    record = models.OneToOneField(Record, models.DO_NOTHING, primary_key=True, db_constraint=False, related_name="+")

    @property
    def data(self) -> dict[str, Any]:
        return self.record.data


class OwnMark(TraceMark):
    pass


class OwnFlag(RaisedFlag):
    test = models.ForeignKey(OwnTest, models.CASCADE, related_name="flags")
    other = models.ForeignKey(OwnTest, models.CASCADE, null=True, related_name="+")
