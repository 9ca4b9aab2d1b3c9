import re
from datetime import timedelta

import pytest

from lanes.evidence.check import judge_stored_part
from lanes.evidence.errors import EvidenceError
from lanes.methods.checks.curve import least_squares, table
from lanes.methods.evaporative.cycle import CYCLES, Excursion
from lanes.methods.evaporative.rules import Tolerance
from lanes.methods.evaporative.timeline import STEPS, window_of
from reports.explain import explain
from tests.evaporative import BEGINS, HOT_SOAK_S, diurnal, hot_soak, judged

HOUR = 3600
DRIVE = CYCLES["drive"]
FOLLOWED = [DRIVE.speed_kmh(t_s) for t_s in range(1181)]
SOAK = {"lowest_c": 20, "highest_c": 30, "area_c": 25, "oil_c": 27, "coolant_c": 23}
FILL = {"event": "refuelled", "tank": 1, "tank_l": 50, "litres": 21, "fuel_c": 14}


def ramp(minute):
    return 289 + 0.2333 * minute


def calibrations(zero_found_ppmc):
    done = {"zero_found_ppmc": zero_found_ppmc, "zero_left_ppmc": 0, "full_scale_ppmc": 300}
    done |= dict.fromkeys(("span_gas_ppmc", "span_found_ppmc", "span_left_ppmc"), 240)
    return [done | {"phase": phase, "when": when} for phase in ("diurnal", "hot_soak") for when in ("before", "end")]


def at_half_time(usual, value):
    return lambda minute: value if minute == 30 else usual(minute) if callable(usual) else usual


def test_the_mass_is_that_of_clause_8(tmp_path):
    result = judged(tmp_path)

    by_hand = 17.196 * 40e-4 * 30 * 100 / 295, 17.04 * 40e-4 * 20 * 100 / 300
    assert (result["diurnal_g"], result["hot_soak_g"], result["total_g"]) == pytest.approx(
        (*by_hand, sum(by_hand)), abs=5e-4
    )
    assert judged(tmp_path, vehicle_m3=21.42)["total_g"] == pytest.approx(sum(by_hand) / 2, abs=5e-4)
    assert judged(tmp_path, fid_curve=[7, 2])["total_g"] == pytest.approx(2 * sum(by_hand), abs=5e-4)
    assert [judged(tmp_path, limit_g=sum(by_hand) + more)["verdict"] for more in (0, 1e-6)] == ["fail", "pass"]


