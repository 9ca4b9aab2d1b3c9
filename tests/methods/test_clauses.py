"""Figures of the standards that no other test holds to their edge. Each is typed here from the standard."""

from datetime import datetime

import pytest

from lanes.evidence.check import judge_stored_part
from lanes.methods.checks.catalogue import PARTS
from lanes.methods.checks.declaration import Tick
from lanes.methods.checks.remote import is_fit_for
from lanes.methods.roadside.fitness import CERTIFICATES, YEARLY_CHECKS, Certificate, Fitness, Run
from lanes.methods.roadside.rules import DB11_318_2022
from tests.evaporative import diurnal, judged
from tests.traces import judge

CARS, MOTORCYCLES, EVAPORATIVE = "DB44/592-2009", "DB11/182-2008", "HJ/T 26.3-1999"
HOUR = 3600


def judge_part(rules, name, **setup):
    setup = {"method": "check", "rules": rules, "check": name} | setup
    return judge_stored_part({"setup": setup, "columns": [], "rows": []})


@pytest.mark.parametrize(
    ("registered", "reference_masses_kg", "limits"),
    [
        ("2000-06-30", (1250,), (2.00, 200, 4000, 2.50, 200, 3500)),
        ("2000-06-30", (1251, 1700), (1.50, 160, 2800, 2.00, 160, 2600)),
        ("2000-06-30", (1701,), (1.20, 130, 2100, 1.60, 130, 2000)),
        ("2008-06-30", (1250,), (0.95, 150, 1650, 0.90, 120, 1400)),
        ("2008-06-30", (1251, 1700), (0.80, 115, 1250, 0.80, 110, 1150)),
        ("2008-06-30", (1701,), (0.75, 95, 950, 0.70, 100, 850)),
        ("2008-07-01", (1305,), (0.95, 150, 1650, 0.90, 120, 1400)),
        ("2008-07-01", (1306, 1760), (0.80, 115, 1250, 0.80, 110, 1150)),
        ("2008-07-01", (1761,), (0.75, 95, 950, 0.70, 100, 850)),
    ],
)
def test_every_limit_for_cars(registered, reference_masses_kg, limits):
    for mass_kg in reference_masses_kg:
        plan = judge(vehicle={"registered": registered, "kerb_mass_kg": mass_kg - 100})["plan"]
        assert tuple(limit for mode in plan.values() for limit in mode["limits"].values()) == limits


@pytest.mark.parametrize(
    ("kind", "registered", "limits"),
    [
        ("motorcycle", "2000-12-31", (11.0, 750, 340)),
        ("motorcycle", "2001-01-01", (9.5, 600, 1300)),
        ("moped", "2000-12-31", (14.0, 3000, 450)),
        ("moped", "2001-01-01", (7.5, 570, 1000)),
    ],
)
def test_every_limit_for_motorcycles(kind, registered, limits):
    vehicle = {"kind": kind, "registered": registered, "displacement_ml": 50, "gearbox": "manual"}
    plan = judge(vehicle=vehicle, method="motorcycle", rules=MOTORCYCLES)["plan"]
    assert [tuple(mode["limits"].values()) for mode in plan.values()] == [limits] * 2


@pytest.mark.parametrize(
    ("rules", "name", "item", "on_the_edge", "past_it"),
    [
        (CARS, "rig", "roller_mm", 200, 199),
        (CARS, "rig", "roller_mm", 530, 531),
        (CARS, "rig", "plate_inertia_kg", 880, 879),
        *((CARS, "rig", item, 1, 0) for item in ("absorbs", "restrains", "level")),
        (CARS, "sample_line", "probe_mm", 400, 399),
        (CARS, "sample_line", "extraction_kpa", -0.25, -0.26),
        *((CARS, "sample_line", item, 1, 0) for item in ("filters", "twin_probe")),
        *(
            (rules, "instruments", *bound)
            for rules in (CARS, MOTORCYCLES)
            for bound in (
                ("humidity_error_pct", 3, 3.1),
                ("temperature_error_c", -1.5, -1.6),
                ("pressure_error_pct", 3, 3.1),
                ("timer_error_pct", 0.1, 0.11),
            )
        ),
        (MOTORCYCLES, "instruments", "rpm_error_pct", 5, 5.1),
        (MOTORCYCLES, "rig", "axle_kg", 250, 249),
        (MOTORCYCLES, "rig", "plate_inertia_kg", 135, 136),
        (MOTORCYCLES, "rig", "roller_mm", 528, 527),
        (MOTORCYCLES, "rig", "fan_m2", 0.45, 0.46),
        (MOTORCYCLES, "rig", "slope_deg", 5, 5.1),
        *((MOTORCYCLES, "rig", item, 1, 0) for item in ("plate", "absorbs", "restrains", "fan")),
        (MOTORCYCLES, "sample_line", "probe_mm", 400, 399),
        (MOTORCYCLES, "sample_line", "hose_mm", 7350, 7349),
        (MOTORCYCLES, "sample_line", "branches_pct", 10, 10.1),
        (MOTORCYCLES, "sample_line", "filter_pct", 97, 96.9),
        *((MOTORCYCLES, "sample_line", item, 1, 0) for item in ("extension", "probe", "threaded", "filters")),
        (MOTORCYCLES, "hose", "coil_mm", 610, 611),
        *((MOTORCYCLES, "hose", item, 1, 0) for item in ("uncrushed", "unkinked")),
        (MOTORCYCLES, "dilution", "air_pct", 2, 2.1),
        *((MOTORCYCLES, "endurance", item, 1, 0) for item in ("resolution", "endures", "beam", "zero_air")),
        *((MOTORCYCLES, "gas_valves", item, 1, 0) for item in ("holds_pressure", "joints")),
        (MOTORCYCLES, "staged_leak", "found", 1, 0),
        (MOTORCYCLES, "leak", "leak_check_s", 300, 301),
        (MOTORCYCLES, "pef", "pef", 0.49, 0.489),
        (MOTORCYCLES, "pef", "pef", 0.54, 0.541),
        (MOTORCYCLES, "conditions", "soaked_h", 8, 7.9),
    ],
)
def test_entered_findings_are_held_to_their_bounds(rules, name, item, on_the_edge, past_it):
    def in_order(value):
        return 1 if isinstance(value, Tick) else next(n for n in (value.low, value.high, *value.possible) if n)

    others = {value.name: in_order(value) for value in PARTS[rules][name].values}
    failed = [judge_part(rules, name, values=others | {item: value})["failed"] for value in (on_the_edge, past_it)]
    assert failed == [[], [item]]


