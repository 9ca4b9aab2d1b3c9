"""Screens that stop reading their sockets: the others must not notice, and nor must the server's memory."""

import select
import socket
import time
from collections.abc import Iterator
from contextlib import ExitStack
from urllib.parse import urlsplit

from faults.demo import resident_mb
from faults.figures import Figure, Plan
from faults.staff import Staff, is_ready

WAVES, SCREENS, BASELINE_S = 8, 10, 15
GROWTH_MB, FRAME_RATE_PCT, DROPPED_WITHIN_S = 5, 80, 60


def _deaf_screen(staff: Staff) -> socket.socket:
    """It opens the kiosk's socket, and never reads another byte."""
    lane, screen = urlsplit(staff.demo.address), socket.socket()
    screen.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2048)
    screen.connect((lane.hostname, lane.port))
    upgrade = {"Upgrade": "websocket", "Connection": "Upgrade", "Sec-WebSocket-Version": "13"}
    headers = {"Host": lane.netloc, "Sec-WebSocket-Key": "A" * 22 + "==", **upgrade, **staff.kiosk.cookies}
    screen.sendall("\r\n".join(["GET /ws/kiosk/ HTTP/1.1", *map(": ".join, headers.items()), "", ""]).encode())
    if b" 101 " not in (status := screen.recv(32)):
        raise ConnectionError(status)
    return screen


def _wave(staff: Staff, count: int) -> tuple[float, float, int]:
    """The frames that a sound screen got until the deaf ones were dropped, in how long, and how many never were."""
    with ExitStack() as stack:
        feed, hang_ups = stack.enter_context(staff.kiosk.socket("kiosk")), select.poll()
        for _screen in range(count):
            hang_ups.register(stack.enter_context(_deaf_screen(staff)), select.POLLRDHUP)
        began_s, frames, left = time.monotonic(), 0, count
        while (took_s := time.monotonic() - began_s) < (DROPPED_WITHIN_S if count else BASELINE_S) and (
            left or not count
        ):
            feed.recv(DROPPED_WITHIN_S)
            frames, left = frames + 1, count - len(hang_ups.poll(0))
        return frames, took_s, left


def run(plan: Plan, staff: Staff) -> Iterator[Figure]:
    web = staff.demo.pid_of("web")
    if not plan.is_short:
        staff.until(is_ready)
        _wave(staff, SCREENS)  # so that memory is measured warm
        frames, took_s, _left = _wave(staff, 0)
        yield Figure("frames_per_s_before", before_per_s := frames / took_s)
    warm_mb = resident_mb(web)
    waves = [_wave(staff, 1)] if plan.is_short else [_wave(staff, SCREENS) for _each in range(WAVES)]
    frames, took_s, left = map(sum, zip(*waves, strict=True))
    least_per_s = None if plan.is_short else round(before_per_s * FRAME_RATE_PCT / 100, 1)
    yield Figure("frames_per_s_meanwhile", frames / took_s, least=least_per_s)
    yield Figure("never_dropped", left, most=0)
    yield Figure("dropped_after_s", max(took_s for _frames, took_s, _left in waves))
    yield Figure("growth_mb", resident_mb(web) - warm_mb, None if plan.is_short else GROWTH_MB)
