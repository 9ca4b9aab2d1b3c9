"""A port and a simulated cable, which must lose and delay nothing if a seed is to repeat exactly."""

from contextlib import closing
from random import Random

import pytest

from instruments.drivers.port import Port
from instruments.simulators.cable import Cable


@pytest.fixture
def ends(tmp_path):
    cable = Cable(tmp_path / "port", Random(0))
    with closing(Port(str(cable.path), 9600)) as port:
        assert port.ensure_open(0)
        yield cable, port
    cable.unplug()


def test_one_read_takes_all_that_several_writes_sent(ends):
    cable, port = ends
    for _turn in range(5000):
        for write, read in ((cable.send, port.read), (port.write, cable.receive)):
            for byte in b"abcde":
                write(bytes([byte]))
            assert read() == b"abcde"


def test_a_flood_is_read_in_parts_and_whole(ends):
    cable, port = ends
    flood = Random(0).randbytes(6000)
    for write, read in ((cable.send, port.read), (port.write, cable.receive)):
        write(flood)
        assert (read(), read(), read()) == (flood[:4096], flood[4096:], b"")
