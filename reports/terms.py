"""The words for the codes that records hold. They are translated where they are shown."""

from collections.abc import Mapping

from lanes.words import gettext, gettext_noop

_ = gettext_noop


def term(table: Mapping[str, str], code: object) -> str:
    """A code from a later release, or from another maker's folder, is shown as it is."""
    return gettext(table[code]) if isinstance(code, str) and code in table else str(code)


VERDICTS = {
    "pass": _("Pass"),
    "fail": _("Fail"),
    "void": _("Void"),
    "incomplete": _("Incomplete"),
    "not_applicable": _("Not applicable"),
}
FUELS = {
    "petrol": _("Petrol"),
    "lpg": _("LPG"),
    "cng": _("Natural gas"),
    "petrol_lpg": _("Petrol and LPG"),
    "petrol_cng": _("Petrol and natural gas"),
    "hybrid": _("Petrol hybrid"),
    "diesel": _("Diesel"),
    "electric": _("Electric"),
}
CATEGORIES = {
    "M1": _("M1 passenger, up to 9 seats"),
    "M2": _("M2 passenger, over 9 seats"),
    "N1": _("N1 goods"),
    "M3": _("M3 heavy passenger"),
    "N2": _("N2 medium goods"),
    "N3": _("N3 heavy goods"),
}
DRIVES = {
    "front": _("Front-wheel"),
    "rear": _("Rear-wheel"),
    "part_time_4wd": _("Part-time 4WD"),
    "full_time_4wd": _("Full-time 4WD"),
}
PLATE_COLOURS = {
    "blue": _("Blue"),
    "green": _("Green"),
    "yellow": _("Yellow"),
    "white": _("White"),
    "black": _("Black"),
}
GEARBOXES = {"manual": _("Manual"), "automatic": _("Automatic"), "cvt": _("CVT")}
FUEL_SUPPLIES = {
    "closed_loop": _("Closed-loop injection"),
    "open_loop": _("Open-loop injection"),
    "carburettor": _("Carburettor"),
}
CATALYSTS = {"three_way": _("Three-way"), "oxidation": _("Oxidation"), "none": _("Not fitted")}
TEST_KINDS = {"periodic": _("Periodic"), "retest": _("Retest"), "transfer": _("Transfer"), "spot": _("Spot check")}
STOP_START = {"none": _("Not fitted"), "off": _("Switched off"), "on": _("Still on")}
YES_NO = {"yes": _("Yes"), "no": _("No")}
POLLUTANTS = {"co_pct": "CO", "hc_ppm": "HC", "no_ppm": "NO"}
FITTED = _("Fitted")
KINDS = {"motorcycle": _("Motorcycle"), "moped": _("Moped")}
EXHAUST_TYPES = {"single": _("One pipe"), "joined": _("Joined pipes"), "separate": _("Separate pipes")}
EMISSION_STANDARDS = {
    "before": _("Before China I"),
    "china_1": _("China I"),
    "china_2": _("China II"),
    "china_3": _("China III"),
    "china_4": _("China IV"),
}
METHODS = {"asm": _("ASM"), "idle": _("Two-speed idle"), "motorcycle": _("Motorcycle loaded test")}
SIMULATED_VEHICLES = {"clean": _("Clean"), "marginal": _("Marginal"), "dirty": _("Dirty")}
MODES = {"preconditioning": _("Preconditioning"), "high_idle": _("High idle"), "idle": _("Idle")}
OUTCOMES = {"passed": _("Pass"), "failed": _("Fail"), "undecided": _("Undecided"), "interrupted": _("Interrupted")}
PROVISIONAL = _("The rule set %(rules)s is provisional: it was not written from the standard's own text.")
_LIMIT_CLASSES = {
    "a": _("Limit a"),
    "b": _("Limit b"),
    "all": _("All vehicles"),
    "light_early": _("Light, built before 1995-07-01"),
    "light_1995": _("Light, built from 1995-07-01"),
    "first_class_2000": _("Light first class, built from 2000-07-01"),
    "second_class_2001": _("Light second class, built from 2001-10-01"),
    "heavy_early": _("Heavy, built before 1995-07-01"),
    "heavy_1995": _("Heavy, built from 1995-07-01"),
    "heavy_2004": _("Heavy, built from 2004-09-01"),
}