@pytest.mark.parametrize(
    ("rules", "name", "gas", "within", "past_it"),
    [
        (CARS, "interference", "hc_ppm", 1010, 1011),
        (CARS, "interference", "co_pct", 5.05, 5.06),
        (CARS, "interference", "co2_pct", 9.8, 9.79),
        (CARS, "interference", "no_ppm", 1025, 1026),
        (MOTORCYCLES, "interference", "hc_ppm", 1008, 1009),
        (MOTORCYCLES, "interference", "no_ppm", 1010, 1011),
        (MOTORCYCLES, "probe_dilution", "co_pct", 4.85, 4.84),
        (MOTORCYCLES, "voltage", "co_pct", 5.09, 5.1),
    ],
)
def test_a_disturbed_reading_may_move_only_so_far(rules, name, gas, within, past_it):
    plain = {"hc_ppm": 1000, "co_pct": 5, "co2_pct": 10, "no_ppm": 1000, "o2_pct": 1}

    def failed(value):
        points = [{"label": "plain", "reading": plain}, {"label": "disturbed", "reading": plain | {gas: value}}]
        return judge_part(rules, name, points=points)["failed"]

    assert (failed(within), failed(past_it)) == ([], [gas])


def test_the_enclosures_volume_is_its_box_less_its_fittings():
    sizes = {"length_m": 6, "width_m": 3, "height_m": 2.5, "fittings_m3": 1.5}
    found = {
        each["item"]: each["value"] for each in judge_part(EVAPORATIVE, "enclosure_volume", values=sizes)["findings"]
    }
    assert (found["enclosure_m3"], found["net_m3"]) == (43.5, 42.08)


@pytest.mark.parametrize(
    ("entered", "in_nitrogen_ppmc", "failed"),
    [
        ({}, 228, []),
        ({}, 227, ["response_factor"]),
        ({"response_s": 1.6}, 240, ["response_s"]),
        ({"is_tuned": 0, "bottles_stood": 0}, 240, ["bottles_stood", "is_tuned"]),
    ],
)
def test_the_fids_response(entered, in_nitrogen_ppmc, failed):
    values = {"is_tuned": 1, "bottles_stood": 1, "response_s": 1.5} | entered
    readings = {"in_air": 240, "in_nitrogen": in_nitrogen_ppmc}
    points = [{"label": label, "bottle_ppmc": 240, "reading_ppmc": ppmc} for label, ppmc in readings.items()]
    assert (
        judge_part(EVAPORATIVE, "fid_response", values=values, points=points, full_scale_ppmc=300)["failed"] == failed
    )


def missed(result):
    return {(each["reason"], each["clause"]) for each in result["findings"] if each["verdict"] == "fail"}


FIRST_BUILD_S = -80_000


