"""The shape of the tables that flags are worked out from. A lane and the central server each have their own."""

from typing import Any

from django.db import models

from lanes import official_time


class IndexedTest(models.Model):
    """Its key is its record's."""

    number = models.CharField(max_length=60)
    opened_at = models.DateTimeField()
    method = models.CharField(max_length=20)
    verdict = models.CharField(max_length=20)
    plate = models.CharField(max_length=20, db_index=True)
    plate_colour = models.CharField(max_length=20)
    vin = models.CharField(max_length=40, db_index=True)
    simulated = models.BooleanField()  # a simulator's tests are compared only with one another
    calibration = models.CharField(max_length=20)
    is_retest = models.BooleanField()
    profile = models.JSONField()

    class Meta:
        abstract = True
        indexes = [models.Index(fields=["calibration", "opened_at"], name="%(app_label)s_calibration")]

    def __str__(self) -> str:
        return self.number

    @property
    def data(self) -> dict[str, Any]:
        raise NotImplementedError


class TraceMark(models.Model):
    value = models.BigIntegerField()
    test_id = models.BigIntegerField()
    pk = models.CompositePrimaryKey("value", "test_id")

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.value:x}"


class RaisedFlag(models.Model):
    code = models.CharField(max_length=20)
    key = models.CharField(max_length=120, unique=True)  # so that each is raised once, however often it is found
    raised_at = models.DateTimeField(default=official_time.now)
    figures = models.JSONField()
    charts = models.JSONField()
    reviewed_at = models.DateTimeField(null=True)
    reviewed_by = models.CharField(max_length=40, blank=True)
    outcome = models.CharField(max_length=20, blank=True)  # empty while it awaits review
    note = models.CharField(max_length=500, blank=True)

    class Meta:
        abstract = True
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.key
