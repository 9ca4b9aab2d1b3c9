from django.db import models
from django.utils import timezone

from lanes.ledger.models import Record, StoredEntry
from lanes.quality.models import CheckRun


class Inspection(models.Model):
    """An index to the ledger, for searching. Whatever is shown as fact comes from `record`."""

    number = models.CharField(max_length=40, unique=True)
    opened_on = models.DateField(db_index=True)
    opened_at = models.CharField(max_length=32)  # as the record has it
    plate = models.CharField(max_length=12, db_index=True)
    vin = models.CharField(max_length=17, db_index=True)
    method = models.CharField(max_length=20)
    first_number = models.CharField(max_length=40, blank=True, db_index=True)  # of a retest
    inspector_id = models.BigIntegerField(null=True)  # none where a script stood in for one
    inspector_name = models.CharField(max_length=40, default="")
    driver = models.CharField(max_length=60, default="")
    retries = models.PositiveIntegerField(default=0)  # attempts repeated and timers restarted
    simulated = models.BooleanField()
    verdict = models.CharField(max_length=20, blank=True, db_index=True)
    signed_off = models.CharField(max_length=20, blank=True)  # the last stage that is done
    record = models.OneToOneField(Record, null=True, on_delete=models.PROTECT)

    class Meta:
        ordering = ["-id"]
        indexes = [
            models.Index(fields=["number", "plate", "vin"], name="names_to_search"),
            models.Index(fields=["method", "id", "record"], name="methods_to_export"),
            models.Index(fields=["verdict", "opened_on"], name="verdicts_by_day"),
            models.Index(fields=["verdict", "signed_off", "simulated", "method", "record"], name="verdicts_to_count"),
        ]
        constraints = [
            models.UniqueConstraint(fields=["verdict"], condition=models.Q(verdict=""), name="one_open_inspection")
        ]

    def __str__(self) -> str:
        return self.number

    @property
    def sealed(self) -> Record:
        assert self.record
        return self.record

    def later_records(self, kind: str) -> models.QuerySet[Record]:
        return Record.objects.filter(subject=self.number, kind=kind)


class Entry(StoredEntry):
    inspection = models.ForeignKey(Inspection, on_delete=models.PROTECT, related_name="entries")

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["inspection", "position"], name="one_entry_in_each_place")]


class Task(models.Model):
    """Work for the worker, written in the same transaction as its cause. The queue only carries its number."""

    REPORT, PRINT = "report", "print"

    inspection = models.ForeignKey(Inspection, null=True, on_delete=models.PROTECT, related_name="tasks")
    run = models.ForeignKey(CheckRun, null=True, on_delete=models.PROTECT, related_name="tasks")  # or else of a check
    record = models.ForeignKey(Record, null=True, on_delete=models.PROTECT, related_name="tasks")  # or of any other
    kind = models.CharField(max_length=20)
    options = models.JSONField()
    created_at = models.DateTimeField(default=timezone.now)
    due_at = models.DateTimeField(default=timezone.now)
    claimed_until = models.DateTimeField(null=True)
    done_at = models.DateTimeField(null=True)
    failures = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["due_at"], condition=models.Q(done_at=None), name="outstanding_tasks")]

    def __str__(self) -> str:
        return f"{self.kind} {self.inspection or self.run or self.record}"


def open_inspections() -> models.QuerySet[Inspection]:
    return Inspection.objects.filter(verdict="")


def sealed_inspections() -> models.QuerySet[Inspection]:
    return Inspection.objects.exclude(record=None)


def outstanding_tasks() -> models.QuerySet[Task]:
    return Task.objects.filter(done_at=None)
