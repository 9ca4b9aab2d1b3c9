"""The lane's own certificate authority, which a tablet is told to trust once."""

import re
import socket
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from lanes.datafolder import write_durably
from lanes.network.addresses import network_addresses
from lanes.words import gettext as _

# A tablet that trusts the lane must not thereby let it pose as a site on the internet.
_PRIVATE = ("10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "169.254.0.0/16", "127.0.0.0/8", "fc00::/7", "::1/128")
_LOCAL_NAMES = ("localhost", "local")
_VALID = datetime(2020, 1, 1, tzinfo=UTC), datetime(2070, 1, 1, tzinfo=UTC)  # whatever the PC's clock says when made
_EITHER_SIDE = timedelta(days=180)  # a tablet's clock may be far out, and browsers refuse more than 398 days in all
_PEM = serialization.Encoding.PEM


class CertificateUnusableError(Exception):
    pass


@dataclass(frozen=True)
class Identity:
    key: ec.EllipticCurvePrivateKey
    certificate: x509.Certificate

    @property
    def public_pem(self) -> bytes:
        return self.certificate.public_bytes(_PEM)

    @property
    def fingerprint(self) -> str:
        return self.certificate.fingerprint(hashes.SHA256()).hex(" ", 2).upper()


def authority_path(root: Path) -> Path:
    return root / "tls" / "authority.pem"


def authority(root: Path) -> Identity:
    """It is made when first needed."""
    path = authority_path(root)
    try:
        if not path.exists():
            made, as_text = _new_authority(), serialization.PrivateFormat.PKCS8
            key_pem = made.key.private_bytes(_PEM, as_text, serialization.NoEncryption())
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            write_durably(path, key_pem + made.public_pem, replace=False)
        key = serialization.load_pem_private_key(pem := path.read_bytes(), None)
        if isinstance(key, ec.EllipticCurvePrivateKey):
            return Identity(key, x509.load_pem_x509_certificate(pem))
    except OSError as error:
        raise CertificateUnusableError(f"{path}: {error.strerror}") from error
    except (TypeError, ValueError):
        pass
    message = _("%(file)s is damaged. Copy it from a backup, or delete it and have each tablet trust the lane again.")
    raise CertificateUnusableError(message % {"file": path})


def covers(issuer: Identity, host: str) -> bool:
    """Whether a browser would take the authority's word for this address or name."""
    permitted = issuer.certificate.extensions.get_extension_for_class(x509.NameConstraints).value.permitted_subtrees
    try:
        address = ip_address(host)
    except ValueError:
        return host.lower() in _own_names()
    return any(address in name.value for name in permitted or () if isinstance(name, x509.IPAddress))  # type: ignore[operator]


def issue(issuer: Identity, address: IPv4Address | IPv6Address, now: datetime) -> Identity:
    key = ec.generate_private_key(ec.SECP256R1())
    names = [x509.IPAddress(address), *map(x509.DNSName, _own_names())]
    certificate = (
        _draft(_name("emlane lane"), key, now - _EITHER_SIDE, now + _EITHER_SIDE, is_authority=False)
        .issuer_name(issuer.certificate.subject)
        .add_extension(x509.SubjectAlternativeName(names), critical=False)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
        .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key(issuer.key.public_key()), critical=False)
    )
    return Identity(key, certificate.sign(issuer.key, hashes.SHA256()))


def _own_names() -> list[str]:
    label = socket.gethostname().partition(".")[0].lower()
    return ["localhost", *([f"{label}.local"] if re.fullmatch(r"[a-z0-9]([a-z0-9-]*[a-z0-9])?", label) else [])]


def _new_authority() -> Identity:
    key = ec.generate_private_key(ec.SECP256R1())
    # A tablet may trust several lanes, and tells them apart by name.
    name = _name(f"emlane {x509.SubjectKeyIdentifier.from_public_key(key.public_key()).digest[:4].hex().upper()}")
    networks = [ip_network(each) for each in (*_PRIVATE, *network_addresses())]  # some stations use public ranges
    permitted = [*map(x509.IPAddress, networks), *map(x509.DNSName, _LOCAL_NAMES)]
    certificate = (
        _draft(name, key, *_VALID, is_authority=True)
        .issuer_name(name)
        .add_extension(x509.NameConstraints(permitted, None), critical=True)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), critical=False)
    )
    return Identity(key, certificate.sign(key, hashes.SHA256()))


def _name(common_name: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, common_name)])


def _draft(
    subject: x509.Name, key: ec.EllipticCurvePrivateKey, since: datetime, until: datetime, *, is_authority: bool
) -> x509.CertificateBuilder:
    unused = ("content_commitment", "key_encipherment", "data_encipherment", "key_agreement", "crl_sign")
    usage = dict.fromkeys((*unused, "encipher_only", "decipher_only"), False)
    return (
        x509.CertificateBuilder()
        .subject_name(subject)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(since)
        .not_valid_after(until)
        .add_extension(x509.BasicConstraints(is_authority, 0 if is_authority else None), critical=True)
        .add_extension(x509.KeyUsage(not is_authority, key_cert_sign=is_authority, **usage), critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
    )
