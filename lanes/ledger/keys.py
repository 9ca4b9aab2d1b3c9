"""The lane's Ed25519 key pair, kept in its data folder."""

import base64
import hashlib
from pathlib import Path

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from django.conf import settings
from django.utils.translation import gettext as _

from lanes.datafolder import write_durably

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


def fingerprint(key: Ed25519PublicKey) -> str:
    return hashlib.sha256(key.public_bytes_raw()).hexdigest()[:16]


def sign(key: Ed25519PrivateKey, statement: str) -> str:
    return base64.b64encode(key.sign(statement.encode())).decode()


def is_signed(key: Ed25519PublicKey, statement: str, signature: str) -> bool:
    try:
        raw = base64.b64decode(signature, validate=True)
        key.verify(raw, statement.encode())
    except (InvalidSignature, ValueError, TypeError):
        return False
    return base64.b64encode(raw).decode() == signature  # base64 has spare bits, and they too must be untouched
