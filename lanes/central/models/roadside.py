"""Every site's passes, as they are judged here."""

import json
from datetime import datetime

from django.db import models

from lanes.central.models.held import Received
from lanes.central.models.register import Lane
from lanes.evidence.roadside import pass_from
from lanes.methods.roadside.passes import Pass
from lanes.roadside.times import moment_of


class OfAVehicle(models.Model):
    plate = models.CharField(max_length=20, db_index=True)
    plate_colour = models.CharField(max_length=20)
    simulated = models.BooleanField()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.plate


class Sighting(OfAVehicle):
    record = models.ForeignKey(Received, models.PROTECT, db_index=False, related_name="+")
    lane = models.ForeignKey(Lane, models.PROTECT, db_index=False, related_name="+")
    serial = models.BigIntegerField()
    device = models.CharField(max_length=12)
    site_id = models.BigIntegerField()  # the lane's own
    site = models.CharField(max_length=60)
    second = models.BigIntegerField()
    outcome = models.CharField(max_length=20)  # empty until it is judged
    over = models.CharField(max_length=20)
    cells = models.TextField()

    class Meta:
        indexes = [
            models.Index(fields=["lane", "device", "second"], name="central_sightings_by_time"),
            models.Index(fields=["lane", "serial"], name="central_sightings_by_serial"),
        ]

    @property
    def as_read(self) -> Pass:
        return pass_from(json.loads(self.cells), self.pk)

    @property
    def time(self) -> datetime:
        return moment_of(self.second)


class LogLine(models.Model):
    lane = models.ForeignKey(Lane, models.PROTECT, db_index=False, related_name="+")
    log = models.CharField(max_length=60)
    second = models.BigIntegerField()
    cells = models.TextField()

    class Meta:
        indexes = [models.Index(fields=["lane", "log", "second"], name="central_log_lines")]

    def __str__(self) -> str:
        return self.cells


class Stale(models.Model):
    """A device's passes that are to be judged, or judged again."""

    lane = models.ForeignKey(Lane, models.PROTECT, related_name="+")
    device = models.CharField(max_length=12)
    from_s = models.BigIntegerField()
    to_s = models.BigIntegerField()

    def __str__(self) -> str:
        return self.device


class Unsettled(models.Model):
    plate = models.CharField(max_length=20)

    def __str__(self) -> str:
        return self.plate


class Repeater(OfAVehicle):
    """A vehicle that clause 5 fails, by the passes of all sites together."""

    pairs = models.JSONField()  # each pollutant's latest two sightings
    last_second = models.BigIntegerField(db_index=True)
    is_across_sites = models.BooleanField()  # so that no one site can know it
    was_inspected_since = models.BooleanField()

    @property
    def last_at(self) -> datetime:
        return moment_of(self.last_second)


class SiteCase(OfAVehicle):
    """A site's own case, at its latest step."""

    lane = models.ForeignKey(Lane, models.PROTECT, db_index=False, related_name="+")
    number = models.CharField(max_length=60)
    state = models.CharField(max_length=20)
    record = models.ForeignKey(Received, models.PROTECT, db_index=False, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["lane", "number"], name="each_case_once")]
