"""Whatever a driver does, and for however long, every method ends and can explain itself."""

from itertools import cycle, islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lanes.evidence.document import Section
from lanes.evidence.judge import judge_run, machine_for
from lanes.methods.machine import Row
from reports.explain import explain
from reports.results import result_tables
from tests.traces import setup

BIKE = {"kind": "motorcycle", "displacement_ml": 125, "gearbox": "manual"}
MOPED = {"kind": "moped", "displacement_ml": 49, "gearbox": "automatic"}
# The most rows: 302 for each mode of a car or wait of a motorcycle, and 147 for each of its four attempts.
TESTS = {
    "asm": (setup(), 2 * 302),
    "national asm": (setup(rules="GB 18285-2018"), 2 * 302),
    "idle": (setup({"built": "2006-01-01"}, method="idle", rules="GB 18285-2005", preconditioning_rpm=4200), 3 * 302),
    "motorcycle": (setup(BIKE, method="motorcycle", rules="DB11/182-2008"), 3 * 302 + 4 * 147),
    "moped": (setup(MOPED, method="motorcycle", rules="DB11/182-2008"), 3 * 302 + 4 * 147),
}
LAPSES = [
    *[{}] * 6,
    *[{"hc_ppm": 900}] * 4,
    *({"speed_kmh": kmh} for kmh in (0, 0, 12, 22, 28)),
    *({"rpm": rpm} for rpm in (0, 900, 2500, 5600)),
    {"brake": True},
    {"co2_pct": 2},
    {"load_kw": 0},
    {"low_flow": True},
    {"no_ppm": None},
]
drives = st.lists(st.tuples(st.integers(1, 120), st.sampled_from(LAPSES)), min_size=1, max_size=14)


def obeying(guidance):
    """The row of a driver who does just as the screen says."""
    row = {"speed_kmh": 0, "load_kw": 0, "rpm": 1400, "hc_ppm": 60, "co_pct": 0.25, "no_ppm": 300, "co2_pct": 14.8}
    if (target := guidance.target) and guidance.load:
        row |= {"speed_kmh": target.value, "load_kw": guidance.load.power_kw, "rpm": 4000}
    elif target and target.band:
        row["rpm"] = target.value
    return row | {"o2_pct": 0.2}


@pytest.mark.parametrize("test", TESTS)
@given(drives)
def test_any_drive_ends_and_its_replay_agrees(test, drive):
    document, most_rows = TESTS[test]
    machine, rows = machine_for(document), []
    for t_s, lapse in enumerate(islice(cycle(lapse for seconds, lapse in drive for _ in range(seconds)), most_rows)):
        if not machine.finished:
            rows.append(Row(t_s, **obeying(machine.guidance()) | lapse))
            machine.feed(rows[-1])

    result = machine.result()
    assert result["verdict"] in ("pass", "fail", "void")
    assert judge_run(Section(document, "setup"), [*rows, *rows]) == result
    assert result.get("retries", 0) <= 2
    assert explain(result, brief=True)
    for cell in (cell for row in result_tables(result)[0]["rows"] for cell in row["cells"] if cell.verdict):
        assert (float(cell.value) > float(cell.limit)) == (cell.verdict == "fail")
