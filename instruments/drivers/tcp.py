"""A TCP connection to an instrument on the station's own network. Like a port, it never blocks and comes back."""

import errno
import select
import socket
from collections import deque
from ipaddress import IPv4Address, IPv4Network

from instruments.drivers.port import TRAFFIC_KEPT, Chunk, Fault, Link, Port

SCHEME = "tcp://"
RECONNECT_AFTER_S, CONNECT_WITHIN_S = 1.0, 5.0
_UNACKNOWLEDGED_MS = 10_000  # after a pulled cable or a reboot, the connection would look open for minutes
_OWN_NETWORKS = tuple(map(IPv4Network, ("127.0.0.0/8", "10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16")))


def endpoint_of(address: str) -> tuple[IPv4Address, int] | None:
    """None unless it is tcp://ADDRESS:PORT, in figures, on a private network."""
    host, _colon, port = address.removeprefix(SCHEME).rpartition(":")
    try:
        ip = IPv4Address(host)
    except ValueError:
        return None
    is_own = address.startswith(SCHEME) and any(ip in network for network in _OWN_NETWORKS)
    return (ip, int(port)) if is_own and port.isascii() and port.isdecimal() and 0 < int(port) < 65536 else None


def link_to(address: str, baud: int, character: str) -> Link:
    return Connection(address) if address.startswith(SCHEME) else Port(address, baud, character)


class Connection:
    def __init__(self, address: str) -> None:
        self.address, self._endpoint = address, endpoint_of(address)
        self.traffic: deque[Chunk] = deque(maxlen=TRAFFIC_KEPT)
        self.fault: Fault | None = Fault.UNPLUGGED if self._endpoint else Fault.NOT_SET_UP
        self.is_virtual = bool(self._endpoint and self._endpoint[0].is_loopback)
        self._socket: socket.socket | None = None
        self._tried_at_s = self._now_s = float("-inf")

    def ensure_open(self, now_s: float) -> bool:
        self._now_s = now_s
        if not self.fault or not self._endpoint:
            return False
        if not self._socket and now_s - self._tried_at_s >= RECONNECT_AFTER_S:
            self._tried_at_s = now_s
            self._dial(str(self._endpoint[0]), self._endpoint[1])
        if not self._socket:
            return False
        waiting = select.poll()
        waiting.register(self._socket, select.POLLOUT)
        has_answer = bool(waiting.poll(0))
        if has_answer and not self._socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR):
            self.fault = None
        elif has_answer or now_s - self._tried_at_s > CONNECT_WITHIN_S:
            self.close()
        return not self.fault

    def read(self) -> bytes:
        if self.fault or not self._socket:
            return b""
        try:
            data = self._socket.recv(4096)
        except BlockingIOError:
            return b""
        except OSError:
            data = b""
        if data:
            self.traffic.append(Chunk(self._now_s, False, data))
        else:
            self.close()
        return data

    def write(self, data: bytes) -> None:
        if not self._socket or self.fault:
            return
        self.traffic.append(Chunk(self._now_s, True, data))
        try:
            if self._socket.send(data) < len(data):
                self.close()
        except OSError:
            self.close()

    def fileno(self) -> int | None:
        return self._socket.fileno() if self._socket and not self.fault else None

    def close(self) -> None:
        connection, self._socket = self._socket, None
        if connection:
            self.fault = Fault.UNPLUGGED
            connection.close()

    def _dial(self, host: str, port: int) -> None:
        self._socket = socket.socket()
        self._socket.setblocking(False)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, _UNACKNOWLEDGED_MS)
        if self._socket.connect_ex((host, port)) not in (0, errno.EINPROGRESS):
            self.close()
