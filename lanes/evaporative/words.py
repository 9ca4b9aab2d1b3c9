"""What the timeline says at each step, and what the enclosure asks of the people at it."""

from typing import NamedTuple

from django.utils.translation import gettext_noop as _

from lanes.methods.evaporative.timeline import DRIVEN_PURGE, Step


class Wording(NamedTuple):
    title: str
    window: str
    instruction: str
    button: str


_FILL = _(
    "Drain every tank with its cap off. Fill it to 40 % with reference fuel at 10 to 14 °C, and leave the cap off."
)
_HEAT = _("The fuel is warmed to 289 K, and then by 14 K in an hour.")
_SEAL_IN = _("Open the windows and the boot, push the vehicle in, and seal the door. That starts the hot soak.")
_FILLED, _BEGIN_HEAT, _BEGIN_DRIVE = _("The tanks are filled"), _("Begin the heat build"), _("Lower the lift and begin")

STEPS = {
    "preparation": Wording(
        _("Prepare the vehicle"), "", _("Confirm each point. A purge with air is timed from now."), _("Continue")
    ),
    "purge": Wording(
        _("Canister purge"), _("At least 30 min"), _("Purge the canister for 30 min."), _("The purge has ended")
    ),
    "fill_1": Wording(_("First fill"), "", _FILL, _FILLED),
    "heat_build_1": Wording(_("First heat build"), "60 ± 2 min", _HEAT, _BEGIN_HEAT),
    "fill_2": Wording(_("Second fill"), _("Within 1 h"), _FILL, _FILLED),
    "heat_build_2": Wording(_("Second heat build"), _("Within 2 h of the first"), _HEAT, _BEGIN_HEAT),
    "preconditioning": Wording(
        _("Preconditioning drive"),
        _("Within 2 h"),
        _("Put the drive wheels on the lift and restrain the vehicle. The kiosk leads the driver for 26 min."),
        _BEGIN_DRIVE,
    ),
    "park": Wording(
        _("Park for the soak"),
        _("Within 5 min"),
        _("Close the bonnet, and park the vehicle in the soak area."),
        _("It is parked"),
    ),
    "refuel": Wording(_("Soak, then drain and fill"), _("After 9 to 35 h"), _FILL, _FILLED),
    "diurnal": Wording(
        _("Diurnal phase"),
        "60 ± 2 min",
        _("Keep the vehicle outside. The enclosure is first purged, and the FID zeroed and spanned."),
        _("Get the enclosure ready"),
    ),
    "drive": Wording(
        _("Test drive"),
        _("Within 1 h, after a soak of 10 to 36 h"),
        _("Disconnect the vehicle and close it up. Push it onto the lift with its engine off, and restrain it."),
        _BEGIN_DRIVE,
    ),
    "engine_off": Wording(
        _("Engine off, and seal"),
        _("Within 7 min, and 2 min of engine off"),
        _("Drive gently to the enclosure. Switch off before any part is inside, and tap at that moment."),
        _("The engine is off"),
    ),
    "hot_soak": Wording(_("Hot soak"), "60 ± 0.5 min", _SEAL_IN, ""),
}
_DRIVEN_PURGE = STEPS["purge"]._replace(
    instruction=_("Put the drive wheels on the lift and restrain the vehicle. It is driven at 60 km/h for 30 min."),
    button=_BEGIN_DRIVE,
)
SOAKING = _("The vehicle soaks at 20 to 30 °C. The server may be restarted meanwhile.")
DRIVING = _("The driver is following the cycle on the kiosk.")

PROMPTS = {
    "purging": _("Purging the enclosure until its background is steady. Keep the door open."),
    "unsteady": _("The background is still not steady. The purge goes on."),
    "ready": _("The enclosure is ready for the hot soak."),
    "zeroing": _("Zeroing the FID."),
    "spanning": _("Spanning the FID."),
    "not_calibrated": _(
        "The FID did not take its zero and span, or was too slow for a pause of 3 min. Check its bottles."
    ),
    "connect": _("Connect each tank's sensor and heater. Leave the caps off."),
    "bring_in": _("Open the windows and the boot, and push the vehicle in. Connect each tank's sensor and heater."),
    "warming": _("Warming the fuel. Stay near: the tanks are closed at 287 K."),
    "cap_tanks": _("The fuel is at 287 K. Close every tank now."),
    "close_door": _("Seal the enclosure now."),
    "too_warm": _("The fuel is over 290 K, too warm to begin (7.2.9). Drain and fill again."),
    "heating": _("The fuel is following its ramp."),
    "measuring": _("Measuring. Keep the door sealed."),
    "seal_in": _SEAL_IN,
    "reading": _("Taking a reading."),
    "mixing": _("The propane is mixing. Keep the door sealed."),
    "standing": _("The enclosure stands for four hours. Keep the door sealed."),
}
TOLD_LATE = _(
    "The door was sealed, and the hot soak has begun. Enter how long before that the engine was switched off."
)
WARMING_CLOSED = _("Warming the fuel to 289 K. The hour then starts by itself.")
ANSWERS = {
    "connected": _("It is connected"),
    "capped": _("The tanks are closed"),
    "heater_reset": _("Switch the heater on again"),
    "unsteady": _("It is steady enough"),
    "calibrate": _("Try again"),
}


def wording_of(step: Step) -> Wording:
    return _DRIVEN_PURGE if step == DRIVEN_PURGE else STEPS[step.name]
