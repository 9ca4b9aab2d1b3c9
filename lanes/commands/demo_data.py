"""What the demo starts with: a station, an account for each role, bottles, a paired kiosk, a queue and a road."""

from contextlib import suppress

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils.crypto import salted_hmac

from lanes import official_time
from lanes.accounts.models import Role, User
from lanes.inspections.samples import STAND_IN, sample_station, sample_vehicle, stock_up
from lanes.methods.catalogue import METHODS
from lanes.roadside import equipment
from lanes.roadside.evidence import RoadsideError
from lanes.roadside.samples import put_in_order, sample_device
from lanes.screens.models import Screen, digest_of
from lanes.station.changes import save_account
from lanes.station.parameters import Parameters
from lanes.station.rule_sets import choose_rules
from lanes.station.start_up import close_lane, open_lane, set_lane_password
from lanes.vehicles.models import join_queue, waiting_vehicles

PASSWORD = "demo"
STATION_NAME, STATION_CODE = "演示机动车排放检测站", "DEMO"
ACCOUNTS: dict[str, tuple[str, str]] = {
    "inspector": ("演示检测员", Role.INSPECTOR),
    "manager": ("演示站长", Role.MANAGER),
    "technician": ("演示维修员", Role.TECHNICIAN),
    "authority": ("演示监管员", Role.AUTHORITY),
}
_QUEUE = (
    *(("clean", "asm"), ("clean", "motorcycle"), ("dirty", "asm")),
    *(("clean", "idle"), ("marginal", "scooter"), ("dirty", "moped")),
)


@transaction.atomic
def furnish(*, is_morning: bool = False) -> str:
    """Returns the paired kiosk's key."""
    if not User.objects.exists():
        sample_station(STATION_NAME, STATION_CODE).save()
        password = make_password(PASSWORD)
        for number, (username, (name, role)) in enumerate(ACCOUNTS.items(), start=1):
            user = User(username=username, password=password, name=name, role=role, badge=f"D{number:03d}")
            save_account(user, "added", review=role == Role.MANAGER, approve=role == Role.MANAGER)
        authority = User.objects.get(role=Role.AUTHORITY).as_signatory()
        choose_rules("idle", METHODS["idle"].usual.name, official_time.today(), authority)
    if not Parameters.load().lane_password:
        set_lane_password(PASSWORD, None)
    (close_lane if is_morning else open_lane)()
    stock_up()
    waiting_vehicles().update(waiting=False)  # they have been waiting since the last demo, and would need a warm-up
    for car, test in _QUEUE:
        join_queue(sample_vehicle(car, test=test))
    key = salted_hmac("demo kiosk", "", algorithm="sha256").hexdigest()[:24]
    Screen.objects.get_or_create(key_digest=digest_of(key), defaults={"name": "demo", "paired_at": official_time.now()})
    return key


@transaction.atomic
def furnish_roadside() -> tuple[str, bool]:
    """The device's token, and whether it has yet to see a vehicle."""
    device, token = sample_device(), salted_hmac("demo device", "", algorithm="sha256").hexdigest()[:32]
    with suppress(RoadsideError):  # a visitor has left it so that a check cannot begin
        put_in_order(device)
    if device.token_digest != digest_of(token):
        equipment.renew_token(device, STAND_IN, token)
    return token, not device.passes.exists()