FACTS = {
    "plate": _("Plate"),
    "plate_colour": _("Plate colour"),
    "vin": _("VIN"),
    "registered": _("Registration date"),
    "built": _("Build date"),
    "maker": _("Vehicle maker"),
    "model": _("Vehicle model"),
    "maker_and_model": _("Make and model"),
    "model_year": _("Model year"),
    "chassis_model": _("Chassis model"),
    "kind": _("Vehicle type"),
    "category": _("Vehicle category"),
    "fuel": _("Fuel"),
    "fuel_grade": _("Fuel grade"),
    "fuel_supply": _("Fuel supply"),
    "drive": _("Drive"),
    "seats": _("Seats"),
    "kerb_mass_kg": _("Kerb mass (kg)"),
    "reference_mass_kg": _("Reference mass (kg)"),
    "gross_mass_kg": _("Gross mass (kg)"),
    "axle_mass_kg": _("Axle mass (kg)"),
    "tyre_pressure_kpa": _("Drive tyre pressure (kPa)"),
    "engine": _("Engine number / displacement / strokes"),
    "engine_number": _("Engine number"),
    "engine_model": _("Engine model"),
    "engine_maker": _("Engine maker"),
    "cylinders": _("Cylinders"),
    "strokes": _("Strokes"),
    "displacement_l": _("Displacement (L)"),
    "displacement_ml": _("Displacement (ml)"),
    "rated_kw": _("Rated power (kW)"),
    "rated_rpm": _("Rated speed (r/min)"),
    "neutral_limit_rpm": _("Rev limit in neutral, if any (r/min)"),
    "lambda_lowest": _("Maker's lowest λ, if given"),
    "lambda_highest": _("Maker's highest λ, if given"),
    "gears": _("Gears"),
    "gearbox": _("Gearbox"),
    "exhausts": _("Exhaust pipes"),
    "exhaust_type": _("Exhaust type"),
    "catalyst": _("Catalytic converter"),
    "secondary_air": _("Secondary air"),
    "canister": _("Carbon canister"),
    "emission_standard": _("Emission standard"),
    "has_obd": _("China III or later, with OBD"),
    "owner_name": _("Owner"),
    "owner_contact": _("Owner's contact"),
    "owner_address": _("Owner's address"),
    "odometer_km": _("Odometer (km)"),
    "test_kind": _("Kind of test"),
    "stop_start": _("Engine stop-start"),
    "method": _("Test method"),
    "idle_reason": _("Why it cannot take ASM"),
}
FACTS_ON_FORM_CA = FACTS | {
    "plate": _("Plate number"),
    "vin": _("Frame number / VIN"),
    "registered": _("Date registered"),
    "odometer_km": _("Odometer reading (km)"),
}
FACT_TERMS = {
    "plate_colour": PLATE_COLOURS,
    "kind": KINDS,
    "category": CATEGORIES,
    "fuel": FUELS,
    "fuel_supply": FUEL_SUPPLIES,
    "drive": DRIVES,
    "gearbox": GEARBOXES,
    "exhaust_type": EXHAUST_TYPES,
    "catalyst": CATALYSTS,
    "emission_standard": EMISSION_STANDARDS,
    "test_kind": TEST_KINDS,
}

LAMP = {"off": _("Not lit"), "on": _("Lit")}
OBD_VERDICTS = {
    "pass": _("Pass"),
    "fail": _("Fail"),
    "void": _("Not fit to test"),
    "not_applicable": _("Recorded only"),
}
MONITORS = {
    "misfire": _("Misfire"),
    "fuel_system": _("Fuel system"),
    "components": _("Components"),
    "catalyst": _("Catalyst"),
    "heated_catalyst": _("Heated catalyst"),
    "evaporative_system": _("Evaporative system"),
    "secondary_air": _("Secondary air"),
    "gpf_or_refrigerant": _("Petrol particulate filter or refrigerant"),
    "oxygen_sensor": _("Oxygen sensor"),
    "oxygen_sensor_heater": _("Oxygen sensor heater"),
    "egr": "EGR / VVT",
    "nmhc_catalyst": _("NMHC catalyst"),
    "nox_aftertreatment": _("NOx aftertreatment"),
    "boost_pressure": _("Boost pressure"),
    "exhaust_gas_sensor": _("Exhaust gas sensor"),
    "particulate_filter": _("Particulate filter"),
}
PICKUPS = {"contact": _("Contact"), "non_contact": _("Non-contact"), "skipped": _("Skip the tachometer")}
IGNITIONS = {"four_stroke": _("Four-stroke"), "two_stroke": _("Two-stroke"), "dis": "D.I.S."}

