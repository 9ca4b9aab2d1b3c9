"""The byte strings are the makers' and the published drivers' examples."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from instruments.protocols import mqw50a, rpm5300, wxt, xincheng
from instruments.protocols.framing import Junk
from instruments.protocols.mqw50a import Command, Message
from instruments.readings import AnalyserStatus, Gas, Weather

LIVE_DATA = bytes.fromhex("06601B05AA0019003C015E00320258035200FA07D003DE03ED03F5A1")
TRACTION = bytes.fromhex("414949CDCCCC41CDAC54440000A0410043")
FRAMES = {
    "mqw50a": (mqw50a.MessageDecoder, LIVE_DATA),
    "xincheng data": (xincheng.StreamDecoder, TRACTION),
    "xincheng text": (xincheng.StreamDecoder, b"Djusheng upC"),
    "rpm5300": (rpm5300.RpmDecoder, b"2500\r"),
    "wxt": (wxt.WeatherDecoder, b"0r2,Ta=22.7C,Ua=55.5P,Pa=1004.7H@Fn\r\n"),
}


def frames(decoder, *chunks):
    return [event for chunk in chunks for event in decoder.feed(chunk) if not isinstance(event, Junk)]


@pytest.mark.parametrize("name", FRAMES)
def test_a_frame_reads_the_same_whole_and_byte_by_byte(name):
    decoder, frame = FRAMES[name]
    whole = decoder().feed(frame)
    assert len(whole) == 1
    assert not isinstance(whole[0], Junk)
    assert frames(decoder(), *(bytes([byte]) for byte in frame * 2)) == whole * 2


@pytest.mark.parametrize("name", FRAMES)
@given(junk=st.binary(max_size=300))
def test_a_decoder_finds_its_place_again_after_junk(name, junk):
    decoder, frame = FRAMES[name]
    assert frames(decoder(), junk, frame * 4)[-2:] == decoder().feed(frame) * 2


@pytest.mark.parametrize("name", ["mqw50a", "wxt"])
def test_a_checksum_catches_every_flipped_bit(name):
    decoder, frame = FRAMES[name]
    for position in range(len(frame)):
        for bit in range(8):
            damaged = frame[:position] + bytes([frame[position] ^ 1 << bit]) + frame[position + 1 :]
            assert frames(decoder(), damaged) == []


@pytest.mark.parametrize(
    ("command", "data", "wire"),
    [
        (Command.LIVE_DATA, b"", "0260039B"),
        (Command.STATUS, b"", "0261039A"),
        (Command.TIMED_BACK_FLUSH, b"", "02650396"),
        (Command.ZERO, b"", "02670394"),
        (Command.AUTO_ZERO, mqw50a.AUTO_ZERO_OFF, "0276040183"),
        (Command.STOP, b"", "02780383"),
        (Command.PUMP_PROBE, b"", "027B0380"),
        (Command.PUMP_ROOM_AIR, b"", "027C037F"),
        (Command.BACK_FLUSH, b"", "0280037B"),
    ],
)
def test_analyser_requests(command, data, wire):
    assert mqw50a.encode(mqw50a.REQUEST, command, data) == bytes.fromhex(wire)


def test_analyser_replies():
    live, status, acknowledgement = mqw50a.MessageDecoder().feed(
        LIVE_DATA + bytes.fromhex("06610A40800000000000CF06670390")
    )
    assert mqw50a.decode_gas(live.data) == Gas(co2_pct=14.5, co_pct=0.25, hc_ppm=60, no_ppm=350, o2_pct=0.5, oil_c=85)
    assert mqw50a.decode_status(status.data) == AnalyserStatus(zeroing=True, busy=True)
    assert acknowledgement == Message(Command.ZERO)


@pytest.mark.parametrize(
    ("data", "flag"),
    [("80", "low_flow"), ("02", "back_flushing"), ("01", "warming_up"), ("0040", "pump_on"), ("000004", "zero_failed")],
)
def test_analyser_status_bits(data, flag):
    assert mqw50a.decode_status(bytes.fromhex(data).ljust(7, b"\0")) == AnalyserStatus(**{flag: True})


@pytest.mark.parametrize(
    ("frame", "wire"),
    [
        (xincheng.set_power(10.1), "5853509A9921419043"),
        (xincheng.CommandFrame(xincheng.START_POWER), "58425000000000EA43"),
        (xincheng.CommandFrame(xincheng.RELEASE), "58425100000000EB43"),
        (xincheng.CommandFrame(xincheng.LIFT_UP), "584A5500000000F743"),
        (xincheng.CommandFrame(xincheng.LIFT_DOWN), "584A4400000000E643"),
        (xincheng.switch_relay(2, True), "58455900000002F843"),
    ],
)
def test_dynamometer_commands(frame, wire):
    assert frame.encode() == bytes.fromhex(wire)


def test_a_dynamometer_frame_whose_floats_hold_its_own_markers():
    (frame,) = xincheng.StreamDecoder().feed(TRACTION)
    assert (frame.letters, frame.values) == ("II", pytest.approx((25.6, 850.7, 20)))


def test_dynamometer_firmware_before_v8_has_no_input_byte():
    short = TRACTION[:15] + b"C"
    assert frames(xincheng.StreamDecoder(has_input_byte=False), short * 2) == xincheng.StreamDecoder().feed(
        TRACTION * 2
    )


@pytest.mark.parametrize("line", [b"500\r", b"12500\r", b"25a0\r", b"\r"])
def test_a_tachometer_line_of_the_wrong_shape_is_no_reading(line):
    assert frames(rpm5300.RpmDecoder(), line) == []


def test_the_weather_request_carries_its_crc():
    assert wxt.REQUEST == b"0r2Gje\r\n"


@pytest.mark.parametrize(
    ("fields", "weather"),
    [
        (b"Pa=1012.9H,Ta=74.6F,Tp=1.0C,Ua=14.7P", [Weather(23.7, 14.7, 101.29)]),
        (b"Ta=-3.5C,Ua=80.0P,Pa=998.0H", [Weather(-3.5, 80, 99.8)]),
        (b"Ta=22.7C,Ua=55.5P,Pa=29.9I", []),
        (b"Ta=22.7#,Ua=55.5P,Pa=1004.7H", []),
    ],
)
def test_weather_is_read_by_name_and_unit_letter(fields, weather):
    line = b"0r2," + fields
    assert frames(wxt.WeatherDecoder(), line + wxt.crc(line) + b"\r\n") == weather
