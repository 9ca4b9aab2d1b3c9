"""The short form of `scripts/faults`."""

import json
import subprocess
import sys

import pytest

from faults import __main__ as command
from faults import parts
from faults.figures import Figure, never
from faults.line import Mishap
from faults.trial import Trial, Vehicle
from faults.wires import rigs
from instruments.drivers.catalogue import BY_KIND
from tests.processes import clean_environment


def short_run(*names):
    words = [sys.executable, "-m", "faults", "--short", "--json", *(f"--only={name}" for name in names)]
    done = subprocess.run(words, capture_output=True, text=True, env=clean_environment(), check=False)
    assert done.stdout, done.stderr
    figures = json.loads(done.stdout)
    assert ([figure for figure in figures.values() if not figure["is_kept"]], done.returncode) == ([], 0)
    return {key: figure["value"] for key, figure in figures.items()}


@pytest.mark.parametrize(
    ("part", "done"), [("wires", "replug_to_reading_s"), ("heater", "heat_left_on_s"), ("day", "inspections")]
)
def test_a_lane_on_the_simulations_clock_keeps_its_promises(one_core, part, done):
    assert short_run(part)[f"{part}.{done}"] > 0


def test_a_served_lane_keeps_its_promises():
    figures = short_run(*parts.SERVED)
    assert {key.partition(".")[0] for key in figures} == {*parts.SERVED, "lane"}
    assert min(figures[f"lane.acknowledged_{kind}"] for kind in ("check_ins", "verdicts", "sign_offs")) >= 2


def test_a_lane_is_ready_again_though_the_engine_stopped_while_the_tachometer_was_garbled():
    trial = Trial(rigs()[0], Vehicle("asm", "clean", has_fault_code=True), seed=12898)
    outcome = trial.run("tachometer", Mishap("corrupt", at_s=5.25, for_s=22.41))
    assert (outcome.verdict, outcome.reason) == ("void", "obd_codes")


def test_the_long_run_has_every_model():
    assert {kind: {rig[kind] for rig in rigs()} for kind in BY_KIND} == {kind: set(BY_KIND[kind]) for kind in BY_KIND}


@pytest.mark.parametrize("broken", [never("lost", ["T-1"]), Figure("late_s", 4, most=3), Figure("done", 0, least=1)])
def test_a_broken_promise_is_marked_and_fails_the_run(monkeypatch, capsys, broken):
    monkeypatch.setattr(sys, "argv", ["faults"])
    monkeypatch.setattr(command, "run", lambda *_args, **_kwargs: [Figure("kept", 3, most=3), broken])
    assert command.main() == 1
    assert ["BROKEN" in line for line in capsys.readouterr().out.splitlines()[:2]] == [False, True]
