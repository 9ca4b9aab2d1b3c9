"""The roadside self-test: one simulated vehicle goes by twice. Import it only once Django has started."""

from datetime import timedelta

from instruments.simulators.road import Road, RoadVehicle
from lanes.evidence.traffic.fields import CALIBRATIONS
from lanes.inspections.samples import STAND_IN
from lanes.ledger.media import store_media
from lanes.roadside.api.delivery import deliver_log, deliver_passes
from lanes.roadside.intake import next_serial
from lanes.roadside.models import Case, StoredPass
from lanes.roadside.rejudging import work_off_backlog
from lanes.roadside.review import confirm, report_on
from lanes.roadside.samples import calibration_ending, sample_device
from lanes.roadside.times import site_time


def drive_by_twice(exhaust: str) -> str:
    """The number of its confirmed case, or else of its second pass."""
    device, road, now, serial = sample_device(), Road(fleet_size=0), site_time(), next_serial()
    # A plate and a lane of its own keep it apart from earlier self-tests.
    vehicle = RoadVehicle(f"粤T{serial % 100_000:05d}", exhaust)
    passes = [road.pass_of(vehicle, now - timedelta(minutes=ago)) | {"lane": serial} for ago in (30, 0)]
    deliver_log(device, CALIBRATIONS, [calibration_ending(now - timedelta(minutes=45))])
    for picture in road.media.values():
        store_media(picture)
    deliver_passes(device, passes)
    work_off_backlog()
    if case := Case.objects.filter(plate=vehicle.plate, simulated=True, state=Case.OPEN).first():
        confirm(case, case.record_id, {"category": "M", "fuel": "petrol", "saw_papers": True}, STAND_IN)
        return case.number
    return report_on(StoredPass.objects.filter(plate=vehicle.plate, simulated=True).latest("id"), STAND_IN).subject
