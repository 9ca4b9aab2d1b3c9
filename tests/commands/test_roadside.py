import json

from tests.processes import emlane
from tests.traces import CASES

YEAR = CASES.parent / "roadside" / "a-year-of-traffic"


def test_the_self_test_leaves_a_confirmed_cases_evidence_and_its_notice(tmp_path):
    done = emlane("selftest", "roadside", "--data", tmp_path / "data", "--out", tmp_path / "out")
    assert (done.returncode, done.stderr) == (0, "")
    judged = emlane("judge", "--json", tmp_path / "out").stdout
    assert judged == (tmp_path / "out/result.json").read_text()
    assert json.loads(judged)["failed_vehicles"][0]["pollutants"] == ["co_pct", "hc_ppm"]
    assert (tmp_path / "out/report.pdf").read_bytes().startswith(b"%PDF")
    assert len(list((tmp_path / "out").glob("*.jpg"))) == 3
    assert "Roadside passes judged again: 2. Cases: 1." in emlane("verify", "--data", tmp_path / "data").stdout


def test_a_file_goes_into_an_empty_folder_once_its_questions_are_answered(tmp_path):
    data, file = ("--data", tmp_path / "data"), tmp_path / "year.csv"
    file.write_text((YEAR / "trace.csv").read_text().replace("no_ppm", "Kanal 4") + "yesterday" + ",1" * 15, "gbk")
    asked = emlane("roadside", "import", file, *data)
    assert (asked.returncode, "--answer 'column:no_ppm=Kanal 4 | none'" in asked.stderr) == (2, True)

    done = emlane("roadside", "import", file, *data, "--slope", 1.5, "--answer", "column:no_ppm=Kanal 4")
    assert (done.returncode, "Kanal 4 → NO" in done.stdout, "Added: 200" in done.stdout) == (0, True, True)
    assert "100%\nrow 202, column time: “yesterday” is not a time" in done.stderr
    cases = map(json.loads, emlane("roadside", "cases", "--json", *data).stdout.splitlines())
    found = [{name: case[name] for name in ("plate", "plate_colour", "pollutants")} for case in cases]
    expected = json.loads((YEAR / "expected.json").read_text())["failed_vehicles"]
    assert sorted(found, key=lambda case: case["plate"]) == expected

    assert emlane("roadside", "export", tmp_path / "all.csv", *data).stdout.endswith(": 200.\n")
