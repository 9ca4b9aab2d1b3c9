"""The lane's Ed25519 key pair, kept in its data folder."""

from pathlib import Path

from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from django.conf import settings
from django.utils.translation import gettext as _

from lanes.datafolder import write_durably
from lanes.signatures import fingerprint as fingerprint
from lanes.signatures import is_signed as is_signed
from lanes.signatures import sign as sign

_PEM = serialization.Encoding.PEM


class KeyUnusableError(OSError):
    pass


def private_key_path() -> Path:
    return Path(settings.DATA_FOLDER.root, "keys", "signing.key")


def public_key_path() -> Path:
    return private_key_path().with_suffix(".pub")


def store_signing_key(key: Ed25519PrivateKey) -> None:
    form = (_PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    write_durably(private_key_path(), key.private_bytes(*form), replace=False)


def signing_key() -> Ed25519PrivateKey:
    path = private_key_path()
    try:
        key = serialization.load_pem_private_key(path.read_bytes(), password=None)
    except (OSError, ValueError, TypeError) as error:
        raise _unusable(path) from error
    if not isinstance(key, Ed25519PrivateKey):
        raise _unusable(path)
    if not public_key_path().exists():
        write_durably(public_key_path(), to_pem(key.public_key()).encode(), replace=False)
    return key


def public_key(path: Path | None = None) -> Ed25519PublicKey:
    path = path or public_key_path()
    try:
        key = serialization.load_pem_public_key(path.read_bytes())
    except (OSError, ValueError) as error:
        raise _unusable(path) from error
    if not isinstance(key, Ed25519PublicKey):
        raise _unusable(path)
    return key


def _unusable(path: Path) -> KeyUnusableError:
    return KeyUnusableError(_("The key %(file)s is missing or damaged. Restore it from a backup.") % {"file": path})


def to_pem(key: Ed25519PublicKey) -> str:
    return key.public_bytes(_PEM, serialization.PublicFormat.SubjectPublicKeyInfo).decode()
