from django.db import models

from lanes.ledger.models import Record, StoredEntry


class CheckRun(models.Model):
    """An index to the ledger, which `emlane verify` holds to it. Whatever is shown as fact comes from `record`."""

    number = models.CharField(max_length=40, unique=True)
    name = models.CharField(max_length=30)
    family = models.CharField(max_length=20)
    rig = models.CharField(max_length=12)
    serial = models.CharField(max_length=20, blank=True)  # of the instrument that was checked
    simulated = models.BooleanField()
    operator_id = models.BigIntegerField(null=True)
    operator_name = models.CharField(max_length=40)
    ended_at = models.DateTimeField(null=True, db_index=True)
    verdict = models.CharField(max_length=20, blank=True)
    adjusted = models.BooleanField(default=False)  # the analyser was spanned
    figures = models.JSONField(default=dict)  # what later checks and the control charts need
    record = models.OneToOneField(Record, null=True, on_delete=models.PROTECT)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["rig", "simulated", "name", "serial", "verdict"], name="standing")]

    def __str__(self) -> str:
        return self.number

    @property
    def sealed(self) -> Record:
        assert self.record
        return self.record


class CheckEntry(StoredEntry):
    run = models.ForeignKey(CheckRun, on_delete=models.PROTECT, related_name="entries")

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["run", "position"], name="one_check_entry_in_each_place")]


def sealed_runs() -> models.QuerySet[CheckRun]:
    return CheckRun.objects.exclude(record=None)
