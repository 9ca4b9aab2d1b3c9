"""HTTPS and plain HTTP on one port, told apart by a connection's first byte."""

import logging
from datetime import UTC, date, datetime, time
from functools import lru_cache
from ipaddress import ip_address
from typing import Any

from daphne.http_protocol import HTTPFactory
from django.conf import settings
from OpenSSL import SSL
from twisted.internet.protocol import Protocol, connectionDone
from twisted.protocols.policies import TimeoutMixin
from twisted.protocols.tls import TLSMemoryBIOFactory

from lanes.network import certificates

_HANDSHAKE = 0x16
_SILENT_FOR_AT_MOST_S = 60
logger = logging.getLogger(__name__)


@lru_cache(maxsize=8)
def _context(local_host: str, day: date) -> SSL.Context:
    """Made anew each day for the address that was called, so nothing expires and the PC's address may change."""
    context = SSL.Context(SSL.TLS_SERVER_METHOD)
    context.set_min_proto_version(SSL.TLS1_2_VERSION)
    if settings.TLS_CERTIFICATE:
        context.use_certificate_chain_file(settings.TLS_CERTIFICATE)
        context.use_privatekey_file(settings.TLS_KEY or settings.TLS_CERTIFICATE)
        return context
    address = ip_address(local_host.partition("%")[0])
    issuer = certificates.authority(settings.DATA_FOLDER.root)
    own = certificates.issue(issuer, getattr(address, "ipv4_mapped", None) or address, datetime.combine(day, time()))
    context.use_certificate(own.certificate)
    context.use_privatekey(own.key)
    return context


class _Contexts:
    def __init__(self, context: SSL.Context) -> None:
        self.getContext = lambda: context


class _FirstByte(Protocol, TimeoutMixin):
    transport: Any

    def __init__(self, plain: HTTPFactory) -> None:
        self._plain = plain

    def connectionMade(self) -> None:
        self.setTimeout(_SILENT_FOR_AT_MOST_S)  # type: ignore[no-untyped-call]

    def connectionLost(self, reason: Any = connectionDone) -> None:
        self.setTimeout(None)  # type: ignore[no-untyped-call]

    def dataReceived(self, data: bytes) -> None:
        self.setTimeout(None)  # type: ignore[no-untyped-call]
        factory: Any = self._plain
        if data[0] == _HANDSHAKE:
            try:
                context = _context(self.transport.getHost().host, datetime.now(UTC).date())
            except (certificates.CertificateUnusableError, SSL.Error) as error:
                logger.error("HTTPS: %s", error)
                self.transport.abortConnection()
                return
            factory = TLSMemoryBIOFactory(_Contexts(context), False, self._plain)  # type: ignore[arg-type]
        self.transport.protocol = protocol = factory.buildProtocol(self.transport.getPeer())
        protocol.makeConnection(self.transport)
        protocol.dataReceived(data)


class EitherFactory(HTTPFactory):  # type: ignore[misc]
    def __init__(self, server: Any) -> None:
        super().__init__(server)
        self._plain = HTTPFactory(server)

    def buildProtocol(self, addr: Any) -> Protocol:
        return _FirstByte(self._plain)
