import json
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
    def statement(self) -> str:
        """What is signed. It is short enough for a QR code, and its digest binds the whole body."""
        return f"emlane/1|{self.subject}|{self.summary}|{self.digest}"
