import pytest
from hypothesis import given
from hypothesis import strategies as st

from lanes.methods.asm.preparation import PREPARATION
from lanes.methods.fuels import combine
from lanes.methods.preparation import AirCheck
from tests.traces import AT_40, CLEAN, ending, judge

OVER = {"hc_ppm": 200}


@pytest.mark.parametrize("edge", [{"speed_kmh": 26.5}, {"speed_kmh": 23.5}, {"load_kw": 9.975}, {"load_kw": 9.025}])
def test_a_row_on_the_edge_of_its_band_is_held(edge):
    assert ending(judge((26, CLEAN | edge))) == ("pass", "fast_pass", 25)


@pytest.mark.parametrize("off", [{"speed_kmh": 26.51}, {"speed_kmh": 23.49}, {"load_kw": 9.976}, {"load_kw": 9.024}])
def test_a_row_past_the_edge_never_starts_the_timer(off):
    assert ending(judge((400, CLEAN | off))) == ("void", "timeout", 301)


def test_a_light_load_is_held_within_two_tenths_of_a_kilowatt():
    result = judge((26, CLEAN | {"load_kw": 3.6}), vehicle={"kerb_mass_kg": 400})
    assert (result["plan"]["ASM5025"]["load_kw"], result["verdict"]) == (3.4, "pass")


@pytest.mark.parametrize(("speed_kmh", "verdict"), [(25.59, "pass"), (25.6, "incomplete")])
def test_a_drift_of_exactly_half_a_kilometre_spoils_a_window(speed_kmh, verdict):
    assert judge((20, CLEAN | {"speed_kmh": 25.1}), (6, CLEAN | {"speed_kmh": speed_kmh}))["verdict"] == verdict


def test_the_second_mode_has_300_seconds_of_its_own():
    result = judge((91, {}), (400, {"speed_kmh": 30}))
    assert ending(result) == ("void", "timeout", 392)
    assert list(result["modes"]) == ["ASM5025"]


def test_diluted_gas_counts_only_from_the_first_held_row():
    air = {"co_pct": 0, "co2_pct": 0.1}
    assert judge((5, air | {"speed_kmh": 0}), (26, CLEAN))["verdict"] == "pass"
    assert ending(judge((1, air))) == ("void", "diluted", 0)
    assert ending(judge((91, {}), (1, air | {"speed_kmh": 30}))) == ("void", "diluted", 91)


def test_gas_at_exactly_six_per_cent_is_not_diluted():
    assert judge((3, {"co_pct": 0.1, "co2_pct": 5.9}))["verdict"] == "incomplete"
    assert judge((3, {"co_pct": 0.1, "co2_pct": 5.9}), parameters={"min_co_plus_co2_pct": 7})["reason"] == "diluted"


def test_an_engine_that_has_not_yet_run_has_not_stalled():
    assert judge((4, {"rpm": 0, "speed_kmh": 0}), (26, CLEAN))["verdict"] == "pass"


def test_a_tachometer_that_reads_zero_throughout_gives_no_verdict():
    assert ending(judge((26, CLEAN | {"rpm": 0}))) == ("void", "data_gap", 25)


def test_a_lost_tachometer_is_a_gap_and_oxygen_is_not_needed():
    assert ending(judge((3, {}), (1, {"rpm": None}))) == ("void", "data_gap", 3)
    assert judge((26, CLEAN))["modes"]["ASM5025"]["result"]["lambda"] is None


def test_a_gross_emitter_fails_even_in_an_invalid_window():
    result = judge((20, {"hc_ppm": 700}), (6, {"hc_ppm": 700, "speed_kmh": 26}))
    assert ending(result) == ("fail", "gross_emitter", 25)
    assert not result["modes"]["ASM5025"]["window"]["valid"]


def test_exactly_five_times_the_limit_is_not_gross():
    capped = {"co_pct": 6.0, "co2_pct": 0, "no_ppm": 10}  # the dilution factor is exactly 3
    class_1 = {"registered": "1998-01-01", "kerb_mass_kg": 1100}  # HC 200, so 1000 / 3 is the edge
    held = capped | {"load_kw": 8.1, "hc_ppm": 1000 / 3}
    assert judge((26, held), vehicle=class_1)["modes"]["ASM5025"]["gross"] == ["co_pct"]


