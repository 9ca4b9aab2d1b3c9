"""The FID and the enclosure's controller, over real pseudo-terminals and sockets."""

import asyncio
import socket
from contextlib import closing
from threading import Thread

import pytest
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from instruments.drivers.ak import AkFid, FidSettings
from instruments.drivers.enclosure import EnclosureController
from instruments.drivers.port import Fault, Port
from instruments.drivers.tcp import Connection, endpoint_of
from instruments.protocols import ak
from instruments.protocols.framing import Junk
from instruments.protocols.modbus import Point
from instruments.simulators.enclosure import ParkedVehicle, Tank
from instruments.simulators.enclosure_rig import REGISTER_MAP, EnclosureRig
from lanes.runner.clock import await_bytes


class Bench:
    def __init__(self, points=REGISTER_MAP, **fid):
        self.rig, self.now_s = EnclosureRig(points=points), 0.0
        self.tank = Tank(20, 289)
        self.rig.enclosure.vehicle = ParkedVehicle("clean", [self.tank])
        self.fid = AkFid(Port(str(self.rig.cables["fid"].path), 9600), FidSettings(**fid))
        self.controller = EnclosureController(Port(str(self.rig.cables["enclosure"].path), 9600), points)

    def run(self, seconds, each=lambda: None):
        for _ in range(int(seconds * 10)):
            self.now_s += 0.1
            self.fid.poll(self.now_s)
            self.controller.poll(self.now_s)
            self.rig.answer()
            self.rig.step(0.1)
            each()

    def close(self):
        self.fid.close()
        self.controller.close()
        self.rig.close()


@pytest.fixture
def bench():
    with closing(Bench(harmless_faults=(21,))) as bench:
        bench.run(12)
        yield bench


def test_ak_frames_are_found_whatever_their_filler_and_however_they_are_split():
    stream = b"\xff\x02_AKON 0 1.25E+01\r\n7 1234\x03\x02\x03SNGA 2 K0 OF\x03\x020???? 0\x03"
    decoder = ak.MessageDecoder()
    junk, reading, refused, unknown = (event for byte in stream for event in decoder.feed(bytes([byte])))

    assert ak.Message("AKON", ("K0",)).encode().hex(" ") == "02 20 41 4b 4f 4e 20 4b 30 03"
    assert (junk, ak.number(reading.words[1]), reading.refusal) == (Junk(1), 12.5, None)
    assert (refused.refusal, unknown.refusal) == ("OF", "????")
    assert [ak.number(word) for word in ("#12.5", "#", "nan", "1_0")] == [None] * 4


def test_the_fid_is_taken_into_remote_and_follows_the_gas_and_the_adjustment(bench):
    fid, device = bench.fid, bench.rig.fid
    assert (device.is_remote, fid.reading) == (True, pytest.approx(3.85, abs=0.1))

    fid.route(ak.ZERO_GAS)
    assert fid.flowing_s(ak.ZERO_GAS) == fid.flowing_s(ak.SAMPLE_GAS) == 0
    bench.run(15)
    fid.adjust()
    bench.run(3)
    assert fid.is_adjusting
    bench.run(6)
    assert (fid.is_adjusting, fid.reading) == (False, pytest.approx(0, abs=0.1))

    device.is_remote, device.gas = False, "STBY"  # somebody at its front panel
    bench.run(12)
    assert (device.is_remote, device.gas) == (True, ak.ZERO_GAS)
    assert fid.flowing_s(ak.ZERO_GAS) < 12


def test_an_adjustment_that_has_not_gone_out_never_meets_another_gas(bench):
    bench.fid.route(ak.ZERO_GAS)
    bench.fid.adjust()
    bench.fid.route(ak.SPAN_GAS)
    bench.run(15)

    assert bench.rig.fid.zero_ppmc == pytest.approx(0.8, abs=0.01)


def test_an_fid_that_reports_a_fault_gives_no_reading(bench):
    for faults, expected in (({21}, None), ({1, 21}, Fault.ALARM), (set(), None)):
        bench.rig.fid.faults = faults
        bench.run(3)
        assert (bench.fid.fault, bench.fid.reading is None) == (expected, bool(expected))


def test_the_fid_is_read_over_tcp_and_a_doubtful_value_is_no_reading():
    with socket.create_server(("127.0.0.1", 0)) as server:
        fid = AkFid(Connection(f"tcp://127.0.0.1:{server.getsockname()[1]}"), FidSettings(channel=2, ppmc_per_unit=3))
        fid.poll(0)
        analyser, heard = server.accept()[0], []
        analyser.settimeout(30)

        def answer_until_read(now_s, value):
            while True:
                fid.poll(now_s)
                heard.append(request := analyser.recv(99))
                words = {b"AKON": value, b"ASTZ": b" SREM SMGA"}.get(request[2:6], b"")
                analyser.sendall(b"\x02_" + request[2:6] + b" 0" + words + b"\x03")
                await_bytes([fid.link.fileno()], 30, 0)
                if words == value:
                    fid.poll(now_s)
                    return fid.reading, fid.fault

        assert answer_until_read(1, b" 4.5 0 0 991")[0] is None  # until it is borne out
        assert answer_until_read(1, b" 4.5 0 0 991") == (13.5, None)
        assert heard[:3] == [b"\x02 SREM K2\x03", b"\x02 SARA K2\x03", b"\x02 SEMB K2 M1\x03"]
        assert answer_until_read(3, b" #4.5") == (None, Fault.DOUBTFUL)
        analyser.close()
        await_bytes([fid.link.fileno()], 30, 0)
        fid.poll(3)
        assert (fid.fault, fid.link.is_virtual) == (Fault.UNPLUGGED, True)