def first_day(*, purge_s=1800, to_refill_s=HOUR, to_reheat_s=2 * HOUR, to_rollers_s=2 * HOUR, litres=20, **changes):
    """Every window is met at its edge. `changes` are to the rows of the first heat build."""

    def heat_build(number, began_s, **changes):
        return diurnal(phase=lambda _: f"heat_build_{number}", time=lambda minute: began_s + 60 * minute, **changes)

    tanks = {name: lambda minute: 289 + 14 * minute / 60 for name in changes if name == "fuel_2_k"}
    second_build_s = FIRST_BUILD_S + HOUR + to_reheat_s
    events = {
        "purge_started": FIRST_BUILD_S - HOUR - purge_s,
        "purge_ended": FIRST_BUILD_S - HOUR,
        "filled_2": FIRST_BUILD_S + HOUR + to_refill_s,
        "preconditioning_started": second_build_s + HOUR + to_rollers_s,
    }
    return {
        "first": [*heat_build(1, FIRST_BUILD_S, **changes), *heat_build(2, second_build_s, **tanks), *diurnal(**tanks)],
        "events": events,
        "fills": [{"event": "filled_1", "tank": 1, "tank_l": 50, "litres": litres, "fuel_c": 10}],
    }


@pytest.mark.parametrize(
    ("clause", "changes"),
    [
        (None, {}),
        ("7.1.3", {"purge_s": 1799}),
        ("7.1.5", {"litres": 21.1}),
        ("7.1.6", {"fuel_k": lambda m: 288.2 + 14 * m / 60, "fuel_2_k": lambda m: 289.8 + 14 * m / 60}),
        ("7.1.8", {"fuel_k": lambda m: 287.9 + 14 * m / 60}),
        ("7.1.8", {"fuel_k": lambda m: 289 + 13.4 * m / 60}),
        ("7.1.9", {"to_refill_s": HOUR + 1}),
        ("7.1.10", {"to_reheat_s": 2 * HOUR + 1}),
        ("7.1.11", {"to_rollers_s": 2 * HOUR + 1}),
    ],
)
def test_the_first_day_is_held_to_its_clauses(tmp_path, clause, changes):
    result = judged(tmp_path, **first_day(**changes))
    assert (result["verdict"], missed(result)) == (("void", {("preparation", clause)}) if clause else ("pass", set()))


ZEROS_AND_SPANS = {
    "7.2.3": {"phase": "diurnal", "when": "before"},
    "7.2.10": {"phase": "diurnal", "when": "end"},
    "7.4.2": {"phase": "hot_soak", "when": "before"},
    "7.4.7": {"phase": "hot_soak", "when": "end"},
}


@pytest.mark.parametrize("clause", ZEROS_AND_SPANS)
def test_a_missing_zero_and_span_voids(tmp_path, clause):
    done = {"zero_found_ppmc": 0, "zero_left_ppmc": 0, "full_scale_ppmc": 300}
    done |= dict.fromkeys(("span_gas_ppmc", "span_found_ppmc", "span_left_ppmc"), 240)
    result = judged(tmp_path, calibrations=[done | each for name, each in ZEROS_AND_SPANS.items() if name != clause])
    assert (result["verdict"], missed(result)) == ("void", {("fid_calibration", clause)})


def ride(*stretches):
    vehicle = {"kind": "motorcycle", "displacement_ml": 125, "gearbox": "manual"}
    result = judge(*stretches, vehicle=vehicle, method="motorcycle", rules=MOTORCYCLES, starts_in_mode=True)
    return [
        (attempt["mode"], attempt["cause"] or attempt["outcome"], attempt["last_s"]) for attempt in result["attempts"]
    ]


AT_25, AT_40 = {"load_kw": 0.85, "rpm": 4000}, {"speed_kmh": 40, "load_kw": 0.69, "rpm": 4000}


def test_a_stall_costs_a_motorcycle_its_attempt():
    assert ride((5, AT_25), (1, AT_25 | {"rpm": 0})) == [("BM25", "engine_stalled", 5)]


@pytest.mark.parametrize(("unsettled_s", "ending"), [(11, ("passed", 130)), (12, ("not_settled", 105))])
def test_the_second_mode_must_settle_within_fifteen_seconds(unsettled_s, ending):
    attempts = ride((90, AT_25 | {"hc_ppm": 900}), (unsettled_s, AT_40 | {"rpm": 5001}), (40, AT_40))
    assert attempts == [("BM25", "failed", 89), ("BM40", *ending)]


@pytest.mark.parametrize(("co_pct", "is_fit"), [(1.019, True), (1.02, False)])
def test_the_static_check_wants_a_bottle_under_two_per_cent_from_the_table(co_pct, is_fit):
    bottle = {"co_pct": co_pct, "hc_ppm": 1500, "co2_pct": 14.2, "no_ppm": 1000}
    assert (is_fit_for("static", "propane_2", bottle), is_fit_for("dynamic", "propane_2", bottle)) == (is_fit, True)


def test_a_failed_yearly_check_locks_a_roadside_device_until_it_passes():
    def on(day):
        return datetime.fromisoformat(f"2026-03-0{day}")

    runs = [
        *(Run(check, on(1), True) for check in YEARLY_CHECKS),
        Run("static", on(3), False),
        Run("static", on(5), True),
    ]
    certificates = [Certificate(name, on(1).date(), on(9).date()) for name in CERTIFICATES]
    fitness = Fitness(runs, certificates, DB11_318_2022)
    assert [fitness.is_locked(on(day)) for day in (2, 4, 6)] == [False, True, False]