@pytest.mark.parametrize(
    ("reason", "clause", "on_the_edge", "past_it", "test_with"),
    [
        ("soak_time", "7.2.1", 0, 1, lambda s: {"events": {"refuelled": -45_000 + 9 * HOUR - s}}),
        ("soak_time", "7.1.12", 0, 1, lambda s: {"events": {"preconditioning_ended": 5400 - 36 * HOUR - s}}),
        ("logging_gap", "6.5.3", 15, 16, lambda s: {"first": diurnal(time=at_half_time(lambda m: 60 * m, 1800 + s))}),
        ("logging_gap", "6.5.5", 15, 16, lambda s: {"first": [*diurnal([-s / 60], hc_ppmc=lambda m: ""), *diurnal()]}),
        ("diurnal_duration", "7.2.9", 63, 64, lambda end: {"first": diurnal(range(end))}),
        ("fuel_start", "7.2.9", 1, 1.1, lambda k: {"first": diurnal(fuel_k=lambda m: ramp(m) + k)}),
        ("fuel_ramp", "7.2.9", 1.5, 1.6, lambda k: {"first": diurnal(fuel_k=at_half_time(ramp, ramp(30) - k))}),
        ("fuel_rise", "7.2.9", 13.5, 13.4, lambda k: {"first": diurnal(fuel_k=lambda m: 289 + k * m / 60)}),
        ("drive_late", "7.2.13", 0, 1, lambda s: {"events": {"drive_started": 2 * HOUR + s}}),
        ("sealed_late", "7.4.5", 120, 121, lambda s: {"events": {"engine_off": HOT_SOAK_S - s}}),
        ("sealed_late", "7.4.5", 420, 421, lambda s: {"events": {"drive_ended": HOT_SOAK_S - s}}),
        ("sealed_late", "7.4.5", 0, 1, lambda s: {"events": {"engine_off": HOT_SOAK_S + s}}),
        ("hot_soak_duration", "7.4.6", 60.5, 60.6, lambda end: {"second": hot_soak([*range(61), end])}),
        ("hot_soak_temperature", "7.4.6", 304, 304.1, lambda k: {"second": hot_soak(air_k=at_half_time(300, k))}),
        ("wall_temperature", "6.2.1", 293, 292.9, lambda k: {"first": diurnal(wall_k=at_half_time(295, k))}),
        ("soak_temperature", "7.1.2", 20, 19.9, lambda c: {"soak": SOAK | {"lowest_c": c}}),
        ("soak_temperature", "7.1.12", 27, 27.1, lambda c: {"soak": SOAK | {"oil_c": c}}),
        ("fill_temperature", "7.2.4", 14, 14.1, lambda c: {"fills": [FILL | {"fuel_c": c}]}),
        ("fill_level", "7.2.4", 19, 18.9, lambda litres: {"fills": [FILL, FILL | {"tank": 2, "litres": litres}]}),
        (
            *("tank_agreement", "7.2.5", 0.7, 0.8),
            lambda k: {"first": diurnal(fuel_k=lambda m: ramp(m) - 0.8, fuel_2_k=lambda m: ramp(m) + k)},
        ),
        ("door_opened", "7.4.6", 0, 1, lambda flag: {"second": hot_soak(door_opened=at_half_time(0, flag))}),
        ("cycle_not_driven", "7.3.1", 0.91, 0.89, lambda share: {"drives": {"drive": [share * v for v in FOLLOWED]}}),
        ("fid_calibration", "6.3.1.2", 6, 6.1, lambda ppmc: {"calibrations": calibrations(ppmc)}),
        ("over_range", "6.3.1.4", 40.1, 40, lambda ppmc: {"full_scale_ppmc": ppmc}),
        ("negative_mass", "8.1", 17, 18, lambda ppmc: {"second": hot_soak(hc_ppmc=lambda m: 20 - ppmc * m / 60)}),
        ("preparation", "7.1.12", 300, 301, lambda s: {"events": {"parked": -45_000 + s}}),
    ],
)
def test_each_condition_includes_its_edge_and_names_its_clause(
    tmp_path, reason, clause, on_the_edge, past_it, test_with
):
    assert judged(tmp_path, **test_with(on_the_edge))["verdict"] == "pass"

    result = judged(tmp_path, **test_with(past_it))
    assert (result["verdict"], result["reason"], explain(result)[0].clause) == ("void", reason, clause)


def test_the_first_condition_in_the_order_names_the_void_and_all_are_reported(tmp_path):
    late = {"drive_started": 3 * HOUR, "engine_off": 0}
    result = judged(tmp_path, diurnal(fuel_k=lambda minute: 291), events=late, soak=SOAK | {"oil_c": 60})

    missed = [each["reason"] for each in result["findings"] if each["verdict"] == "fail"]
    assert missed == ["fuel_start", "fuel_ramp", "fuel_rise", "drive_late", "sealed_late", "soak_temperature"]
    assert result["reason"] == "fuel_start"


@pytest.mark.parametrize(
    ("blank", "marks", "gaps"),
    [
        ((57, 58), {"paused": lambda minute: int(minute == 57)}, []),
        ((57, 58), {"phase": lambda minute: "zero" if minute == 58 else "diurnal"}, []),
        ((57, 58), {}, [(3360, 3540)]),
        ((56, 57, 58), {"paused": lambda minute: int(minute == 57)}, [(3300, 3540)]),
        ((59, 60), {}, [(3480, 3600)]),
    ],
)
def test_only_a_marked_pause_of_three_minutes_is_no_gap(tmp_path, blank, marks, gaps):
    result = judged(tmp_path, diurnal(hc_ppmc=lambda minute: "" if minute in blank else 10, **marks))

    assert [(gap["first_s"], gap["last_s"]) for gap in result["gaps"]] == gaps
    assert result["reason"] == ("logging_gap" if gaps else "under_limit")