EXCLUSIONS = {
    "fuel": _("These tests cover only spark-ignition vehicles. This lane cannot test a diesel or an electric vehicle."),
    "full_time_4wd": _("A full-time four-wheel drive cannot go on the rollers. It takes the two-speed idle test."),
    "heavy": _("ASM covers only light vehicles, up to 3,500 kg. This one takes the two-speed idle test."),
}
CONDITION = {
    "mechanical": _("No mechanical fault that affects safety or the test"),
    "no_gas_leak": _("No leak in the intake or the exhaust"),
    "no_fluid_leak": _("No fluid leak from engine, gearbox or cooling"),
    "tyres": _("Tyre wear and drive tyre pressure as specified"),
    "matches_record": _("The vehicle matches its check-in"),
    "controls_complete": _("Emission controls are all fitted and undamaged"),
    "no_exhaust_leak": _("No leak in the exhaust"),
    "tyre_pressure": _("Tyre pressure is normal"),
}
CONDITION_FAULTS = {
    "mechanical": _("It has a mechanical fault that affects safety or the test."),
    "no_gas_leak": _("Its intake or exhaust leaks."),
    "no_fluid_leak": _("Its engine, gearbox or cooling system leaks fluid."),
    "tyres": _("Its tyre wear or drive tyre pressure is not as specified."),
    "matches_record": _("It does not match its check-in."),
    "controls_complete": _("An emission control is missing or damaged."),
    "no_exhaust_leak": _("Its exhaust leaks."),
    "tyre_pressure": _("Its tyre pressure is not normal."),
}
CHECKLIST = {
    "sensors_fitted": _("Tachometer and any temperature probes are fitted"),
    "accessories_off": _("Air conditioning, heater, traction control and stop-start are off"),
    "gear_agreed": _("Gear: D, or second (third if second cannot reach 45 km/h)"),
    "wheels_set": _("Drive wheels sit straight on the rollers, with dry tyres"),
    "restrained": _("Vehicle is restrained; parking brake on if front-wheel drive"),
    "in_neutral": _("Gearbox in neutral or P, parking brake on"),
    "area_clear": _("Nothing around the dynamometer is in the way"),
    "wheel_clamped": _("Front wheel is clamped, and the vehicle is strapped"),
    "tyre_dry": _("Drive tyre is dry and clean"),
    "functions_off": _("Stop-start, traction control and the like are off"),
    "engine_warm": _("Engine is at its working temperature"),
}
WARM_UP_CAUSES = {"waited": _("Waited over 20 min"), "engine_off": _("Engine off over 5 min")}
WARM_UP_METHODS = {"loaded": _("ASM5025 on the rollers for 60 s"), "unloaded": _("2,500 r/min in neutral for 4 min")}
GAS_CHECK_FAILURES = {
    "zero": _("The analyser could not zero. Check its zero air and filters."),
    "analyser": _("The analyser dropped out or stopped sampling. Check its cable, and leave its keypad alone."),
    "ambient_air": _("The ambient air is not clean. Ventilate the hall and stop nearby engines."),
    "hc_residue": _("HC residue in the sample line is too high. Clean the probe and hose, or change the filter."),
    "negative_residue": _(
        "HC residue is negative: the air at the probe is cleaner than the analyser's. Check its air inlet."
    ),
    "background_air": _("The air at the probe is not clean. Ventilate the hall and stop nearby engines."),
    "purge": _("The sample line could not be purged for 30 s. Check the analyser and its compressed air."),
    "low_flow": _("Sample flow is low. Check the probe, hose and filter"),
}
RESTART_CAUSES = {
    "brake": _("the vehicle braked"),
    "too_fast": _("the speed was too high"),
    "too_slow": _("the speed was too low"),
    "load": _("the dynamometer's load was off its setting"),
    "inertia": _("the dynamometer's inertia was out of tolerance"),
    "rpm_low": _("the engine speed was too low"),
    "rpm_high": _("the engine speed was too high"),
    "engine_stalled": _("the engine stalled"),
    "diluted": _("the sample was diluted"),
    "too_long": _("it ran for more than 145 s"),
    "not_settled": _("the speed, load or gear was not right in time"),
    "undecided": _("too few seconds were steady"),
}
INSTRUMENTS = {
    "analyser": _("Exhaust analyser"),
    "dynamometer": _("Chassis dynamometer"),
    "tachometer": _("Tachometer"),
    "weather": _("Weather station"),
    "obd": _("OBD adapter"),
    "beam": _("Remote-sensing analyser"),
    "enclosure": _("Enclosure"),
    "fid": _("FID analyser"),
    "speed_meter": _("Speed meter"),
    "weather_sensors": _("Weather and slope instruments"),
}
OTHER, REPAIR, UPKEEP = _("Other"), _("Repair"), _("Routine upkeep")
MAINTAINED = INSTRUMENTS | {"other": OTHER}
ANALYSER_CODES = {
    "warming_up": _("The analyser is warming up"),
    "low_flow": _("Sample flow is low. Check the probe, hose and filter"),
    "zero_failed": _("Its last zero failed"),
    "leak_failed": _("Its last leak check failed"),
    "hc_residue": _("HC residue is too high"),
    **dict.fromkeys(
        ("air_temperature", "humidity", "bench_pressure", "barometer", "oil_temperature"),
        _("The calibration of this sensor failed"),
    ),
    **dict.fromkeys(("o2_cell", "no_cell"), _("This cell is worn, and should be replaced")),
    **{f"span_{gas}": _("The span of this gas failed") for gas in ("co2", "co", "hc", "no", "o2")},
}
CHARTS = {
    "hc_ppm": _("Low gas: HC"),
    "co_pct": _("Low gas: CO"),
    "co2_pct": _("Low gas: CO₂"),
    "no_ppm": _("Low gas: NO"),
    "coast_40": _("Coast-down at 40 km/h"),
    "coast_25": _("Coast-down at 25 km/h"),
}
PASS_VERDICTS = {"within": _("Within"), "over": _("Over limit"), "invalid": _("Invalid")}
WHY_INVALID = {
    "not_spark_ignition": _("Diesel or electric"),
    "downhill": _("Downhill"),
    "calibration": _("No calibration or check in date"),
    "weather": _("Weather unfit or unknown"),
    "headway": _("Too close to another vehicle"),
    "no_plume": _("No plume measured"),
    "vsp": _("VSP out of range"),
    "co_plus_co2": _("CO + CO₂ too high"),
}
WEATHERS = {"clear": _("Dry and clear"), "rain": _("Rain"), "fog": _("Fog"), "snow": _("Snow"), "dust": _("Dust")}
SET_UPS = {"horizontal": _("Fixed, horizontal"), "vertical": _("Fixed, on a gantry"), "mobile": _("Mobile")}
HC_GASES = {"propane": _("Propane (table D.1)"), "butadiene": _("Butadiene (table D.2)")}
SCOPE_CATEGORIES = {"M": _("M, passenger"), "N": _("N, goods"), "G": _("G, off-road")}
CASE_STATES = {
    "open": _("To be reviewed"),
    "confirmed": _("Confirmed"),
    "dismissed": _("Dismissed"),
    "withdrawn": _("Withdrawn"),
}
CASE_STEPS = CASE_STATES | {
    "opened": _("Opened"),
    "amended": _("Its passes changed"),
    "withdrawn": _("Withdrawn: later records show that its passes do not fail the vehicle"),
}
DISMISSALS = {
    "out_of_scope": _("Not a spark-ignition M, N or G"),
    "not_shown": _("The pictures do not show it"),
    "other": OTHER,
}
CALIBRATION_OUTCOMES = {"passed": _("It passed"), "failed": _("It failed"), "vehicle": _("A vehicle went by")}
FILE_KINDS = {"passes": _("Passes"), "weather": _("Weather log"), "calibrations": _("Calibration log")}
IMPORT_STATES = {
    "uploading": _("Not fully uploaded"),
    "preview": _("Waiting for you"),
    "queued": _("Waiting its turn"),
    "running": _("Being taken in"),
    "done": _("Taken in"),
    "failed": _("Not taken in"),
}
WAYS_IN = {"api": "API", "upload": _("Upload"), "folder": _("Watched folder"), "command": _("Command line")}
FAULTS = {
    "not_set_up": _("%(instrument)s: no port is set."),
    "unplugged": _("%(instrument)s: the cable is unplugged, or its port is wrong."),
    "no_permission": _("%(instrument)s: no permission to open its port."),
    "port_busy": _("%(instrument)s: another program holds its port."),
    "silent": _("%(instrument)s: no answer."),
    "garbled": _("%(instrument)s: its data is garbled."),
    "refused": _("%(instrument)s: it did not obey a command."),
    "no_signal": _("%(instrument)s: the engine signal is lost."),
    "below_zero": _("%(instrument)s: it reads far below zero."),
    "alarm": _("%(instrument)s: it reports a fault of its own. Look at its display."),
    "doubtful": _("%(instrument)s: it marks its reading as doubtful."),
    "bad_sensor": _("%(instrument)s: a sensor reads what cannot be. Check it, and the register map."),
    "not_sampling": _("%(instrument)s: it stopped sampling."),
}


def limit_class_text(name: str) -> str:
    """Of a result's class, or of a row in a table of limits."""
    kind, _space, rest = name.partition(" ")
    if kind in KINDS:
        return f"{term(KINDS, kind)}, {limit_class_text(rest)}"
    if name in _LIMIT_CLASSES:
        return term(_LIMIT_CLASSES, name)
    numeral, comma, mass = name.partition(",")
    return gettext("Class %(class)s") % {"class": numeral} + (f"{comma}{mass} kg" if mass else "")


def fault_text(instrument: object, fault: object) -> str:
    name = term(INSTRUMENTS, instrument)
    return (
        gettext(FAULTS[fault]) % {"instrument": name}
        if isinstance(fault, str) and fault in FAULTS
        else f"{name}: {fault}"
    )
