"""Asking the central server for a vehicle that this lane has not seen (DB11/182 C2.2.3, D6.9)."""

from typing import Any, NamedTuple

from lanes.accounts.models import User
from lanes.exchange.messages import Enquiry, KnownVehicle
from lanes.exchange.transport import LinkError
from lanes.methods.catalogue import METHODS
from lanes.station.enrolment import enrolment, transport_to
from lanes.station.models import rig_for


class Elsewhere(NamedTuple):
    """A vehicle as another lane checked it in."""

    known: KnownVehicle

    @property
    def vehicle(self) -> dict[str, Any]:
        return self.known.vehicle

    @property
    def vin(self) -> str:
        return str(self.vehicle.get("vin"))

    @property
    def rig(self) -> str:
        return rig_for(method) if (method := str(self.vehicle.get("method"))) in METHODS else ""

    def as_typed(self) -> dict[str, str]:
        """So that it is checked like anything else that is typed. What belonged to that visit is left out."""
        facts = {name: value for name, value in self.vehicle.items() if isinstance(value, str | int | float)}
        typed = {name: ("no", "yes")[value] if isinstance(value, bool) else str(value) for name, value in facts.items()}
        visit = {"test_kind": "retest" if self.known.last_verdict == "fail" else "periodic", "odometer_km": ""}
        return typed | visit | ({"method": "asm", "idle_reason": ""} if typed.get("idle_reason") else {})


def look_up_centrally(text: str, operator: User, *, simulated: bool) -> list[Elsewhere]:
    """Raises LinkError. With the link known to be down, nobody is kept waiting for it."""
    if not (link := enrolment()):
        return []
    if link.trouble:
        raise LinkError(*link.trouble)
    enquiry = Enquiry(text=text, operator=f"{operator.name} {operator.badge}".strip(), simulated=simulated)
    return [Elsewhere(known) for known in transport_to(link.address, link.central_key).look_up(enquiry)]