def test_what_is_no_reading_of_the_enclosure_does_not_move_the_mass(tmp_path):
    usual_g = judged(tmp_path)["total_g"]
    before_hot_soak = diurnal([105], phase=lambda minute: "span", hc_ppmc=lambda minute: 240)
    last_fuel_lost = diurnal(fuel_k=lambda minute: "" if minute == 60 else ramp(minute))

    for first, second in (
        ([*diurnal(), *before_hot_soak], None),
        (last_fuel_lost, hot_soak(fuel_k=lambda minute: 9999)),
    ):
        assert (result := judged(tmp_path, first, second))["verdict"] == "pass"
        assert result["total_g"] == usual_g
    on_zero_gas = diurnal(
        paused=lambda minute: int(minute == 60), hc_ppmc=lambda minute: (10 + minute / 2) * (minute < 60)
    )
    assert judged(tmp_path, on_zero_gas)["phases"]["diurnal"]["final"]["hc_ppmc"] == 39.5


def test_a_reading_past_full_scale_does_not_save_a_vehicle_that_fails(tmp_path):
    assert judged(tmp_path, full_scale_ppmc=40, limit_g=1)["verdict"] == "fail"


def test_half_a_test_is_incomplete_and_a_spare_channel_is_no_tank(tmp_path):
    result = judged(tmp_path, diurnal(fuel_2_k=lambda minute: ""), [], events={"engine_off": None})

    assert (result["verdict"], result["diurnal_g"], result["total_g"]) == ("incomplete", 0.699, None)


@pytest.mark.parametrize("form", ["%d/%m/%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p", "%Y年%m月%d日 %H:%M:%S"])
def test_times_read_as_a_spreadsheet_saves_them(tmp_path, form):
    assert judged(tmp_path, as_text=lambda s: f"{BEGINS + timedelta(seconds=s):{form}}") == judged(tmp_path)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"events": {"engine_off": None}}, "key events.engine_off: this value is missing"),
        ({"vehicle_m3": 50}, "key enclosure_m3: the enclosure must be larger"),
        ({"first": diurnal(air_k=at_half_time(295, 22))}, "row 32, column air_k: 22 is outside"),
        ({"first": diurnal(phase=at_half_time("diurnal", "diurnel"))}, "row 32, column phase: “diurnel” is not one of"),
        ({"first": diurnal([0, 2, 1])}, "row 4, column time: the time goes backwards"),
        ({"fid_curve": [1, "x"]}, "key fid_curve[1]: “x” is not a number"),
    ],
)
def test_bad_evidence_is_refused_with_its_place(tmp_path, changes, message):
    with pytest.raises(EvidenceError, match=re.escape(message)):
        judged(tmp_path, **changes)


def test_the_cycles_have_the_regulations_lengths():
    found = [(cycle.duration_s, round(cycle.distance_km, 3)) for cycle in (DRIVE, CYCLES["preconditioning"])]
    assert found == [(1180, 11.013), (1580, 17.968)]
    assert [(leg.ends_s, leg.to_kmh) for leg in DRIVE.legs_from(55)] == [(61, 32), (85, 32)]  # through a gear change


def test_the_band_joins_both_tolerances_and_leaving_it_is_reported(tmp_path):
    speeds = [*FOLLOWED[:70], 34, 34.5, 35, 32, None, *FOLLOWED[75:]]

    assert DRIVE.band_kmh(13, Tolerance()) == (1.75, 13.25)
    assert list(DRIVE.excursions([0, *FOLLOWED[:-1]], Tolerance())) == []
    assert list(DRIVE.excursions(speeds, Tolerance())) == [Excursion(71, 72, 1.0), Excursion(74, 74, None)]
    result = judged(tmp_path, drives={"drive": speeds}, tolerance={"kmh": 2.5})
    assert (result["verdict"], [each["first_s"] for each in result["excursions"]["drive"]]) == ("pass", [72, 74])


