"""What came in, and what was done. The database refuses to change the tables that `apps.GUARDED` names."""

import json
from functools import cached_property
from typing import Any

from django.db import models
from django.utils import timezone

from lanes.central.models.register import Lane, Station
from lanes.exchange.refusals import refusal_text
from lanes.ledger.models import Record


class Received(models.Model):
    """A lane's record, byte for byte."""

    lane = models.ForeignKey(Lane, models.PROTECT, db_index=False, related_name="records")
    sequence = models.PositiveBigIntegerField()
    kind = models.CharField(max_length=20)
    subject = models.CharField(max_length=60)
    summary = models.CharField(max_length=20)
    digest = models.CharField(max_length=64)
    previous = models.CharField(max_length=64)
    signature = models.CharField(max_length=88)
    is_rival = models.BooleanField(default=False)  # another had come first for its place in the chain
    received_at = models.DateTimeField(default=timezone.now)
    body = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["lane", "sequence", "digest"], name="each_record_once")]
        indexes = [models.Index(fields=["subject", "lane"], name="central_subject")]

    def __str__(self) -> str:
        return f"#{self.sequence} {self.kind} {self.subject}"

    @cached_property
    def content(self) -> dict[str, Any]:
        content: dict[str, Any] = json.loads(self.body)
        return content

    @property
    def data(self) -> dict[str, Any]:
        data: dict[str, Any] = self.content["data"]
        return data

    def as_sealed(self) -> Record:
        names = ("sequence", "kind", "subject", "summary", "digest", "signature", "body")
        return Record(**{name: getattr(self, name) for name in names})


class Refusal(models.Model):
    lane = models.ForeignKey(Lane, models.PROTECT, db_index=False, related_name="refusals")
    sequence = models.PositiveBigIntegerField()
    digest = models.CharField(max_length=100)  # as claimed
    cause = models.CharField(max_length=20)
    body = models.TextField()  # its beginning
    refused_at = models.DateTimeField(default=timezone.now)
    is_made_good = models.BooleanField(default=False)  # a sound record has since come for its place

    class Meta:
        ordering = ["-id"]
        constraints = [models.UniqueConstraint(fields=["lane", "sequence", "digest"], name="each_refusal_once")]

    def __str__(self) -> str:
        return refusal_text(self.cause)


class Wanted(models.Model):
    """A file that a record names, and that has yet to come."""

    lane = models.ForeignKey(Lane, models.PROTECT, db_index=False, related_name="wanted")
    sha256 = models.CharField(max_length=64)
    sequence = models.PositiveBigIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["lane", "sha256"], name="each_file_wanted_once")]
        indexes = [models.Index(fields=["lane", "id"], name="central_wanted_in_order")]

    def __str__(self) -> str:
        return self.sha256


class File(models.Model):
    lane = models.ForeignKey(Lane, models.PROTECT, db_index=False, related_name="files")
    sha256 = models.CharField(max_length=64)
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["lane", "sha256"], name="each_file_once")]

    def __str__(self) -> str:
        return self.sha256


class LookUp(models.Model):
    lane = models.ForeignKey(Lane, models.PROTECT, db_index=False, related_name="look_ups")
    asked_at = models.DateTimeField(default=timezone.now)
    nonce = models.CharField(max_length=64)
    operator = models.CharField(max_length=100)
    text = models.CharField(max_length=100, db_index=True)
    found = models.PositiveSmallIntegerField(null=True)  # none where it was refused

    class Meta:
        ordering = ["-id"]
        constraints = [models.UniqueConstraint(fields=["lane", "nonce"], name="each_look_up_once")]
        indexes = [models.Index(fields=["lane", "asked_at"], name="central_look_ups_of_a_lane")]

    def __str__(self) -> str:
        return self.text


class Act(models.Model):
    """Something that an officer did."""

    done_at = models.DateTimeField(default=timezone.now)
    by = models.CharField(max_length=40)  # empty is the console
    what = models.CharField(max_length=20)
    station = models.ForeignKey(Station, models.PROTECT, null=True)
    about = models.CharField(max_length=300, blank=True)
    changes = models.JSONField(default=dict)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.what
