import hashlib
import json
from datetime import datetime
from functools import cached_property
from typing import Any

from django.db import models


class Record(models.Model):
    """`body` is the truth: the exact text that was hashed. The other columns repeat it for look-up."""

    sequence = models.PositiveBigIntegerField(primary_key=True)
    kind = models.CharField(max_length=20)
    subject = models.CharField(max_length=60, db_index=True)
    summary = models.CharField(max_length=20)
    digest = models.CharField(max_length=64)
    signature = models.CharField(max_length=88)
    body = models.TextField()

    class Meta:
        ordering = ["sequence"]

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

    @property
    def sealed_at(self) -> datetime:
        return datetime.fromisoformat(self.content["sealed_at"])

    @property
    def is_readable(self) -> bool:
        """Its body has not been changed, short of a forgery."""
        return isinstance(self.body, str) and hashlib.sha256(self.body.encode()).hexdigest() == self.digest

    @property
    def statement(self) -> str:
        """What is signed. It is short enough for a QR code, and its digest binds the whole body."""
        return f"emlane/1|{self.subject}|{self.summary}|{self.digest}"


class StoredEntry(models.Model):
    """One thing that happened in an open inspection or check, stored as it came. Sealing moves it into the record."""

    position = models.PositiveIntegerField()
    body = models.TextField()
    signature = models.CharField(max_length=88)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.body
