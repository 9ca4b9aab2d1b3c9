"""The web process: daphne, and the lane that it owns. Usage: python -m lanes.site.web HOST PORT"""

import gc
import sys
from typing import Any

from daphne import http_protocol, server
from daphne.endpoints import build_endpoint_description_strings
from django.urls import get_resolver

from lanes.site.tls import EitherFactory

MAX_REQUEST_BYTES = 64 << 20
_TOO_LARGE = b'{"detail": "A request may hold at most 64 MiB."}'


class BoundedRequest(http_protocol.WebRequest):  # type: ignore[misc]
    """Daphne holds a whole body in memory before Django sees it, so the limit is here."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs, parsePOSTFormSubmission=False)  # Django does that
        self._received_bytes, self._is_refused = 0, False

    def gotLength(self, length: int | None) -> None:
        super().gotLength(length)
        self._refuse_over_limit(length or 0)

    def handleContentChunk(self, data: bytes) -> None:
        self._received_bytes += len(data)
        self._refuse_over_limit(self._received_bytes)
        if not self._is_refused:
            super().handleContentChunk(data)

    def requestReceived(self, *args: Any) -> None:
        if not self._is_refused:
            super().requestReceived(*args)

    def _refuse_over_limit(self, size_bytes: int) -> None:
        if size_bytes > MAX_REQUEST_BYTES and not self._is_refused:
            self._is_refused = True
            head = b"HTTP/1.1 413 Content Too Large\r\nConnection: close\r\nContent-Type: application/json\r\n"
            self.channel.transport.write(head + b"Content-Length: %d\r\n\r\n" % len(_TOO_LARGE) + _TOO_LARGE)
            self.channel.loseConnection()


def main(address: str, port: int) -> None:
    from lanes.site.asgi import application, start_lane, stop_lane  # it sets Django up

    # The lane's thread waits for the interpreter after each port it reads; a busy page must hand it over soon.
    sys.setswitchinterval(0.0005)
    get_resolver().check()  # loads the views now, and not under the first request
    gc.freeze()  # or each full collection would walk all of Django while the feed waits
    start_lane()
    http_protocol.WebRequest, server.HTTPFactory = BoundedRequest, EitherFactory
    try:
        server.Server(
            application,
            endpoints=build_endpoint_description_strings(host=address, port=port),
            websocket_timeout=-1,  # a kiosk stays connected for days
            ping_interval=5,  # daphne buffers without bound for a screen that has stopped reading
            ping_timeout=10,
            websocket_max_message_size=1024,
            websocket_max_frame_size=1024,
            server_name="emlane",
        ).run()
    finally:
        stop_lane()


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
