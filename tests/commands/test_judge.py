import json

from tests.processes import emlane
from tests.traces import CASES


def test_json_is_one_line_for_each_folder_in_order_and_needs_no_data_folder(tmp_path):
    done = emlane("judge", "--json", CASES / "stall", CASES / "fast-pass", EMLANE_DATA=str(tmp_path / "data"))
    assert [json.loads(line)["verdict"] for line in done.stdout.splitlines()] == ["void", "pass"]
    assert (done.returncode, list(tmp_path.iterdir())) == (0, [])


def test_people_get_the_reasons_clause_by_clause_in_their_language():
    english = emlane("judge", CASES / "braking-does-not-erase-a-failure").stdout
    assert "A.2.4.1.7   ASM5025: the timer stopped at 66 s, because the vehicle braked." in english
    assert "HC was 180 ppm from 22 to 31 s, over its limit of 115 ppm." in english
    assert "发动机熄火" in emlane("judge", CASES / "stall", LANG="zh_CN.UTF-8").stdout
    assert "发动机熄火" in emlane("judge", "--lang", "zh", CASES / "stall").stdout


def test_every_case_can_be_explained_in_both_languages():
    for language in ("en", "zh"):
        done = emlane("judge", "--lang", language, *CASES.parent.glob("*/*"))
        assert (done.returncode, done.stderr, done.stdout.count("(DB44/592-2009, ")) == (0, "", 51)


def test_an_unreadable_folder_exits_2_and_the_others_are_still_judged(tmp_path):
    done = emlane("judge", "--json", tmp_path, CASES / "fast-pass")
    unreadable, judged = map(json.loads, done.stdout.splitlines())
    assert (done.returncode, list(unreadable), judged["verdict"]) == (2, ["error"], "pass")
    assert done.stderr == f"emlane: {tmp_path}/setup.json: there is no such file.\n"
