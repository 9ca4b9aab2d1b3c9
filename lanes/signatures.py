"""Ed25519 signatures, as the ledger and the link to the central server write them."""

import base64
import hashlib

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey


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
