import hashlib
import json

import pytest

from lanes.evidence.document import Section
from lanes.evidence.errors import EvidenceError
from lanes.evidence.judge import judge_run
from lanes.methods.catalogue import METHODS
from lanes.methods.machine import Row
from lanes.methods.motorcycle.preparation import PREPARATION as FOR_MOTORCYCLES
from lanes.methods.preparation import AirCheck
from reports.explain import explain
from tests.traces import AT_40, CLEAN, VEHICLE, ending, judge

NATIONAL = {"rules": "GB 18285-2018"}
MIDDLING = {"hc_ppm": 70, "co_pct": 0.35, "no_ppm": 500, "co2_pct": 14.9}
OVER = MIDDLING | {"hc_ppm": 120}
HEALTHY = {"communicates": True, "lamp_lit": False, "lamp_commanded": False}


def test_a_published_rule_set_never_changes():
    digests = {
        (name, rules.name, rules.version): hashlib.sha256(
            json.dumps(rules.as_json(), sort_keys=True).encode()
        ).hexdigest()[:12]
        for name, method in METHODS.items()
        for rules in method.rule_sets
    }
    assert digests == {
        ("asm", "DB44/592-2009", 1): "850a8599958d",
        ("asm", "GB 18285-2018", 1): "bc978c5ec19e",
        ("idle", "GB 18285-2005", 1): "67aeea97a70f",
        ("idle", "GB 18285-2018", 1): "108167586298",
        ("motorcycle", "DB11/182-2008", 1): "d9008a161036",
    }


@pytest.mark.parametrize(
    ("drive", "expected", "modes"),
    [
        ([(25, CLEAN)], ("pass", "fast_pass", 24), ["pass"]),
        ([(95, MIDDLING)], ("pass", "within_limits", 94), ["pass"]),
        ([(60, OVER), (35, MIDDLING)], ("pass", "within_limits", 94), ["pass"]),
        ([(95, OVER), (95, MIDDLING | AT_40)], ("pass", "within_limits", 189), ["fail", "pass"]),
        ([(95, OVER), (95, OVER | AT_40)], ("fail", "over_limit", 189), ["fail", "fail"]),
        ([(25, CLEAN | {"speed_kmh": 27.0, "load_kw": 10.26})], ("pass", "fast_pass", 24), ["pass"]),
        ([(10, CLEAN), (2, {"speed_kmh": 22}), (25, CLEAN)], ("pass", "fast_pass", 36), ["pass"]),
    ],
)
def test_asm_under_the_national_rules(drive, expected, modes):
    result = judge(*drive, **NATIONAL)
    assert (ending(result), [mode["verdict"] for mode in result["modes"].values()]) == (expected, modes)
    assert "provisional" in explain(result)[-1].text
    assert not any(reason.clause for reason in explain(result))


@pytest.mark.parametrize(
    ("rules", "built", "obd", "expected"),
    [
        ("DB44/592-2009", "2009-01-01", {"codes": ["P0420"]}, ("void", "obd_codes")),
        ("DB44/592-2009", "2009-01-01", {"code_count": 1}, ("void", "obd_codes")),
        ("DB44/592-2009", "2009-01-01", {"communicates": False}, ("pass", "fast_pass")),
        ("GB 18285-2018", "2011-07-01", {"communicates": False}, ("fail", "obd")),
        ("GB 18285-2018", "2011-06-30", {"communicates": False}, ("pass", "fast_pass")),
        ("GB 18285-2018", "2015-01-01", {"lamp_lit": True, "lamp_commanded": True}, ("fail", "obd")),
        ("GB 18285-2018", "2015-01-01", {"lamp_commanded": True}, ("fail", "obd")),
        ("GB 18285-2018", "2015-01-01", {"codes": ["P0420"]}, ("pass", "fast_pass")),
        ("GB 18285-2018", "2015-01-01", {"incomplete_monitors": ["egr", "catalyst"]}, ("pass", "fast_pass")),
        (
            "GB 18285-2018",
            "2015-01-01",
            {"incomplete_monitors": ["egr", "catalyst", "misfire"]},
            ("void", "obd_not_ready"),
        ),
    ],
)
def test_what_obd_findings_mean(rules, built, obd, expected):
    assert ending(judge((30, CLEAN), rules=rules, vehicle={"built": built}, obd=HEALTHY | obd))[:2] == expected


