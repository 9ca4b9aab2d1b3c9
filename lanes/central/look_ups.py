"""The one thing that a lane may learn of other lanes' work: a vehicle's particulars, by its whole plate or VIN."""

from datetime import timedelta

from django.db.models import Q
from django.utils import timezone

from lanes.central.models import HeldTest, Lane, LookUp, atomic
from lanes.exchange.messages import Enquiry, KnownVehicle
from lanes.exchange.transport import LinkError
from lanes.vehicles.identity import normalise_plate, normalise_vin

LOOK_UPS_A_DAY, MOST_TESTS_READ = 600, 20


def look_up(lane: Lane, enquiry: Enquiry, nonce: str) -> list[KnownVehicle]:
    """Nothing is told until the question is in the log."""
    plate, vin = normalise_plate(enquiry.text), normalise_vin(enquiry.text)
    with atomic():
        Lane.objects.select_for_update(no_key=True).only("id").get(pk=lane.pk)  # or many at once would all be the first
        if lane.look_ups.filter(nonce=nonce).exists():  # overheard, and played again
            raise LinkError("bad_signature")
        answered = lane.look_ups.filter(asked_at__gt=timezone.now() - timedelta(days=1)).exclude(found=None)
        found = _latest(plate, vin, enquiry.simulated) if answered.count() < LOOK_UPS_A_DAY else None
        told = None if found is None else len(found)
        LookUp.objects.create(lane=lane, nonce=nonce, operator=enquiry.operator, text=plate[:100], found=told)
    if found is None:
        raise LinkError("too_many")
    return found


def _latest(plate: str, vin: str, simulated: bool) -> list[KnownVehicle]:
    """One number can be on plates of two colours."""
    tests = (
        HeldTest.objects.filter(Q(plate=plate) | Q(vin=vin), simulated=simulated) if plate else HeldTest.objects.none()
    )
    visits = list(tests.order_by("-opened_at", "-pk")[:MOST_TESTS_READ])
    by_vin = {test.vin: test for test in reversed(visits)}
    by_plate = {(test.plate, test.plate_colour): test for test in reversed(visits) if test in by_vin.values()}
    known = []
    for test in by_plate.values():
        last = next((each for each in visits if each.vin == test.vin and each.verdict in ("pass", "fail")), test)
        day = timezone.localdate(last.opened_at)
        known.append(KnownVehicle(vehicle=test.data["vehicle"], last_verdict=last.verdict, last_day=day))
    return known
