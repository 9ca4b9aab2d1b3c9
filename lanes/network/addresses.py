"""Where this PC can be reached."""

import fcntl
import socket
from contextlib import suppress
from ipaddress import ip_address

EVERYWHERE = {"0.0.0.0": "127.0.0.1", "::": "::1"}
_SIOCGIFADDR, _REQUEST_BYTES = 0x8915, 40


def is_loopback(host: str) -> bool:
    try:
        address = ip_address(host)
    except ValueError:
        return host == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def network_addresses() -> list[str]:
    """Each network card's IPv4 address. The kernel is asked, and nothing is sent."""
    found = []
    with socket.socket() as asked:
        for _index, name in socket.if_nameindex():
            with suppress(OSError):  # it has none
                reply = fcntl.ioctl(asked, _SIOCGIFADDR, name.encode().ljust(_REQUEST_BYTES, b"\0"))
                found.append(socket.inet_ntoa(reply[20:24]))
    return [address for address in found if not is_loopback(address)]


def reachable_at(listened_on: str) -> list[str]:
    if listened_on in EVERYWHERE:
        return network_addresses() or [EVERYWHERE[listened_on]]
    return [listened_on]


def with_port(host: str, port: int | str) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
