"""Whatever comes down a cable, a driver gives a sound reading or none, and then recovers."""

import json
import pkgutil
from contextlib import closing
from dataclasses import asdict, is_dataclass
from functools import partial
from importlib import import_module

import pytest
from pymodbus.framer import FramerRTU

from instruments import protocols
from instruments.protocols import wxt
from instruments.protocols.framing import Decoder
from instruments.protocols.modbus import FRAMINGS, PduDecoder
from instruments.protocols.replies import with_sum
from lanes.runner.cues import Interruption, Step
from tests.fuzz import damage
from tests.instruments.hookup import KINDS, Hookup

for _module in pkgutil.iter_modules(protocols.__path__):
    import_module(f"{protocols.__name__}.{_module.name}")
DECODERS = {f"{kind.__module__}.{kind.__name__}": kind for kind in Decoder.__subclasses__() if kind is not PduDecoder}
DECODERS |= {f"modbus.{framing}": partial(PduDecoder, framing) for framing in FRAMINGS}
MOST_PENDING_BYTES = 20_000

# With its checksum made good again, damage reaches what reads the frame's content.
MENDED = {
    "mqw50a": lambda data: data[:-1] + bytes([-sum(data[:-1]) % 256]),
    "nh": lambda data: with_sum(data[:-1]),
    "wxt": lambda data: data[:-5] + wxt.crc(data[:-5]) + b"\r\n",
    **dict.fromkeys(
        ("dwsp", "modbus", "enclosure"), lambda data: data[:-2] + FramerRTU.compute_CRC(data[:-2]).to_bytes(2)
    ),
}


class Noise:
    def __init__(self, driver, model, share=0.5):
        self._share = share
        self.chance, self.damaged, self._read, driver.link.read = None, 0, driver.link.read, self.read
        self._mend = next((mend for name, mend in MENDED.items() if model.startswith(name)), bytes)

    def read(self):
        if not (data := self._read()) or not self.chance or self.chance.random() > self._share:
            return data
        self.damaged += 1
        ways = (damage.in_place(data, self.chance),) * 3 + (damage.in_bytes(data, self.chance),)
        return self._mend(self.chance.choice(ways))


def is_sound(reading):
    return json.dumps(asdict(reading) if is_dataclass(reading) else reading, allow_nan=False, default=str)


@pytest.mark.parametrize("name", DECODERS)
def test_a_decoder_takes_any_bytes_and_hoards_none(name):
    decoder = DECODERS[name]()
    for chance in damage.rounds(30):
        decoder.feed(
            chance.choice(
                (chance.randbytes(200), chance.randbytes(1) * 200, chance.choice(b"0A \x02").to_bytes() * 2000)
            )
        )
        assert decoder.pending_bytes < MOST_PENDING_BYTES
    for _ in range(30):
        decoder.feed(b"0" * 1000)
    assert decoder.pending_bytes < MOST_PENDING_BYTES


@pytest.mark.parametrize("model", KINDS)
def test_a_driver_survives_damaged_frames_whose_checksums_hold(one_core, model):
    with closing(Hookup(model)) as line:
        noise = Noise(line.driver, model)
        for noise.chance in damage.rounds(30):
            for _ in range(30):
                line.turn()
                assert is_sound(line.driver.reading)
        noise.chance = None
        assert (noise.damaged > 2, line.is_read_within(40)) == (True, True)


def test_an_obd_dialogue_ends_in_findings_or_in_asking_the_inspector(bench, caplog):
    noise = Noise(bench.lane.equipment.drivers["obd"], "elm327", 0.2)
    for number, noise.chance in enumerate(damage.rounds(4)):
        bench.until(lambda state: not state.faults)
        bench.begin(number=f"T-{number}")
        bench.until(lambda state: state.cue.step in (Step.CHECKLIST, Step.OBD_REVIEW, Step.OBD_TROUBLE))
        bench.lane.interrupt(f"T-{number}", Interruption("stopped"))
        assert bench.result()["reason"] == "stopped"
        bench.until(lambda state: state.cue.asks)
        bench.answer()
        bench.until(Step.IDLE)
    assert (noise.damaged > 2, caplog.records) == (True, [])
