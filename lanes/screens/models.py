import hashlib
import secrets
from datetime import timedelta

from django.db import models, transaction
from django.utils import timezone

COOKIE = "emlane_screen"
CODE_LIFETIME = timedelta(minutes=10)
MAX_UNPAIRED = 20


class Screen(models.Model):
    """A kiosk's browser. It holds a secret key in a cookie, and shows a code until a manager pairs it."""

    key_digest = models.CharField(max_length=64, unique=True)
    code = models.CharField(max_length=6)
    first_seen_at = models.DateTimeField(default=timezone.now)
    paired_at = models.DateTimeField(null=True)
    name = models.CharField(max_length=40, blank=True)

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
