import unicodedata
from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.models import PermissionsMixin
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from lanes import official_time


class Role(models.TextChoices):
    AUTHORITY = "authority", _("Authority")
    TECHNICIAN = "technician", _("Service technician")
    MANAGER = "manager", _("Station manager")
    INSPECTOR = "inspector", _("Inspector")


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(username=User.normalize_username(username or ""))

    def create_user(self, username: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(username=User.normalize_username(username), **fields)
        user.set_password(password)
        user.save()
        return user

    def create_superuser(self, username: str, password: str | None = None, **fields: Any) -> "User":
        defaults = {"name": Role.AUTHORITY.label, "role": Role.AUTHORITY, "is_superuser": True}
        return self.create_user(username, password, **defaults | fields)


class Guarded(models.Model):
    """What wrong passwords lock."""

    wrong_passwords = models.PositiveIntegerField(default=0, editable=False)  # in a row
    locked_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        abstract = True


class Terminal(Guarded):
    """A device on the lane's network. It is known by its address, since a cookie can be thrown away."""

    address = models.CharField(max_length=64, unique=True)

    def __str__(self) -> str:
        return self.address


class User(AbstractBaseUser, PermissionsMixin, Guarded):
    """The sign-in code is never shown or printed. The name and badge number are."""

    username = models.CharField(_("Sign-in code"), max_length=40, unique=True, validators=[UnicodeUsernameValidator()])
    name = models.CharField(_("Name"), max_length=40)
    badge = models.CharField(_("Badge number"), max_length=20, blank=True)
    role = models.CharField(_("Role"), max_length=20, choices=Role)
    is_active = models.BooleanField(_("May sign in"), default=True)
    valid_until = models.DateField(_("Last day of the account"), null=True, blank=True)
    tried_from = models.CharField(max_length=64, blank=True, editable=False)  # the terminal of the last try

    objects: ClassVar[UserManager] = UserManager()
    USERNAME_FIELD = "username"

    class Meta:
        permissions = [("review", "Can review an inspection"), ("approve", "Can approve an inspection")]

    def __str__(self) -> str:
        return self.name

    @property
    def has_expired(self) -> bool:
        return self.valid_until is not None and self.valid_until < official_time.today()

    @classmethod
    def normalize_username(cls, username: Any) -> Any:
        """A tablet's keyboard capitalises, adds a space, or is left in full-width."""
        return unicodedata.normalize("NFKC", username).strip().lower() if isinstance(username, str) else username

    def clean(self) -> None:
        super().clean()
        if self.badge and self.normalize_username(self.badge) == self.username:
            raise ValidationError(
                {"badge": _("The badge number is printed on reports, so it cannot be the sign-in code.")}
            )
        if self.badge and User.objects.exclude(pk=self.pk).filter(badge__iexact=self.badge).exists():
            raise ValidationError({"badge": _("Someone else has this badge number.")})

    def as_signatory(self) -> dict[str, Any]:
        return {"account": self.pk, "name": self.name, "badge": self.badge, "role": self.role}
