"""The link, as the web process holds it."""

from contextlib import AbstractContextManager
from functools import cache

from lanes.inspections import host as lane_host
from lanes.uplink.link import Uplink


def between_tests() -> AbstractContextManager[bool]:
    """The enclosure is not waited for: its test keeps the parameters that it began with, and no lock stops it."""
    return lane_host.current().between_tests()


@cache
def current() -> Uplink:
    return Uplink(between_tests)
