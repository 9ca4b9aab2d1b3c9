import hashlib
import secrets
from datetime import timedelta

from django.db import models, transaction
from django.utils import timezone

COOKIE = "emlane_screen"
CODE_LIFETIME = timedelta(minutes=10)
MAX_UNPAIRED, MAX_NAME = 20, 40


class Screen(models.Model):
    """A kiosk's or a tablet's browser. It holds a secret key in a cookie, and shows a code until a manager pairs it."""

    key_digest = models.CharField(max_length=64, unique=True)
    code = models.CharField(max_length=6)
    first_seen_at = models.DateTimeField(default=timezone.now)
    paired_at = models.DateTimeField(null=True)
    name = models.CharField(max_length=MAX_NAME, blank=True)

    def __str__(self) -> str:
        return self.name


class Invitation(models.Model):
    """The key in a QR code. Whoever scans it first gets a key of their own."""

    key_digest = models.CharField(max_length=64, unique=True)
    name = models.CharField(max_length=MAX_NAME)
    made_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.name


def digest_of(key: str) -> str:
    return hashlib.sha256(key.encode(errors="replace")).hexdigest()


def paired_screens() -> models.QuerySet[Screen]:
    return Screen.objects.exclude(paired_at=None)


def unpaired_screens() -> models.QuerySet[Screen]:
    return Screen.objects.filter(paired_at=None, first_seen_at__gt=timezone.now() - CODE_LIFETIME)


def is_paired(key: str) -> bool:
    return paired_screens().filter(key_digest=digest_of(key)).exists()


@transaction.atomic
def introduce() -> tuple[str, Screen]:
    """A new screen and its key. Anyone can ask, so only the newest few are kept."""
    kept = list(unpaired_screens().order_by("-id")[: MAX_UNPAIRED - 1])
    Screen.objects.filter(paired_at=None).exclude(id__in=[screen.pk for screen in kept]).delete()
    key, taken = secrets.token_urlsafe(32), {screen.code for screen in kept}
    while (code := f"{secrets.randbelow(10**6):06d}") in taken:
        continue
    return key, Screen.objects.create(key_digest=digest_of(key), code=code)


def invite(name: str) -> str:
    Invitation.objects.filter(made_at__lte=timezone.now() - CODE_LIFETIME).delete()
    key = secrets.token_urlsafe(16)
    Invitation.objects.create(key_digest=digest_of(key), name=name, made_at=timezone.now())
    return key


def live_invitations(key: str) -> models.QuerySet[Invitation]:
    return Invitation.objects.filter(key_digest=digest_of(key), made_at__gt=timezone.now() - CODE_LIFETIME)


@transaction.atomic
def accept(key: str) -> str | None:
    if not (invitation := live_invitations(key).first()):
        return None
    own_key = secrets.token_urlsafe(32)
    Screen.objects.create(key_digest=digest_of(own_key), name=invitation.name, paired_at=timezone.now())
    invitation.delete()
    return own_key