def test_a_fault_of_the_equipment_voids_even_a_failing_test():
    result = judge((30, OVER), (1, {"low_flow": True}))
    assert (result["verdict"], result["modes"], result["driven"]["ASM5025"]["windows_over"]) == ("void", {}, 5)


def test_each_mode_may_have_one_inertia_restart():
    once = [(2, {}), (3, {"inertia_error": True})]
    result = judge(*once, (91, {}), *[(n, changes | AT_40) for n, changes in once], (91, AT_40))
    assert result["verdict"] == "pass"


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"brake": True}, "brake"),
        ({"speed_kmh": 28}, "too_fast"),
        ({"speed_kmh": 20}, "too_slow"),
        ({"load_kw": 7}, "load"),
    ],
)
def test_a_restart_names_its_cause(changes, cause):
    assert judge((3, {}), (1, changes))["driven"]["ASM5025"]["restarts"] == [{"t_s": 3, "cause": cause}]


def test_a_trace_that_starts_in_the_mode_has_its_first_row_at_one():
    assert ending(judge((25, CLEAN), starts_in_mode=True)) == ("pass", "fast_pass", 24)


def test_other_rollers_correct_the_load_for_tyre_loss():
    curves = {"reference": {"a": 0.20, "b": 0.004, "c": 0}, "lane": {"a": 0.12, "b": 0.002, "c": 0.0001}}
    plan = judge(lane={"roller_mm": 420, "tyre_loss": curves})["plan"]
    # 9.459 + 1.582 - 0.963 and 7.568 + 2.716 - 1.717
    assert [mode["load_kw"] for mode in plan.values()] == [10.1, 8.6]


@pytest.mark.parametrize(
    ("vehicle", "reason"),
    [
        ({"gross_mass_kg": 3501}, "use_two_speed_idle"),
        ({"category": "N2"}, "use_two_speed_idle"),
        ({"fuel": "diesel"}, "not_spark_ignition"),
        ({"gross_mass_kg": 3500}, "trace_ended"),
    ],
)
def test_the_scope_of_the_standard(vehicle, reason):
    assert judge(vehicle=vehicle)["reason"] == reason


def test_an_interruption_voids_but_never_overrides_a_verdict():
    assert judge((10, OVER), interruption={"reason": "stopped"})["verdict"] == "void"
    assert judge((91, OVER), interruption={"reason": "stopped"})["verdict"] == "fail"


@pytest.mark.parametrize(
    ("first", "second", "verdict"),
    [("pass", "pass", "pass"), ("pass", "fail", "fail"), ("fail", "void", "fail"), ("pass", "void", "void")],
)
def test_a_bi_fuel_vehicle_must_pass_on_both(first, second, verdict):
    runs = {"pass": judge((26, CLEAN)), "fail": judge((91, OVER)), "void": judge((1, {"low_flow": True}))}
    assert combine([runs[first], runs[second]])["verdict"] == verdict


@pytest.mark.parametrize(("probe_ppm", "failure"), [(13.4, None), (13.6, "hc_residue"), (2.6, None)])
def test_hc_residue_is_compared_as_whole_ppm(probe_ppm, failure):
    air = {"hc_ppm": 3.0, "co_pct": 0, "co2_pct": 0.04, "no_ppm": 1}
    assert AirCheck(air, air | {"hc_ppm": probe_ppm}).failure(PREPARATION) == failure


stretches = st.tuples(
    st.integers(1, 100),
    st.sampled_from([{}, AT_40, CLEAN, OVER, AT_40 | OVER, {"brake": True}, {"speed_kmh": 25.7}, {"speed_kmh": 12}]),
)


@given(st.lists(stretches, max_size=12))
def test_any_drive_ends_and_no_printed_value_contradicts_its_mark(drive):
    result = judge(*drive, (610, {"speed_kmh": 0}))

    assert result["verdict"] in ("pass", "fail", "void")
    for mode in result["modes"].values():
        is_over = any(mode["result"][gas] > limit for gas, limit in mode["limits"].items())
        assert is_over == (mode["verdict"] == "fail")
