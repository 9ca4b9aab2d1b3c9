"""The web process: daphne, and the lane that it owns. Usage: python -m lanes.site.web HOST PORT"""

import sys

from daphne.endpoints import build_endpoint_description_strings
from daphne.server import Server


def main(address: str, port: int) -> None:
    from lanes.site.asgi import application  # isort: skip (it sets Django up)
    from lanes.inspections import host

    # The lane's thread waits for the interpreter after each port it reads; a busy page must hand it over soon.
    sys.setswitchinterval(0.0005)
    lane_host = host.current()
    try:
        Server(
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
        lane_host.stop()


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
