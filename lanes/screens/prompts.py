"""The words for each code in a frame. A page is given them all, so a frame needs no language."""

from typing import Any

from django.utils.translation import gettext, gettext_noop

from lanes.methods.evaporative.cycle import CYCLES
from reports import terms
from reports.check_sheet import FLOWING
from reports.explain import VOID_REASONS
from reports.explain.evaporative import PLACES

_ = gettext_noop

# Code: the one instruction, and a line under it.
PROMPTS = {
    "idle": (_("Please wait"), _("The inspector will call you")),
    "wait": (_("Please wait"), _("Stay in your seat")),
    "wait_for_inspector": (_("Please wait"), _("The inspector is looking over the vehicle")),
    "equipment_check": (_("Stay off the lane"), _("The equipment is being checked")),
    "drive_on": (_("Drive on slowly"), _("Stop with the drive wheels on the lift")),
    "ride_on": (_("Wheel it on slowly"), _("Rear wheel on the roller, front wheel in the clamp")),
    "obd": (_("Idle in neutral"), _("The inspector is checking the OBD")),
    "obd_reading": (_("Idle in neutral"), _("Reading the OBD. Leave the engine running")),
    "tachometer": (_("Start the engine"), _("Let it idle while the tachometer is fitted")),
    "warm_oil": (_("Warm the engine"), _("The oil must reach 80 °C")),
    "lift_held": (_("Keep still"), _("The inspector is holding the lift")),
    "lift_lowering": (_("Keep still"), _("The lift is going down")),
    "lift_rising": (_("Keep still"), _("The lift is going up")),
    "get_ready": (_("Idle in neutral"), _("Switch off air conditioning, traction control and stop-start")),
    "await_analyser": (_("Idle in neutral"), _("Waiting for the analyser")),
    "analyser_warming_up": (_("Idle in neutral"), _("The analyser is warming up")),
    "purging": (_("Idle in neutral"), _("Purging the sample line")),
    "zeroing": (_("Idle in neutral"), _("Zeroing the analyser")),
    "ambient_air": (_("Idle in neutral"), _("Measuring the ambient air")),
    "hc_residue": (_("Idle in neutral"), _("Checking the HC residue")),
    "probe_out": (_("Take the probe out"), _("The HC residue check needs the probe in clean air")),
    "await_start": (_("Get ready"), _("The inspector is fitting the probe")),
    "await_exhaust": (_("Get ready"), _("Waiting for exhaust gas at the analyser")),
    "low_flow": (_("Please wait"), _("Sample flow is low. Check the probe, hose and filter")),
    "start_engine": (_("Start the engine"), _("If it is running, check the tachometer's clamp")),
    "raise_kmh": (_("Speed up"), ""),
    "lower_kmh": (_("Ease off, do not brake"), ""),
    "hold_kmh": (_("Hold this speed"), ""),
    "hold_steadier": (_("Hold it steadier"), ""),
    "shift_down": (_("Change down a gear"), ""),
    "shift_up": (_("Change up a gear"), ""),
    "idle_before_retry": (_("Stand still and idle"), _("The next attempt begins in a moment")),
    "release_throttle": (_("Foot off the throttle"), ""),
    "keep_idling": (_("Let it idle"), ""),
    "raise_rpm": (_("Rev higher, in neutral"), ""),
    "lower_rpm": (_("Rev lower"), ""),
    "hold_rpm": (_("Hold these revs"), ""),
    "stop": (_("Slow to a stop"), _("Stay on the rollers")),
    "switch_fuel": (_("Switch to %(fuel)s"), _("The test is run again on the other fuel")),
    "drive_off": (_("Drive off slowly"), _("Once the probe and the chocks are clear")),
    "remove_probe": (_("Switch the engine off"), _("The inspector is taking the probe out")),
    "ride_off": (_("Wheel it off slowly"), _("Once the clamp and the straps are clear")),
    "cycle_ready": (_("Get ready"), _("Start the engine when the trace begins")),
    "cycle_idle": (_("Stand still and idle"), ""),
    "cycle_faster": (_("Follow the trace up"), ""),
    "cycle_slower": (_("Follow the trace down"), ""),
    "too_slow": (_("Too slow"), ""),
    "too_fast": (_("Too fast"), ""),
    "to_soak": (_("Drive off slowly"), _("Park in the soak area within 5 min")),
    "to_enclosure": (_("Drive gently to the enclosure"), _("Switch off before any part is inside")),
    "leave": (_("Drive off slowly"), _("Follow the inspector's directions")),
}
# Where the inspector needs other words than the driver.
FOR_INSPECTOR = {
    "wait": "",
    "wait_for_inspector": "",
    "get_ready": "",
    "await_start": "",
    "drive_on": "",
    "ride_on": "",
    "obd": "",
    "tachometer": "",
    "remove_probe": _("Take the probe out, into clean air. The line is then purged for 30 s."),
    "ride_off": _("Release the clamp and the straps."),
    "probe_out": _("Take the probe out"),
    "stop": _("Waiting for the rollers to stop"),
    "switch_fuel": "",
    "lift_held": _("The lift is held down"),
    "drive_off": _("Take out the probe and clear the chocks."),
    "leave": _("The vehicle may leave"),
}
GEAR_ADVICE = {
    "asm": {"manual": _("Second gear"), "automatic": _("In D"), "cvt": _("In D")},  # DB44/592 A.2.4.1.4
    "motorcycle": {"manual": _("Second to fourth gear"), "automatic": _("Gentle throttle")},  # DB11/182 A3.1.8
}
# What a check is doing. Where gas flows, the gas's own name is shown.
DOING = {
    "await_analyser": _("Waiting for the analyser"),
    "leak_check": _("The analyser is checking for a leak"),
    "zeroing": _("Zeroing the analyser"),
    "purging": _("Purging the sample line"),
    "lift_lowering": _("The lift is going down"),
    "spinning_up": _("The motor is bringing the rollers up to speed"),
    "coasting": _("The rollers are coasting down"),
    "holding": _("Taking the lane's own reading"),
    "warming_up": _("The rollers are warming up"),
    "stopping": _("Waiting for the rollers to stop"),
    "sealing": _("Sealing the record"),
}
LABELS = {
    "flowing": _("Now flowing: %(gas)s"),
    "no_link": _("No signal from the lane"),
    "no_link_hint": _("Ease off and wait"),
    "restarted": _("Timer restarted: %(cause)s"),
    "attempt_ended": _("Attempt ended: %(cause)s"),
    "retry": _("Retry %(number)s of %(most)s"),
    "next_speed": _("Next: %(speed)s km/h"),
    "next_stop": _("Next: stand still"),
    "settling": _("Settling"),
    "time_left": _("Time left"),
    "storage_failing": _("The lane cannot save its records. Check the disk."),
    "warm_up": _("Warm-up"),
    "brake_off": _("Off"),
    "brake_locked": _("Locked"),
    "tablet_no_link": _("No link to the lane. A running test goes on. Reconnecting…"),
}


def words_for_screens() -> dict[str, Any]:
    def translated(table: dict[str, str]) -> dict[str, str]:
        return {code: gettext(text) if text else "" for code, text in table.items()}

    return {
        "prompts": {code: [gettext(text) if text else "" for text in texts] for code, texts in PROMPTS.items()},
        "inspector": translated(FOR_INSPECTOR),
        "gears": {method: translated(advice) for method, advice in GEAR_ADVICE.items()},
        "modes": translated(terms.MODES | {name: PLACES[name] for name in ("purge", "drive")}),
        "cycles": {name: cycle.corners for name, cycle in CYCLES.items()},
        "doing": translated(DOING),
        "flowing": translated(FLOWING),
        "labels": translated(LABELS),
        "restarts": translated(terms.RESTART_CAUSES),
        "instruments": translated(terms.INSTRUMENTS),
        "faults": translated(terms.FAULTS),
        "fuels": translated(terms.FUELS),
        "voids": translated(VOID_REASONS),
        "verdicts": translated(terms.VERDICTS),
    }
