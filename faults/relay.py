"""The Wi-Fi between a tablet and its lane, on loopback."""

import socket
import socketserver
from contextlib import suppress
from threading import Event, Thread
from urllib.parse import urlsplit


class Relay(socketserver.ThreadingTCPServer):
    daemon_threads, block_on_close = True, False

    def __init__(self, lane_address: str) -> None:
        super().__init__(("127.0.0.1", 0), _Connection)
        self.lane_port, self.address = urlsplit(lane_address).port, f"http://127.0.0.1:{self.server_address[1]}"
        self.is_flowing = Event()  # while it is clear, bytes wait
        self.websockets: list[Event] = []  # set one, and it stays open but carries nothing ever again
        self.is_flowing.set()
        Thread(target=self.serve_forever, daemon=True).start()

    def server_close(self) -> None:
        self.is_flowing.set()
        self.shutdown()
        super().server_close()


class _Connection(socketserver.BaseRequestHandler):
    server: Relay

    def handle(self) -> None:
        self._is_dead = Event()
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.server.lane_port)) as lane:
            if self.request.recv(8, socket.MSG_PEEK) == b"GET /ws/":
                self.server.websockets.append(self._is_dead)
            Thread(target=self._carry, args=(lane, self.request), daemon=True).start()
            self._carry(self.request, lane)

    def _carry(self, source: socket.socket, target: socket.socket) -> None:
        with suppress(OSError):
            while (data := source.recv(65536)) and self.server.is_flowing.wait():
                if not self._is_dead.is_set():
                    target.sendall(data)
        self.server.is_flowing.wait()
        if not self._is_dead.is_set():
            with suppress(OSError):
                target.shutdown(socket.SHUT_RDWR)
