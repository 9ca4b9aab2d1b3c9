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

EXCLUSIONS = {
    "fuel": _("DB44/592 covers only spark-ignition vehicles. This lane cannot test a diesel or an electric vehicle."),
    "full_time_4wd": _("A full-time four-wheel drive cannot go on the rollers. It takes the two-speed idle test."),
    "heavy": _("DB44/592 covers only light vehicles, up to 3,500 kg. This one takes the two-speed idle test."),
}
CONDITION = {
    "mechanical": _("No mechanical fault that affects safety or the test"),
    "no_gas_leak": _("No leak in the intake or the exhaust"),
    "no_fluid_leak": _("No fluid leak from engine, gearbox or cooling"),
    "tyres": _("Tyre wear and drive tyre pressure as specified"),
    "obd_codes": _("No emission-related OBD fault code"),
}
CONDITION_FAULTS = {
    "mechanical": _("It has a mechanical fault that affects safety or the test."),
    "no_gas_leak": _("Its intake or exhaust leaks."),
    "no_fluid_leak": _("Its engine, gearbox or cooling system leaks fluid."),
    "tyres": _("Its tyre wear or drive tyre pressure is not as specified."),
    "obd_codes": _("Its OBD system holds an emission-related fault code."),
}
CHECKLIST = {
    "sensors_fitted": _("Tachometer and any temperature probes are fitted"),
    "accessories_off": _("Air conditioning, heater, traction control and stop-start are off"),
    "gear_agreed": _("Gear: D, or second (third if second cannot reach 45 km/h)"),
    "wheels_set": _("Drive wheels sit straight on the rollers, with dry tyres"),
    "restrained": _("Vehicle is restrained; parking brake on if front-wheel drive"),
}
WARM_UP_CAUSES = {"waited": _("Waited over 20 min"), "engine_off": _("Engine off over 5 min")}
WARM_UP_METHODS = {"loaded": _("ASM5025 on the rollers for 60 s"), "unloaded": _("2,500 r/min in neutral for 4 min")}
GAS_CHECK_FAILURES = {
    "zero": _("The analyser could not zero. Check its zero air and filters."),
    "analyser": _("The analyser dropped out or stopped sampling. Check its cable, and leave its keypad alone."),
    "ambient_air": _("The ambient air is not clean. Ventilate the hall and stop nearby engines."),
    "hc_residue": _("HC residue in the sample line is over 10 ppm. Clean the probe and hose, or change the filter."),
    "low_flow": _("Sample flow is low. Check the probe, hose and filter"),
}
RESTART_CAUSES = {
    "brake": _("the vehicle braked"),
    "too_fast": _("the speed was too high"),
    "too_slow": _("the speed was too low"),
    "load": _("the dynamometer's load was off its setting"),
    "inertia": _("the dynamometer's inertia was out of tolerance"),
}
INSTRUMENTS = {
    "analyser": _("Exhaust analyser"),
    "dynamometer": _("Chassis dynamometer"),
    "tachometer": _("Tachometer"),
    "weather": _("Weather station"),
}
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
    "not_sampling": _("%(instrument)s: it stopped sampling."),
}


def fault_text(instrument: object, fault: object) -> str:
    name = term(INSTRUMENTS, instrument)
    return (
        gettext(FAULTS[fault]) % {"instrument": name}
        if isinstance(fault, str) and fault in FAULTS
        else f"{name}: {fault}"
    )
