"""What is worked out from the records, and the work that waits."""

from typing import Any

from django.db import models
from django.utils import timezone

from lanes.central.models.held import Received
from lanes.central.models.register import Lane
from lanes.oversight.store import IndexedTest, RaisedFlag, TraceMark


class Pending(models.Model):
    """Written with its record, and removed once that is examined. The queue only carries its number."""

    record = models.OneToOneField(Received, models.PROTECT, primary_key=True)
    is_roadside = models.BooleanField()
    due_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return str(self.pk)


class Turn(models.Model):
    """Work that only one worker may do at a time, and when it is next handed out."""

    name = models.CharField(max_length=20, primary_key=True)
    due_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name


class HeldTest(IndexedTest):
    record = models.OneToOneField(Received, models.PROTECT, primary_key=True)
    lane = models.ForeignKey(Lane, models.PROTECT, db_index=False, related_name="tests")

    class Meta(IndexedTest.Meta):
        indexes = [
            *IndexedTest.Meta.indexes,
            models.Index(fields=["lane", "opened_at"], name="central_tests_of_a_lane"),
            models.Index(fields=["opened_at"], name="central_tests_by_time"),
        ]

    @property
    def data(self) -> dict[str, Any]:
        return self.record.data


class Mark(TraceMark):
    pass


class Check(models.Model):
    record = models.OneToOneField(Received, models.PROTECT, primary_key=True, related_name="+")
    lane = models.ForeignKey(Lane, models.PROTECT, related_name="checks")
    name = models.CharField(max_length=40)
    rig = models.CharField(max_length=20)
    serial = models.CharField(max_length=40)
    simulated = models.BooleanField()
    verdict = models.CharField(max_length=20)
    ended_at = models.DateTimeField(db_index=True)
    errors = models.JSONField()  # each as a share of its tolerance

    def __str__(self) -> str:
        return self.name


class Flag(RaisedFlag):
    lane = models.ForeignKey(Lane, models.PROTECT, related_name="flags")
    test = models.ForeignKey(HeldTest, models.PROTECT, null=True, related_name="flags")
    other = models.ForeignKey(HeldTest, models.PROTECT, null=True, related_name="+")
    record = models.ForeignKey(Received, models.PROTECT, null=True, related_name="flags")
