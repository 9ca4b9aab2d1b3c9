import pytest
from django.core.management import call_command
from django.forms import model_to_dict
from django.urls import reverse

from lanes.inspections import host as hosting
from lanes.inspections.samples import STAND_IN, sample_vehicle
from lanes.ledger.models import Record
from lanes.runner.simulation import Simulation
from lanes.station.models import INSTRUMENTS, TYRE_FIELDS, Station

TYRES = dict(zip(TYRE_FIELDS, (0.2, 0, 0, 0.1, 0, 0), strict=True))


def save(client, **changes):
    current = {name: value for name, value in model_to_dict(Station.load()).items() if value is not None}
    return client.post(reverse("settings"), current | changes)


@pytest.mark.django_db(databases=["default", "central"])
def test_the_models_and_their_migrations_agree():
    call_command("makemigrations", check=True, dry_run=True, verbosity=0)
    call_command("check", fail_level="WARNING")


def test_a_change_is_sealed_with_its_old_and_new_value(manager):
    save(manager, parasitic_25_kw=0.4)
    sealed = Record.objects.get(kind="settings").data
    assert (sealed["changes"], sealed["by"]["name"]) == (
        {"parasitic_25_kw": {"old": None, "new": 0.4}},
        manager.user.name,
    )


@pytest.mark.parametrize(
    ("changes", "fields"),
    [
        ({"roller_mm": 420}, set(TYRE_FIELDS)),
        ({"roller_mm": 420, **TYRES, "tyre_lane_a": 9}, {"tyre_lane_a"}),
        ({"roller_mm": 100}, {"roller_mm"}),
        ({"rig": "motorcycle"}, {"roller_mm", "inertia_kg"}),
        ({"rig": "motorcycle", "roller_mm": 530, "inertia_kg": 136}, {"inertia_kg"}),
        ({"analyser_port": "/dev/ttyUSB0", "weather_port": "/dev/ttyUSB0"}, {"weather_port"}),
        ({"analyser_port": "spy:///dev/ttyUSB0"}, {"analyser_port"}),
        ({"printer": "-o raw"}, {"printer"}),
        ({"code": "../x"}, {"code"}),
    ],
)
def test_an_impossible_setting_is_refused_at_its_field(manager, changes, fields):
    assert set(save(manager, **changes).context["form"].errors) == fields


def test_a_lane_runs_on_its_settings_and_refuses_to_run_without_them(station, signed_in):
    host, elsewhere = hosting.LaneHost(), Simulation()
    with pytest.raises(hosting.CannotBeginError, match=r"Missing: Analyser port; Dynamometer port"):
        host.begin(sample_vehicle("clean"), STAND_IN)

    ports = {f"{kind}_port": str(elsewhere.rig.cables[kind].path) for kind in INSTRUMENTS}
    save(signed_in("technician"), parasitic_25_kw=0.4, parasitic_40_kw=0.7, roller_mm=420, **TYRES, **ports)
    with pytest.raises(hosting.CannotBeginError, match=r"Leak check: it has not been done.*dynamometer is cold"):
        host.begin(sample_vehicle("clean"), STAND_IN)

    host.keeper.comes_checked = True
    host.lane.readiness.mark_warm(host.lane.clock.now_s(), 15)
    number = host.begin(sample_vehicle("clean"), STAND_IN)
    host.stop()
    elsewhere.close()

    data = Record.objects.get(subject=number, kind="inspection").data
    assert data["result"]["plan"]["ASM5025"]["load_kw"] == 10.2
    assert data["runs"][0]["setup"]["lane"]["parasitic_curve"] == [[25, 0.4], [40, 0.7]]
    assert data["simulated"]  # a pseudo-terminal has a program behind it
