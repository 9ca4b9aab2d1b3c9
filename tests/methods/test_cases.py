import json

import pytest

from lanes.evidence.folder import judge_folder
from tests.traces import CASES

# The expected values come from another implementation, with its own vapour-pressure formula.
LAST_DIGIT = {"co_pct": 0.0101, "hc_ppm": 1, "no_ppm": 1}


@pytest.mark.parametrize("folder", sorted(CASES.parent.glob("*/*")), ids=lambda folder: "/".join(folder.parts[-2:]))
def test_the_case_gets_its_expected_result(folder):
    expected = json.loads((folder / "expected.json").read_text())
    modes = expected.pop("modes", None)

    result = judge_folder(folder)

    for vehicle in result.get("failed_vehicles", ()):
        del vehicle["pairs"]
    assert {key: result[key] for key in expected} == expected
    if modes is not None:
        assert result["modes"].keys() == modes.keys()
    for name, mode in (modes or {}).items():
        for gas, value in mode.pop("result").items():
            assert result["modes"][name]["result"][gas] == pytest.approx(value, abs=LAST_DIGIT[gas], rel=0.003)
        assert {key: result["modes"][name][key] for key in mode} == mode
