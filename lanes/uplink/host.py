"""The link and the lane's own flags, as the web process holds them."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from lanes.evaporative import host as enclosure_host
from lanes.inspections import host as lane_host
from lanes.uplink.link import Uplink


@contextmanager
def between_tests() -> Iterator[bool]:
    """A vehicle that only soaks does not count: its test keeps the parameters that it began with."""
    enclosure = enclosure_host.running()
    with lane_host.current().between_tests() as is_free:
        yield is_free and not (enclosure and enclosure.shed.work)


@cache
def current() -> Uplink:
    return Uplink(between_tests)
