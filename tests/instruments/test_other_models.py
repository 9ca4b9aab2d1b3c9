"""The Nanhua, Fuli and Modbus instruments: their published frames, and whole tests and checks run on them."""

from contextlib import closing
from dataclasses import replace

import pytest

from instruments.drivers.kinds import GasPath
from instruments.drivers.modbus_weather import ModbusWeather
from instruments.drivers.nha503 import READ_STATE
from instruments.drivers.port import Fault
from instruments.protocols import nha503, nhc03, vmt2000
from instruments.protocols.framing import Junk
from instruments.protocols.modbus import PduDecoder
from instruments.protocols.modbus_weather import Layout
from instruments.protocols.replies import Reply, ReplyDecoder
from instruments.readings import Gas, Weather
from instruments.simulators.rig import STEP_S, Rig
from tests.bench import Bench

OTHERS = {"analyser": "nha503", "dynamometer": "nhc03", "tachometer": "vmt2000", "weather": "dwsp_t5"}
UNWIRED = {"fan_relay": None, "valve_relay": None}


@pytest.fixture
def bench(one_core, request):
    with closing(Bench(**OTHERS | getattr(request, "param", {}))) as bench:
        bench.for_s(2)
        yield bench


def reply_to(length, text):
    decoder = ReplyDecoder()
    decoder.expect(length)
    return decoder.feed(bytes.fromhex(text))


def test_the_worked_frames():
    (reply,) = reply_to(21, "06 00 3C 00 19 05 AA 00 32 01 5E 07 D0 03 52 00 00 00 00 65 2C")
    assert nha503.decode_data(reply.data, nha503.PLAIN) == nha503.Data(Gas(14.5, 0.25, 60, 350, 0.5, 85.0))
    assert nha503.decode_weather(reply_to(8, "06 00 FA 03 F5 02 58 52")[0].data) == Weather(25, 60, 101.3)
    assert [each.encode().hex(" ") for each in nhc03.hold_power(9.5)] == [
        "08 46 07 e4 03 b6 f2",
        "08 37 07 00 00 00 46",
    ]
    assert nhc03.decode_data(reply_to(9, "06 03 B6 05 58 00 09 C4 E9")[0].data) == (25, 1368)
    assert vmt2000.REQUEST.hex(" ") == "4e 54 30 ff 53 03 01 80 7b"
    frames = PduDecoder("rtu")
    assert [frames.framer.buildFrame(each).hex(" ") for each in Layout().requests()] == ["01 04 00 00 00 03 b0 0b"]
    (read,) = frames.feed(bytes.fromhex("01 04 06 27 92 00 FA 02 58 FF 32"))
    assert Layout().weather_in(dict(enumerate(read.registers))) == Weather(25, 60, 101.3)


def test_a_reply_counts_only_whole_alone_and_asked_for():
    assert reply_to(1, "06") == [Reply(6)]
    for length, text in ((1, "06 03 B6"), (9, "06 03 B6 05 58 00 09 C4 E8"), (9, "00" * 9), (0, "06")):
        assert [type(event) for event in reply_to(length, text)] == [Junk]


@pytest.mark.parametrize("bench", [{}, {"analyser": "nha503_old"}, {"analyser": "nha506i"}], indirect=True)
@pytest.mark.parametrize(("car", "verdict"), [("clean", "pass"), ("dirty", "fail")])
def test_a_car_is_tested_on_them(bench, car, verdict):
    bench.begin(car, lane=UNWIRED)
    assert bench.result()["verdict"] == verdict
    oil_c = bench.journal.of_kind("row")[-1]["cells"][9]
    assert 85 < oil_c < 100
    bench.until(lambda state: state.cue.prompt == "drive_off")
    assert (bench.rig.rollers.holds, bench.rig.rollers.lift_up) == (None, True)


def test_a_motorcycle_s_load_is_eased_in_and_its_line_purged(bench):
    bench.begin(method="motorcycle", lane=UNWIRED)
    assert bench.result()["verdict"] == "pass"


@pytest.mark.parametrize("name", ["leak", "calibration", "parasitic_loss", "coast_down"])
def test_the_daily_checks_pass_on_them(bench, name):
    assert bench.check(name, "car", lane=UNWIRED)["verdict"] == "pass"


def test_a_leak_and_a_failed_zero_are_told(bench):
    bench.rig.bench.leak_share = 0.05
    assert bench.check("leak", "car", lane=UNWIRED)["verdict"] == "fail"
    bench.rig.bench.cannot_zero = True
    bench.lane.equipment.analyser.start_zero()
    bench.for_s(35)
    assert bench.lane.equipment.analyser.status.troubles == ["zero_failed", "leak_failed"]


@pytest.mark.parametrize("trouble", ["silent", "babbling", "unplugged"])
def test_the_load_comes_off_an_nhc03_that_cannot_be_heard(bench, trouble):
    bench.begin(lane=UNWIRED)
    bench.until_timer(12)
    assert bench.rig.rollers.holds == "power"
    cable = bench.rig.cables["dynamometer"]
    if trouble == "unplugged":
        cable.unplug(), bench.for_s(1), cable.plug_in()
    else:
        setattr(cable, trouble, True)
    bench.for_s(3)
    assert bench.rig.rollers.holds is None
    assert bench.journal.result["verdict"] == "void"


def test_a_refused_load_is_a_fault(bench):
    obey = bench.rig.dynamometer._obey
    bench.rig.dynamometer._obey = lambda request: request.command != nhc03.HOLD_POWER and obey(request)
    bench.begin(lane=UNWIRED)
    assert bench.result()["detail"] == {"instrument": "dynamometer", "fault": "refused"}


def test_the_doubtful_state_byte_is_sent_only_once_it_is_switched_on(bench):
    analyser, bench.rig.bench.warm_up_left_s = bench.lane.equipment.analyser, 60
    analyser.route(GasPath.ZERO_GAS)
    bench.for_s(5)
    assert (nha503.Command.STATE in bench.rig.analyser.heard, analyser.status.warming_up) == (False, False)
    wiring = bench.simulation.wiring
    bench.lane.rewire(replace(wiring, analyser=replace(wiring.analyser, options={"switched_on": [READ_STATE]})))
    bench.for_s(5)
    assert bench.lane.equipment.analyser.status.warming_up


def read_weather(sensor, options, weather):
    with closing(Rig(models={"weather": "modbus"}, layout=sensor)) as rig:
        rig.weather, driver = weather, ModbusWeather.connect(str(rig.cables["weather"].path), options)
        for step in range(200):
            driver.poll(step * STEP_S)
            rig.step()
        seen = driver.fault, driver.reading
        driver.close()
    return seen


def test_a_modbus_sensor_is_read_by_its_map_below_zero_and_with_an_entered_pressure():
    frost, scattered = Weather(-7.25, 40, 99.1), {"unit": 9, "table": "holding", "humidity_at": 40, "decimals": 2}
    assert read_weather(Layout(**scattered), scattered, frost) == (None, frost)
    entered = {"pressure_at": None, "entered_kpa": 100.5}
    assert read_weather(Layout(pressure_at=None), entered, Weather(20, 40, 0)) == (None, Weather(20, 40, 100.5, True))
    assert read_weather(Layout(), {"humidity_at": 7}, frost) == (Fault.REFUSED, None)
    assert read_weather(Layout(), {"pressure_decimals": 1}, frost) == (Fault.GARBLED, None)