def test_only_an_address_on_a_private_network_is_an_endpoint():
    refused = (
        "tcp://203.0.113.9:502",
        "tcp://plc.invalid:502",
        "tcp://10.0.0.1",
        "tcp://10.0.0.1:70000",
        "10.0.0.1:502",
    )
    assert [endpoint_of(address) for address in refused] == [None] * 5
    assert endpoint_of("tcp://192.168.1.20:502")[1] == 502


def test_the_controller_is_read_and_written_by_its_map_on_a_pymodbus_server():
    points = {
        "air_1": Point("input", 10, "float32"),
        "air_2": Point("input", 12, "float32_swapped"),
        "wall_1": Point("input", 20, "uint16", 0.1, -273.15),
        "tank_1": Point("input", 21, "int16", 0.1),
        "pressure": Point("holding", 0, "uint16", 0.01),
        "door": Point("discrete", 3, scale=-1, offset=1),
        "heater_1": Point("holding", 1, "uint16", 100 / 27648),
        "purge_fan": Point("coil", 2),
    }
    inputs = [SimData(10, values=[0x41C8, 0, 0, 0x41D0], datatype=DataType.REGISTERS)]
    inputs += [SimData(20, values=[2981, 0xFFCE], datatype=DataType.REGISTERS)]
    bits = [[SimData(0, values=[False] * 16, datatype=DataType.BITS)] for _table in range(2)]
    device = SimDevice(7, simdata=(*bits, [SimData(0, values=[10130, 999], datatype=DataType.REGISTERS)], inputs))
    written, loop = [], asyncio.new_event_loop()

    def note(is_sending, pdu):
        if is_sending and pdu.function_code in (5, 6):
            written.append((pdu.function_code, pdu.address, (pdu.bits or pdu.registers)[0]))
        return pdu

    async def serve():
        server = ModbusTcpServer(device, address=("127.0.0.1", 0), trace_pdu=note)
        await server.serve_forever(background=True)
        return server

    server = loop.run_until_complete(serve())
    (thread := Thread(target=loop.run_forever)).start()
    port = server.transport.sockets[0].getsockname()[1]
    controller = EnclosureController(Connection(f"tcp://127.0.0.1:{port}"), points, "tcp", 7)
    try:
        for now_s in (1, 2):
            for _ in range(100):
                controller.poll(now_s)
                if controller.readings_taken == now_s:
                    break
                await_bytes(filter(None, [controller.link.fileno()]), 1, 0)
            controller.set_heaters([50])
            controller.set_fans(mixing=True, purging=True)
        climate = controller.reading
    finally:
        controller.close()
        asyncio.run_coroutine_threadsafe(server.shutdown(), loop).result(30)
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()

    assert (*climate.airs_k, *climate.walls_k, *climate.tanks_k) == pytest.approx((298.15, 299.15, 298.1, 268.15))
    assert (climate.pressure_kpa, climate.is_sealed) == (pytest.approx(101.3), True)
    assert written == [(6, 1, 0), (5, 2, False), (6, 1, 13824), (5, 2, True)]


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda rig: setattr(rig.cables["enclosure"], "silent", True), Fault.SILENT),
        (lambda rig: setattr(rig.cables["enclosure"], "babbling", True), Fault.GARBLED),
        (lambda rig: rig.controller.broken_sensors.add("air_2"), Fault.BAD_SENSOR),
        (lambda rig: rig.cables["enclosure"].unplug(), Fault.UNPLUGGED),  # which leaves it to the watchdog
    ],
)
def test_on_any_fault_the_heater_goes_off_though_it_is_still_asked_for(bench, spoil, fault):
    bench.run(3, lambda: bench.controller.set_heaters([40]))
    assert (bench.tank.power_pct, bench.controller.may_be_heating) == (40, True)

    spoil(bench.rig)
    bench.run(17, lambda: bench.controller.set_heaters([40]))
    assert (bench.tank.power_pct, bench.controller.fault, bench.controller.reading) == (0, fault, None)


def test_a_heater_that_was_left_on_is_put_off_first_and_a_coil_gives_its_share():
    points = {name: point for name, point in REGISTER_MAP.items() if name != "watchdog"} | {
        "heater_1": Point("coil", 5)
    }
    with closing(Bench(points)) as bench:
        bench.rig.controller.outputs["heater_1"], powers_pct = 1, []
        bench.run(0.1)
        assert bench.tank.power_pct == 0

        bench.run(2)
        bench.controller.set_heaters([25])
        bench.run(80, lambda: powers_pct.append(bench.tank.power_pct))
        assert (set(powers_pct), sum(powers_pct) / len(powers_pct)) == ({0, 100}, pytest.approx(25, abs=2))
