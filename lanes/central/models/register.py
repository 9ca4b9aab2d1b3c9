"""What the authority keeps: itself, its stations and their lanes, and all that it sends down."""

import secrets
import time
from datetime import timedelta
from functools import cached_property

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from django.contrib.auth.base_user import AbstractBaseUser
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lanes.accounts.models import Role
from lanes.exchange.messages import WRONG_CLOCK_S
from lanes.station.parameters import Licence

SILENT_AFTER = timedelta(minutes=5)


def new_secret() -> str:
    return secrets.token_hex(32)


def new_id() -> int:
    """In order, and never given again after a restore from a backup: the lanes remember these."""
    return time.time_ns() // 1000


class Authority(models.Model):
    """One row. With the keys in the database, a second machine needs only its address."""

    name = models.CharField(_("The authority's name"), max_length=60, blank=True)
    public_address = models.CharField(_("Public address of this server"), max_length=60, blank=True)
    approved_software = models.JSONField(default=list)
    parameters = models.JSONField(default=dict)
    revision = models.PositiveBigIntegerField(default=0)
    seed = models.CharField(max_length=64, default=new_secret)  # of its signing key
    secret = models.CharField(max_length=64, default=new_secret)  # for sessions
    telephone_secret = models.CharField(max_length=64, default=new_secret)

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_authority")]

    def __str__(self) -> str:
        return self.name or "emlane"

    @classmethod
    def load(cls) -> "Authority":
        return cls.objects.get_or_create(id=1)[0]

    @cached_property
    def signing_key(self) -> Ed25519PrivateKey:
        return Ed25519PrivateKey.from_private_bytes(bytes.fromhex(self.seed))


class Officer(AbstractBaseUser):
    """Signs in here, and nowhere else. No lane is ever sent anything of this account."""

    username = models.CharField(_("Sign-in code"), max_length=40, unique=True)
    name = models.CharField(_("Name"), max_length=40)
    is_active = models.BooleanField(_("May sign in"), default=True)
    wrong_passwords = models.PositiveIntegerField(default=0)
    tried_at = models.DateTimeField(null=True)

    USERNAME_FIELD = "username"

    def __str__(self) -> str:
        return self.name


class Station(models.Model):
    name = models.CharField(_("Station name"), max_length=60)
    code = models.CharField(_("Station code"), max_length=12, unique=True)
    licence = models.CharField(_("The station's licence"), max_length=12, choices=Licence, default=Licence.VALID)
    licence_until = models.DateField(_("Last day of the licence"), null=True, blank=True)
    lane_password = models.CharField(max_length=128, blank=True)  # its hash (C2.1.1)
    parameters = models.JSONField(default=dict)  # where it differs from the rest
    revision = models.PositiveBigIntegerField(default=0)

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return self.name

    @property
    def has_expired(self) -> bool:
        return self.licence_until is not None and self.licence_until < timezone.localdate()


class Account(models.Model):
    """Someone who signs in at one station's lanes (C2.1.5.2)."""

    id = models.BigIntegerField(primary_key=True, default=new_id, editable=False)
    station = models.ForeignKey(Station, models.PROTECT, related_name="accounts")
    username = models.CharField(max_length=40)
    password = models.CharField(max_length=128)
    name = models.CharField(_("Name"), max_length=40)
    badge = models.CharField(_("Badge number"), max_length=20)
    role = models.CharField(_("Role"), max_length=20, choices=Role)
    is_active = models.BooleanField(_("May sign in"), default=True)
    valid_until = models.DateField(_("Last day of the account"), null=True, blank=True)
    review = models.BooleanField(_("May review inspections"), default=False)
    approve = models.BooleanField(_("May approve inspections"), default=False)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["station", "username"], name="one_code_to_a_person")]

    def __str__(self) -> str:
        return self.name

    @property
    def has_expired(self) -> bool:
        return self.valid_until is not None and self.valid_until < timezone.localdate()


class Lane(models.Model):
    """One key and its chain. A new PC with a new key is a new lane, which may take a retired one's number."""

    station = models.ForeignKey(Station, models.PROTECT, related_name="lanes")
    code = models.CharField(max_length=4)
    key = models.CharField(max_length=64)
    fingerprint = models.CharField(max_length=16, unique=True)
    enrolled_at = models.DateTimeField(default=timezone.now)
    enrolled_after = models.PositiveBigIntegerField()  # the last record of its time alone
    retired_at = models.DateTimeField(null=True)
    lock = models.CharField(max_length=200, blank=True)  # the reason
    codes_read_out = models.JSONField(default=list)

    held = models.PositiveBigIntegerField(default=0)  # the highest sequence that it has sent
    uploaded_at_s = models.BigIntegerField(default=0)  # as that request was signed
    contacted_at = models.DateTimeField(null=True)
    software = models.CharField(max_length=100, blank=True)
    pc_ahead_s = models.BigIntegerField(default=0)
    newest_sequence = models.PositiveBigIntegerField(default=0)  # by its own account
    revision = models.CharField(max_length=100, blank=True)  # of the directives that it has carried out

    class Meta:
        ordering = ["code", "id"]
        constraints = [
            models.UniqueConstraint(fields=["station", "code"], condition=models.Q(retired_at=None), name="one_lane")
        ]

    def __str__(self) -> str:
        return f"{self.station.name} {self.code}"

    @cached_property
    def public_key(self) -> Ed25519PublicKey:
        return Ed25519PublicKey.from_public_bytes(bytes.fromhex(self.key))

    @property
    def is_in_touch(self) -> bool:
        return self.contacted_at is not None and timezone.now() - self.contacted_at < SILENT_AFTER

    @property
    def has_wrong_clock(self) -> bool:
        return abs(self.pc_ahead_s) > WRONG_CLOCK_S


class Invitation(models.Model):
    station = models.ForeignKey(Station, models.PROTECT, related_name="invitations")
    lane_code = models.CharField(max_length=4)
    name = models.CharField(max_length=64, unique=True)  # neither this nor `secret` gives the code back
    secret = models.CharField(max_length=64)
    expires_at = models.DateTimeField()
    lane = models.OneToOneField(Lane, models.PROTECT, null=True)  # that used it

    def __str__(self) -> str:
        return self.lane_code


class Notice(models.Model):
    station = models.ForeignKey(Station, models.PROTECT, null=True, blank=True)  # none is all
    text = models.CharField(max_length=300)
    last_day = models.DateField(db_index=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.text


class RuleChoice(models.Model):
    id = models.BigIntegerField(primary_key=True, default=new_id, editable=False)
    method = models.CharField(max_length=20)
    rules = models.CharField(max_length=40, blank=True)  # empty switches the method off
    since = models.DateField()
    limits = models.TextField(default="null")  # JSON, whose order a JSON column would lose
    limits_version = models.PositiveIntegerField(default=1)
    chosen_at = models.DateTimeField(default=timezone.now)
    chosen_by = models.CharField(max_length=40)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.method} {self.rules}"
