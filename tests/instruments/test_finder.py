"""Finding what is on a port, and saving and playing back its bytes."""

from contextlib import closing
from pathlib import Path

import pytest

from instruments.drivers.capture import CaptureError, outcome_of, read_capture
from instruments.drivers.catalogue import BY_KIND
from instruments.drivers.finder import Finder
from instruments.simulators.rig import STEP_S, Rig

CAPTURES = sorted(Path(__file__).with_name("captures").glob("*.txt"))
MODELS = [(kind, model) for kind, models in BY_KIND.items() for model in models if kind != "obd"]
LOOKS_LIKE = {"nha503v": "nha503", "nha506i": "nha503", "modbus": "dwsp_t5"}


def search(rig, kind, each_step=lambda: None):
    with closing(Finder(str(rig.cables[kind].path))) as finder:
        for step in range(round(12 / STEP_S)):
            finder.poll(step * STEP_S)
            rig.step()
            each_step()
        return finder


@pytest.mark.parametrize(("kind", "model"), [*MODELS, ("obd", "elm327")])
def test_each_model_is_found_and_read_and_nothing_is_set_going(one_core, kind, model):
    with closing(Rig(models={kind: model})) as rig:
        rig.obd.powered, seen = True, set()
        state = lambda: seen.add((rig.bench.action, rig.rollers.holds, rig.rollers.motor_on, rig.rollers.lift_up))  # noqa: E731
        finder = search(rig, kind, state)
    assert (finder.found.kind, finder.found.model) == (kind, LOOKS_LIKE.get(model, model))
    assert finder.reading is not None
    assert seen == {("idle", None, False, True)}


@pytest.mark.parametrize("trouble", ["silent", "babbling"])
def test_silence_and_noise_are_no_instrument(one_core, trouble):
    with closing(Rig()) as rig:
        setattr(rig.cables["dynamometer"], trouble, True)
        rig.cables["dynamometer"].receive = bytes
        finder = search(rig, "dynamometer")
    assert (finder.found, finder.is_searching) == (None, False)


def test_an_unknown_analyser_that_takes_bare_bytes_is_sent_no_more(one_core):
    with closing(Rig()) as rig:
        cable, heard = rig.cables["analyser"], bytearray()
        rig.analyser.step = lambda *_now: (sent := cable.receive()) and (heard.extend(sent), cable.send(b"\x06"))
        assert search(rig, "analyser").found is None
    assert heard == b"\x02"


@pytest.mark.parametrize("path", CAPTURES, ids=lambda path: path.stem)
def test_each_kept_capture_gives_what_it_should(path):
    capture = read_capture(path.read_text())
    assert outcome_of(capture) == capture.expected


@pytest.mark.parametrize(
    ("text", "line"), [("", 1), ("\nhello", 2), ('emlane-capture/1 {"model": "wxt"}\n1 < 00\n0 < 00', 3)]
)
def test_a_bad_capture_names_its_line(text, line):
    with pytest.raises(CaptureError) as refusal:
        read_capture(text)
    assert refusal.value.line == line