def test_entered_limits_travel_with_the_setup():
    table = {"all": {mode: {"co_pct": 0.35, "hc_ppm": 47, "no_ppm": 420} for mode in ("ASM5025", "ASM2540")}}
    parameters = {"limits_version": 2, "limits": table}
    result = judge((95, MIDDLING), (95, MIDDLING | AT_40), parameters=parameters, **NATIONAL)
    assert (result["verdict"], result["limit_class"], result["limits_version"]) == ("fail", "b", 2)
    with pytest.raises(EvidenceError, match=r"limits\.all\.ASM5025\.co_pct"):
        judge(parameters={"limits_version": 2, "limits": {"all": {}}}, **NATIONAL)


def idle(*stretches, rules="GB 18285-2005", **vehicle):
    gas = {"hc_ppm": 30, "co_pct": 0.1, "co2_pct": 15.0, "o2_pct": 0.1}
    readings = [gas | changes for seconds, changes in stretches for _ in range(seconds)]
    setup = {"method": "idle", "rules": rules, "vehicle": VEHICLE | {"built": "2006-01-01"} | vehicle}
    return judge_run(Section(setup, "setup"), [Row(t_s, **reading) for t_s, reading in enumerate(readings)])


HIGH, LOW = {"rpm": 2500}, {"rpm": 800}


def test_idle_averages_only_the_last_thirty_seconds_of_each_mode():
    result = idle(
        (3, LOW), (15, HIGH | {"hc_ppm": 900}), (30, HIGH), (2, {"rpm": 1500}), (15, LOW), (30, LOW | {"co_pct": 0.8})
    )
    assert ending(result) == ("pass", "within_limits", 94)
    assert [(mode["result"]["hc_ppm"], mode["result"]["co_pct"]) for mode in result["modes"].values()] == [
        (30, 0.1),
        (30, 0.8),
    ]


@pytest.mark.parametrize(("rules", "last_s"), [("GB 18285-2005", 65), ("GB 18285-2018", 44)])
def test_leaving_the_band_restarts_high_idle(rules, last_s):
    result = idle((20, HIGH), (1, {"rpm": 2601}), (45, HIGH), (45, LOW), rules=rules)
    assert result["modes"]["high_idle"]["window"]["last_s"] == last_s


@pytest.mark.parametrize(
    ("vehicle", "verdict"),
    [
        ({}, "pass"),
        ({"closed_loop_catalyst": True}, "fail"),
        ({"closed_loop_catalyst": True, "lambda_range": [0.9, 1.1]}, "pass"),
    ],
)
def test_lambda_is_judged_at_high_idle_with_a_closed_loop_catalyst(vehicle, verdict):
    assert idle((45, HIGH | {"o2_pct": 1.4}), (45, LOW | {"o2_pct": 5}), **vehicle)["verdict"] == verdict


@pytest.mark.parametrize(
    ("vehicle", "limits", "rpm"),
    [
        ({"built": "1995-06-30"}, [4.5, 1200, 3.0, 900], 2500),
        ({"built": "2000-06-30"}, [4.5, 900, 3.0, 900], 2500),
        ({"built": "2000-07-01"}, [0.8, 150, 0.3, 100], 2500),
        ({"built": "2001-09-30", "seats": 7}, [4.5, 900, 3.0, 900], 2500),
        ({"built": "2001-10-01", "seats": 7}, [1.0, 200, 0.5, 150], 2500),
        ({"built": "1995-06-30", "gross_mass_kg": 3501}, [5.0, 2000, 3.5, 1200], 1800),
        ({"built": "2004-08-31", "gross_mass_kg": 3501}, [4.5, 1200, 3.0, 900], 1800),
        ({"built": "2004-09-01", "gross_mass_kg": 3501}, [1.5, 250, 0.7, 200], 1800),
    ],
)
def test_the_2005_idle_table(vehicle, limits, rpm):
    plan = idle(**vehicle)["plan"]
    assert [*plan["idle"]["limits"].values(), *plan["high_idle"]["limits"].values()] == limits
    assert plan["high_idle"]["rpm"] == rpm


@pytest.mark.parametrize(
    ("ambient_ppm", "at_probe", "failure"),
    [
        (3, {"hc_ppm": 10.4}, None),
        (3, {"hc_ppm": 10.6}, "hc_residue"),
        (3, {"hc_ppm": 2.6}, None),
        (3, {"hc_ppm": 2.4}, "negative_residue"),
        (12, {"hc_ppm": 15}, "background_air"),
        (3, {"co_pct": -0.02}, "background_air"),
        (3, {"no_ppm": 25}, "background_air"),
    ],
)
def test_a_motorcycles_gas_checks_have_their_own_bounds(ambient_ppm, at_probe, failure):
    air = {"hc_ppm": ambient_ppm, "co_pct": 0, "co2_pct": 0.04, "no_ppm": 1}
    assert AirCheck(air, air | at_probe).failure(FOR_MOTORCYCLES) == failure
