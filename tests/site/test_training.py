import io
import threading

import pypdfium2
import pytest
from django.urls import reverse

from lanes.ledger.models import Record
from lanes.runner.cues import Step
from lanes.training import school
from lanes.training.report import render_training_report
from lanes.training.sockets import obey
from tests.site.station import text_of, words_on


@pytest.fixture
def learn(station):
    lessons = []

    def drive(test, *, shaky=0.0, fault=None):
        """A trainee who nudges the pedal towards the target, and with `shaky` pumps it too."""
        lessons.append(lesson := school.new_lesson(test, "clean", None))
        pedal = 0.0
        for tick in range(30_000):
            state = lesson.loop.turn()
            if lesson.record:
                return lesson
            target = state.cue.target if state.cue.step == Step.TESTING else None
            if target and target.band:
                actual, full = (state.speed_kmh, 60) if target.unit == "kmh" else (state.rpm, 5200)
                pedal = min(max(pedal + 0.02 * (target.value - actual) / full, 0.005), 1)
            else:
                pedal = 0.0
            pumping = shaky * (tick // 150 % 4 == 0) if pedal else 0
            obey(lesson, {"pedal": min(pedal + pumping, 1), "brake": state.cue.prompt == "stop"})
            if fault and state.cue.seconds_left == 80 and target:
                obey(lesson, {"fault": fault})
        raise AssertionError(f"stuck at {state.cue}")

    yield drive
    for lesson in lessons:
        lesson.close()


@pytest.mark.parametrize("test", ["asm", "idle", "motorcycle", "scooter", "moped"])
def test_each_method_can_be_driven_by_the_pedal_and_leaves_nothing_in_the_ledger(learn, test):
    lesson = learn(test)
    assert (lesson.record["result"]["verdict"], lesson.score.points > 80) == ("pass", True)
    assert not Record.objects.exists()


def test_a_shaky_foot_scores_less(learn):
    assert learn("asm", shaky=0.06).score.points < learn("asm").score.points - 10


@pytest.mark.parametrize(
    ("fault", "reason"),
    [("stall", "engine_stalled"), ("probe", "diluted"), ("filter", "low_flow"), ("tachometer", "data_gap")],
)
def test_a_fault_that_is_handed_over_ends_the_test_as_a_real_one_would(learn, fault, reason):
    assert learn("asm", fault=fault).record["result"]["reason"] == reason


def test_the_report_says_training_across_it_and_has_no_seal(learn):
    record = learn("asm").record
    for language in ("zh-hans", "en"):
        (page,) = pypdfium2.PdfDocument(io.BytesIO(render_training_report(record, language)))
        across = page.get_textpage().get_text_bounded(150, 300, 450, 650)
        assert ("培" in across, "SHA-256" in words_on(page)) == (True, False)


@pytest.mark.parametrize("controls", [{"pedal": 2}, {"pedal": float("nan")}, {"pedal": "1"}, {"fault": ["stall"]}])
def test_controls_that_make_no_sense_are_passed_over(station, controls):
    lesson = school.new_lesson("asm", "clean", None)
    obey(lesson, controls)
    lesson.close()
    assert lesson.pedal == 0


def test_anyone_may_train_but_only_two_at_once(station, client, monkeypatch):
    monkeypatch.setattr(school, "_lessons", type(school._lessons)())
    statuses = []
    for _ in range(3):
        client.cookies.clear()
        response = client.post(reverse("training"), {"test": "asm", "car": "clean"})
        statuses.append(response.status_code)
    for lesson in school._lessons.values():
        lesson.is_over = True
    for thread in threading.enumerate():
        if thread.name == "lesson":
            thread.join()
    assert (statuses, "已有 2 人在培训" in text_of(response)) == ([302, 302, 200], True)