def test_a_window_warns_before_the_nearest_of_its_deadlines():
    steps = {step.name: step for step in STEPS}

    def states(name, events_s, *moments_s):
        return [window_of(steps[name], events_s, now_s).state(now_s) for now_s in moments_s]

    hours = (8.9, 9, 30.9, 31, 35, 35.1)
    expected = ["early", "open", "open", "closing", "closing", "missed"]
    assert states("refuel", {"preconditioning_ended": 0}, *(HOUR * hour for hour in hours)) == expected
    assert states("hot_soak", {"drive_ended": 0, "engine_off": 60}, 60, 180, 181) == ["closing", "closing", "missed"]
    assert states("hot_soak", {"drive_ended": 0, "engine_off": 360}, 420, 421) == ["closing", "missed"]


def check(name, **setup):
    part = {"setup": {"method": "check", "rules": "HJ/T 26.3-1999", "check": name} | setup, "columns": [], "rows": []}
    return judge_stored_part(part)


def curve(bottles, degree=2, reads=lambda ppmc: ppmc):
    points = [{"label": "", "bottle_ppmc": ppmc, "reading_ppmc": reads(ppmc)} for ppmc in (0, *bottles)]
    values = {"gas_count": 5, "degree": degree, "fuel_h2_pct": 40, "air_kpa": 100}
    return check("fid_curve", values=values, points=points, full_scale_ppmc=100)


def test_the_curve_is_the_least_squares_one_with_a_table_in_per_cent():
    assert least_squares([(x, 1 + 2 * x - 0.5 * x**3) for x in range(6)], 3) == [1, 2, 0, -0.5]
    assert least_squares([(0, 0), (1, 2), (2, 1)], 1) == [0.5, 0.5]
    steps = table([1, 2], 300)
    assert (len(steps), steps[1], steps[-1]) == (101, (1, 3, 7), (100, 300, 601))


@pytest.mark.parametrize(
    ("result", "failed"),
    [
        (lambda: curve((16, 32, 48, 64, 80), reads=lambda ppmc: ppmc - ppmc**2 / 900), []),
        (lambda: curve((16, 32, 48, 64, 80), 1, lambda ppmc: ppmc - ppmc**2 / 400), ["on_curve_ppmc"]),
        (lambda: curve((16, 32, 48, 64, 79)), ["highest_pct"]),
        (lambda: curve((20, 40, 60, 80, 80)), ["gases"]),
        (lambda: curve((16, 32, 48, 64, 80), 4), ["gases"]),
        (lambda: curve((76, 77, 78, 79, 80)), ["widest_step_pct"]),
        (lambda: curve((16, 32, 48, 64, 80), reads=lambda ppmc: 0), ["on_curve_ppmc"]),
    ],
)
def test_a_curve_is_held_to_a4(result, failed):
    assert result()["failed"] == failed


PRESSURISED = {"vents_closed": 1, "applied_kpa": 3.63, "was_steady": 1}
LEAK, VENT = PRESSURISED | {"held_s": 300, "final_kpa": 3.14}, PRESSURISED | {"vents_restored": 1, "fall_s": 60}


@pytest.mark.parametrize(
    ("name", "values", "key", "on_the_edge", "past_it"),
    [
        ("fuel_leak", LEAK, "final_kpa", 3.14, 3.13),
        ("fuel_leak", LEAK, "applied_kpa", 3.53, 3.52),
        ("fuel_leak", LEAK, "held_s", 300, 299),
        ("fuel_vent", VENT, "fall_s", 30, 29),
        ("fuel_vent", VENT, "fall_s", 120, 121),
        ("fuel_purge", {"meter_fitted": 1, "limits_noted": 1}, "flow_l_min", 1, 0.9),
    ],
)
def test_the_production_lines_tests_are_held_to_clause_9(name, values, key, on_the_edge, past_it):
    assert [check(name, values=values | {key: value})["verdict"] for value in (on_the_edge, past_it)] == [
        "pass",
        "fail",
    ]
