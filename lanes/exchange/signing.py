"""What each side signs, and the one-time codes."""

import hashlib
import hmac
import re
import secrets
import unicodedata

LANE, TIME, NONCE, SIGNATURE = "Emlane-Lane", "Emlane-Time", "Emlane-Nonce", "Emlane-Signature"
FRESH_S = 300

_ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"  # Crockford's: none is heard or read as another
CODE_LENGTH = 16


def _sha256(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def request_statement(lane: str, time: str, nonce: str, method: str, route: str, body: bytes) -> str:
    """`route` is what follows the API's root, with its query, so that a proxy may move the root."""
    return f"emlane-request/1|{lane}|{time}|{nonce}|{method}|{route}|{_sha256(body)}"


def reply_statement(nonce: str, time: str, status: int, body: bytes) -> str:
    """The request's nonce keeps an old reply, such as one that unlocks, from being played again."""
    return f"emlane-reply/1|{nonce}|{time}|{status}|{_sha256(body)}"


def in_groups(code: str) -> str:
    return "-".join(re.findall(".{1,4}", code))


def in_ascii(typed: str) -> str:
    """A Chinese keyboard's full-width letters and stops."""
    return unicodedata.normalize("NFKC", typed).replace("。", ".")


def as_issued(typed: str) -> str:
    """However it was spaced, cased or misheard."""
    plain = re.sub(r"[\W_]", "", in_ascii(typed).upper())
    return plain.translate(str.maketrans("OIL", "011"))


def new_enrolment_code() -> str:
    return in_groups("".join(secrets.choice(_ALPHABET) for _ in range(CODE_LENGTH)))


def invitation_of(code: str) -> str:
    return _sha256(f"emlane-invitation/1|{as_issued(code)}")


def secret_of(code: str) -> str:
    return _sha256(f"emlane-secret/1|{as_issued(code)}")


def proof(secret: str, *keys: str) -> str:
    """The lane proves its own key with it, and the server both."""
    return hmac.new(secret.encode(), "|".join(keys).encode(), "sha256").hexdigest()


def telephone_code(server_secret: str, lane: str, number: int) -> str:
    value = int(proof(server_secret, "telephone", lane, str(number)), 16)
    return in_groups(f"{value % 10**CODE_LENGTH:0{CODE_LENGTH}d}")


def telephone_digest(lane: str, number: int, code: str) -> str:
    """All that a lane holds of a code, so that it can check one and cannot make one."""
    return _sha256(f"emlane-telephone/1|{lane}|{number}|{as_issued(code)}")
