"""The ASGI application: pages, and sockets."""

import os
from threading import Event
from typing import Any

from asgiref.sync import sync_to_async
from django.core.asgi import get_asgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "lanes.site.settings")
_pages = get_asgi_application()

from channels.routing import ProtocolTypeRouter  # noqa: E402

from lanes.evaporative import host as enclosure_host  # noqa: E402
from lanes.inspections import host  # noqa: E402
from lanes.oversight.own import OwnWatch  # noqa: E402
from lanes.roadside.watch import Watch  # noqa: E402
from lanes.site.sockets import sockets  # noqa: E402
from lanes.uplink import host as uplink_host  # noqa: E402

_router = ProtocolTypeRouter({"http": _pages, "websocket": sockets})
roadside_watch = Watch()


def start_lane() -> host.LaneHost:
    lane_host = host.current()
    lane_host.repeat(roadside_watch.watch_roadside, Event())
    lane_host.repeat(OwnWatch(lambda: lane_host.lane.state().is_testing).examine_some, Event())
    enclosure_host.current()
    uplink_host.current().start()
    return lane_host


def stop_lane() -> None:
    uplink_host.current().stop()
    try:
        enclosure_host.current().stop()
    finally:
        host.current().stop()
        roadside_watch.stop()


async def application(scope: dict[str, Any], receive: Any, send: Any) -> None:
    # Daphne has no start-up event, and ports must not open at import. `emlane serve` starts the lane sooner.
    if not host.is_running():
        await sync_to_async(start_lane)()
    await _router(scope, receive, send)
