"""The tests at the end of a production line (HJ/T 26.3 clause 9). The operator enters what the gauges read."""

from collections.abc import Callable, Iterator, Mapping

from lanes.methods.checks.declaration import PRODUCTION, Ask, Check, Figure, Part, Tick
from lanes.methods.checks.declaration import gettext_noop as _
from lanes.methods.checks.enclosure import Gathered
from lanes.methods.checks.findings import Finding, between

RIG = "production"
LEAK, VENT, PURGE = "fuel_leak", "fuel_vent", "fuel_purge"

_APPLIED_KPA = (3.53, 3.73)  # 3.630 ± 0.1
_GAUGE_KPA = (0, 10)


def _pressurised(clause: str) -> tuple[Tick, Figure, Tick]:
    return (
        Tick("vents_closed", _("The vents to the air are closed"), f"{clause}.1"),
        Figure("applied_kpa", _("Pressure applied"), "kPa", _GAUGE_KPA, *_APPLIED_KPA, f"{clause}.2"),
        Tick("was_steady", _("The pressure was steady before its source was shut off"), f"{clause}.3"),
    )


def _test(name: str, title: str, clause: str, advice: str, ask: Ask) -> Check:
    return Check(name, title, clause, PRODUCTION, "", (Part(name, (ask,)),), advice)


_LEAK = Ask(
    _("Close the vents, and bring the fuel system to 3.63 kPa. Shut off the source, and read it again after 5 min."),
    (
        *_pressurised("9.2"),
        Figure("held_s", _("Time held"), "s", (1, 3600), 300, None, "9.2.4"),
        Figure("final_kpa", _("Pressure at the end"), "kPa", _GAUGE_KPA, clause="9.2.4"),
    ),
)
_VENT = Ask(
    _("Close the vents, and bring the fuel system to 3.63 kPa. Shut off the source, open them, and time the fall."),
    (
        *_pressurised("9.3"),
        Tick("vents_restored", _("The vents were opened to their state as built"), "9.3.4"),
        Figure("fall_s", _("Time to fall under 0.98 kPa"), "s", (0, 3600), 30, 120, "9.3.5"),
    ),
)
_PURGE = Ask(
    _("Fit the meter to the purge inlet. Run the engine where its design lets it purge, and measure the air drawn in."),
    (
        Tick("meter_fitted", _("The meter can detect 1 L/min"), "9.4.1"),
        Tick("limits_noted", _("What limits the purge was looked for, and is in the remarks"), "9.4.3"),
        Figure("flow_l_min", _("Purge air"), "L/min", (0, 500), 1, None, "9.4.4"),
    ),
)
CHECKS = {
    check.name: check
    for check in (
        _test(LEAK, _("Leak test"), "9.2", _("Look for the leak at the cap, the hoses and the canister."), _LEAK),
        _test(VENT, _("Vent test"), "9.3", _("Check the vent valve, its hoses and the canister."), _VENT),
        _test(PURGE, _("Purge test"), "9.4", _("Check the purge valve and its hoses."), _PURGE),
    )
}


def _leak(gathered: Gathered) -> Iterator[Finding]:
    drop_kpa = gathered.numbers["applied_kpa"] - gathered.numbers["final_kpa"]
    yield between("drop_kpa", drop_kpa, None, 0.49, "9.2.4")._replace(unit="kPa")


RULES: Mapping[str, Callable[[Gathered], Iterator[Finding]]] = {LEAK: _leak}  # the others' figures are their own
