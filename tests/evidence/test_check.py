"""A check's folder at its edges, and as it can be wrong."""

import json
import shutil

import pytest

from lanes.evidence.errors import EvidenceError
from lanes.evidence.folder import judge_folder
from tests.traces import CASES

CHECKS = CASES.parent / "check"


@pytest.fixture
def judge(tmp_path):
    def changed(case, trace=None, **changes):
        folder = shutil.copytree(CHECKS / case, tmp_path / case, dirs_exist_ok=True)
        (folder / "setup.json").write_text(json.dumps(json.loads((folder / "setup.json").read_text()) | changes))
        if trace:
            (folder / "trace.csv").write_text("t_s,speed_kmh\n" + "\n".join(f"{t_s},{kmh}" for t_s, kmh in trace))
        return judge_folder(folder)

    return changed


def coast(seconds):
    return [(0, 49), (1, 48), (1 + seconds, 32), (2 + seconds, 31)]


def point(gas, bottle, reading):
    low = {"hc_ppm": 200, "co_pct": 1, "co2_pct": 6, "no_ppm": 300}
    return {"bottle": low | {gas: bottle}, "reading": low | {"hc_ppm": 102, gas: reading}}


@pytest.mark.parametrize(("share", "verdict"), [(0.9299, "fail"), (0.93, "pass"), (1.07, "pass"), (1.0701, "fail")])
def test_a_coast_down_may_be_seven_percent_off_and_no_more(judge, share, verdict):
    nominal_s = 123 * (48**2 - 32**2) / 3.6**2 / 2000 / 1.61
    assert judge("coast-down-40", coast(share * nominal_s))["verdict"] == verdict


def test_a_cars_tolerance_is_the_one_in_its_folder(judge):
    def verdict(**parameters):
        return judge("coast-down-40", rules="DB44/592-2009", parameters=parameters)["verdict"]

    assert (verdict(), verdict(coast_tolerance_pct=2)) == ("pass", "fail")


def test_the_way_up_is_not_timed(judge):
    spin_up = [(-4, 47.9), (-3, 48.1), (-2, 47.9)]
    assert judge("coast-down-40", spin_up + coast(3.7))["actual_s"] == 3.7


@pytest.mark.parametrize(("first_kw", "verdict"), [(0.1, "fail"), (0.1001, "pass")])
def test_a_parasitic_loss_must_be_under_twice_the_first(judge, first_kw, verdict):
    seconds = 123 * (48**2 - 32**2) / 3.6**2 / 2000 / 0.2
    assert judge("parasitic-loss", coast(seconds), first_parasitic_kw=first_kw)["verdict"] == verdict


@pytest.mark.parametrize(
    ("gas", "bottle", "reading", "verdict"),
    [
        ("co_pct", 10, 10.31, "fail"),
        ("co_pct", 16, 16.8, "pass"),
        ("no_ppm", 4500, 4860, "pass"),
        ("hc_ppm", 200, 106.1, "fail"),
    ],
)
def test_the_range_of_the_bottle_chooses_the_tolerance(judge, gas, bottle, reading, verdict):
    assert judge("low-gas-hc-off", points=[point(gas, bottle, reading)])["verdict"] == verdict


def test_evidence_that_stops_short_is_incomplete_and_never_a_pass(judge):
    zero = dict.fromkeys(("hc_ppm", "co_pct", "co2_pct", "no_ppm"), 0)
    results = [
        judge("coast-down-40", coast(3.7)[:2]),
        judge("five-point", points=4 * [point("co_pct", 1, 1)]),
        judge("low-gas-hc-off", points=[{"bottle": zero, "reading": zero}]),
        judge("low-gas-hc-off", check="repeatability", points=5 * [{"label": "port", "reading": zero}]),
    ]
    assert [result["verdict"] for result in results] == 4 * ["incomplete"]


@pytest.mark.parametrize(
    ("case", "changes", "said"),
    [
        ("coast-down-40", {"to_kmh": 50}, "key to_kmh: a coast-down must end slower"),
        ("coast-down-40", {"indicated_kw": 0, "parasitic_kw": 0}, "never slow down"),
        ("coast-down-40", {"trace": [(1, 50), (0, 30)]}, "row 3, column t_s: the time goes backwards"),
        ("five-point", {"pef": 51}, "key pef: 51 is outside"),
        ("five-point", {"points": []}, "key points: this must list"),
        ("five-point", {"points": [{"bottle": {}}]}, r"key points\[0\].reading.hc_ppm: this value is missing"),
        ("five-point", {"parts": ["../elsewhere"]}, "plain names"),
    ],
)
def test_an_impossible_folder_is_refused_by_name(judge, case, changes, said):
    with pytest.raises(EvidenceError, match=said):
        judge(case, **changes)


def test_an_enclosures_missing_first_reading_is_not_replaced_by_its_second(tmp_path):
    trace = shutil.copytree(CHECKS / "propane", tmp_path / "propane") / "trace.csv"
    trace.write_text(trace.read_text().replace("0,5.0,", "0,,"))
    with pytest.raises(EvidenceError, match="row 2, column hc_ppmc: this value is missing"):
        judge_folder(trace.parent)
