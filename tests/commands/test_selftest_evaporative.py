import json
import re

import pytest

from tests.processes import emlane


def test_the_self_test_runs_both_days_and_finds_what_the_vehicle_gave_off(tmp_path):
    data, out = ("--data", tmp_path / "data"), tmp_path / "out"
    done = emlane("selftest", "evaporative", "--vehicle", "dirty", *data, "--out", out)
    assert (done.returncode, done.stderr) == (0, "")

    given_off_g = float(re.search(r"gave off ([\d.]+) g", done.stdout)[1])
    sealed = json.loads((out / "record.json").read_text())["data"]["result"]
    assert (sealed["verdict"], sealed["total_g"]) == ("fail", pytest.approx(given_off_g, rel=0.02))
    assert json.loads(emlane("judge", "--json", out).stdout) == sealed
    assert (out / "report.pdf").read_bytes().startswith(b"%PDF")
    assert "Judged again: 1. PDFs: 1." in emlane("verify", *data).stdout
