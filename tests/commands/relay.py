"""The network between a lane and its server, which a test can cut at a chosen moment of an upload."""

import re
import socket
import socketserver
import threading
from contextlib import suppress
from queue import Queue


class Upload:
    """A batch of records that is held until the test has done with it."""

    def __init__(self, request, lane, relay):
        self.request, self._lane, self._relay, self.done = request, lane, relay, threading.Event()

    def send(self, share=1.0):
        self._server = socket.create_connection(("127.0.0.1", self._relay.server_port))
        self._server.sendall(self.request[: int(len(self.request) * share)])
        return self

    def reply(self):
        return b"".join(iter(lambda: self._server.recv(65536), b""))

    def deliver(self):
        self._lane.sendall(self.send().reply())
        self.cut()

    def cut(self):
        self._server.close()
        self.done.set()


class Relay(socketserver.ThreadingTCPServer):
    daemon_threads, block_on_close = True, False

    def __init__(self, server_port):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.server_port, self.is_holding, self._held = server_port, True, Queue()
        self.url = f"http://127.0.0.1:{self.server_address[1]}"
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def next_upload(self):
        return self._held.get(timeout=90)

    def __exit__(self, *_error):
        self.shutdown()
        self.server_close()


class _Handler(socketserver.StreamRequestHandler):
    def handle(self):
        with suppress(OSError):
            head = b"".join(iter(self.rfile.readline, b"\r\n")) if self.rfile.peek(1) else b""
            length = re.search(rb"Content-Length: (\d+)", head)
            upload = Upload(
                head + b"\r\n" + self.rfile.read(int(length[1]) if length else 0), self.request, self.server
            )
            if self.server.is_holding and b"/records " in head:
                self.server._held.put(upload)
                upload.done.wait(120)
            else:
                upload.deliver()
