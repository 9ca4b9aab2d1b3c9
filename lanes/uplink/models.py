from django.db import models

from lanes import official_time
from lanes.exchange.refusals import refusal_text


class Refused(models.Model):
    """A record that the central server would not take, or whose report could not be sent."""

    sequence = models.PositiveBigIntegerField(primary_key=True)
    subject = models.CharField(max_length=60)
    cause = models.CharField(max_length=40)
    refused_at = models.DateTimeField(default=official_time.now)

    class Meta:
        ordering = ["-sequence"]

    def __str__(self) -> str:
        return refusal_text(self.cause)
