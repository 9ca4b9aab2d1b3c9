"""The demo's province: a few stations and two roadside sites, and their last 30 days."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import count
from random import Random

from django.contrib.auth.hashers import make_password
from django.utils import timezone

from lanes import __version__
from lanes.central import acts, intake, jobs
from lanes.central.contact import revision_for
from lanes.central.models import Account, Authority, Lane, Officer, RuleChoice, Station, atomic
from lanes.central.simulation.conduct import CHEATS, honest_visit
from lanes.central.simulation.fleet import any_car
from lanes.central.simulation.lane import SimulatedLane
from lanes.exchange import messages, signing
from lanes.methods.catalogue import METHODS
from lanes.methods.roadside.passes import Pass

DAYS, CARS_A_DAY, PASSES_A_DAY = 30, 3, 30
STATIONS = {"DS1": ("模拟城东检测站", 2), "DS2": ("模拟城西检测站", 2), "DS3": ("模拟江北检测站", 1)}
SITES = {"DR1": "模拟环路北匝道", "DR2": "模拟大桥南引桥"}


def add_station(code: str, name: str, accounts: dict[str, tuple[str, str]], password_hash: str) -> Station:
    """`accounts` has each one's name and role, by its sign-in code."""
    station, until = Station.objects.create(code=code, name=name), timezone.localdate() + timedelta(days=3650)
    for number, (username, (person, role)) in enumerate(accounts.items(), start=1):
        signs_off = dict.fromkeys(("review", "approve"), role == "manager")
        known = {"username": username, "name": person, "role": role, "badge": f"D{number:03d}", "valid_until": until}
        Account.objects.create(station=station, password=password_hash, **known, **signs_off)
    return station


def enrolled(station: Station, code: str, chance: Random) -> tuple[SimulatedLane, Lane]:
    lane = SimulatedLane(station.name, station.code, code, chance)
    one_time, key = acts.invite("", station, code), lane.key.public_key().public_bytes_raw().hex()
    proved = {"invitation": signing.invitation_of(one_time), "proof": signing.proof(signing.secret_of(one_time), key)}
    acts.admit(Authority.load(), messages.Application(key=key, newest_sequence=0, **proved))
    return lane, Lane.objects.get(key=key)


def deliver(simulated: SimulatedLane, lane: Lane) -> None:
    unsent = simulated.take_unsent()
    for start in range(0, len(unsent), messages.MAX_RECORDS):
        intake.take_records(lane, unsent[start : start + messages.MAX_RECORDS], 0)


def a_pass(chance: Random, at: datetime, plate: str, *, is_dirty: bool = False) -> Pass:
    gases = (
        round(chance.lognormvariate(-2, 0.6), 2),
        14.1,
        chance.randint(5, 90),
        chance.randint(30, 400) + 1800 * is_dirty,
    )
    driven, at = (round(chance.uniform(35, 55), 1), round(chance.uniform(0.1, 0.5), 2)), at.replace(tzinfo=None)
    return Pass(at, "1", plate, "blue", "petrol", *driven, *gases, 2, 18, 50, "clear", at - timedelta(minutes=20))


def _days(now: datetime) -> Iterator[datetime]:
    """Each one's morning, up to the last whose work is over."""
    morning = (now - timedelta(hours=12)).replace(hour=8, minute=0, second=0, microsecond=0)
    return (morning - timedelta(days=back) for back in reversed(range(DAYS)))


def _work(lane: SimulatedLane, now: datetime, serials: Iterator[int], *, is_crooked: bool) -> None:
    """The crooked lane fails nobody, its analyser reads low, and it has tried everything once."""
    cheats = list(CHEATS.values()) if is_crooked else []
    for number, day in enumerate(_days(now)):
        lane.check_gas(day, bias_share=-0.75 * is_crooked, spread_share=0.1 if is_crooked else 0.2)
        for place in range(CARS_A_DAY + lane.chance.randint(-1, 1) + 5 * is_crooked):
            at = day + timedelta(minutes=15 + 22 * place + lane.chance.randrange(10))
            if is_crooked:
                lane.inspect(any_car(lane.chance, next(serials), lane.chance.uniform(0.1, 0.3)), at)
            else:
                honest_visit(lane, at, next(serials), now)
        if cheats and not number % 2:
            cheats.pop()(lane, day + timedelta(hours=5), next(serials))


def _watch(lane: SimulatedLane, now: datetime, name: str, own_day: int) -> None:
    """Three dirty cars go by each site once, so neither site can fail them."""
    for number, day in enumerate(_days(now)):
        times = (day + timedelta(minutes=7 * place, seconds=lane.chance.randrange(60)) for place in range(PASSES_A_DAY))
        dirty = [f"粤Y0000{each}" for each in range(3) if number == own_day + 3 * each]
        plates = [*dirty, *(f"粤X{lane.chance.randrange(2000):05d}" for _ in range(PASSES_A_DAY))]
        passes = [
            a_pass(lane.chance, at, plate, is_dirty=plate in dirty) for at, plate in zip(times, plates, strict=False)
        ]
        lane.watch_road(day + timedelta(hours=4), name, passes)


def furnish(password: str) -> None:
    now, chance, serials, hashed = timezone.localtime(), Random(1), count(10, 10), make_password(password)
    with atomic():
        Authority.objects.update(name="演示生态环境局")
        officer = Officer.objects.create(username="authority", name="演示监管员", password=hashed)
        acts.choose_rules(officer.name, "idle", METHODS["idle"].usual.name, now.date() - timedelta(days=DAYS))
        RuleChoice.objects.update(chosen_at=now - timedelta(days=DAYS))
        staff = {"manager": ("模拟站长", "manager")}
        for code, (name, lanes) in STATIONS.items():
            station = add_station(code, name, staff, hashed)
            for number in range(1, lanes + 1):
                simulated, lane = enrolled(station, f"{number:02d}", chance)
                _work(simulated, now, serials, is_crooked=lanes == 1)
                deliver(simulated, lane)
        for place, (code, name) in enumerate(SITES.items()):
            simulated, lane = enrolled(add_station(code, name, staff, hashed), "01", chance)
            _watch(simulated, now, name, 2 + 17 * place)
            deliver(simulated, lane)
        jobs.work_off()


def keep_in_touch() -> None:
    """The simulated lanes have no process to call in for them."""
    authority = Authority.load()
    for lane in Lane.objects.filter(station__code__in=[*STATIONS, *SITES]).select_related("station"):
        called = {"contacted_at": timezone.now(), "software": __version__, "revision": revision_for(authority, lane)}
        Lane.objects.filter(pk=lane.pk).update(newest_sequence=lane.held, **called)
