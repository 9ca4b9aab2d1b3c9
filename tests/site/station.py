"""Helpers for tests that go through Django."""

import html
import io

import pypdfium2
from django.core.management import call_command
from django.urls import URLPattern, reverse

from lanes.inspections.documents import read_document
from lanes.inspections.models import Inspection
from lanes.inspections.samples import STAND_IN, sample_vehicle
from lanes.ledger.models import Record
from lanes.quality.models import CheckRun
from lanes.runner.checks.simulation import routine_values
from lanes.runner.cues import Interruption, Step
from lanes.runner.simulation import routine_answer
from lanes.site.urls import urlpatterns

PASSWORD = "a long enough password"
PAGES = [route for route in urlpatterns if isinstance(route, URLPattern)]  # the API admits only a device's token


def text_of(response):
    return html.unescape(response.content.decode())


def post(client, route, *args, **data):
    return text_of(client.post(reverse(route, args=args), data, headers={"HX-Request": "true"}))


def answer(client, step, **data):
    return post(client, "answer", number=Inspection.objects.first().number, step=step, **data)


def as_typed(test="asm", **changes):
    facts = sample_vehicle("clean", test=test).items()
    return {name: ("yes" if value else "no") if isinstance(value, bool) else value for name, value in facts} | changes


def work():
    call_command("run_tasks")


def pages_of(inspection):
    document = Record.objects.filter(subject=inspection.number, kind="document").last()
    return pypdfium2.PdfDocument(io.BytesIO(read_document(document)))


def words_on(page):
    return "".join(page.get_textpage().get_text_range().split())


class Floor:
    def __init__(self, host):
        self.host, self.lane, self.rig = host, host.lane, host.simulation.rig

    def until(self, condition, *, answering=True):
        reached = (lambda state: state.cue.step == condition) if isinstance(condition, Step) else condition
        for _ in range(40_000):
            state = self.host.loop.turn()
            self.host.scribe.catch_up()
            if reached(state):
                return state
            if answering and state.cue.asks and state.check:
                self.lane.answer_check(
                    state.number, state.check.question, routine_values(self.rig, state.cue.detail["ask"])
                )
            elif answering and state.cue.asks:
                self.lane.answer(state.job.number, state.cue.step, routine_answer(state, "Driver"))
        raise AssertionError(f"stuck at {state.cue}")

    def ready(self):
        self.until(lambda state: not state.faults)

    def check(self, name, client):
        """Begun through the server, as this client's user."""
        self.ready()
        page = post(client, "begin_check", name)
        number = self.lane.state().number
        assert number, page
        self.until(Step.IDLE)
        return CheckRun.objects.get(number=number)

    def inspect(self, car="clean", test="asm", *, by=None, **vehicle):
        self.ready()
        number = self.host.begin(sample_vehicle(car, test=test) | vehicle, by.as_signatory() if by else STAND_IN, car)
        self.until(Step.IDLE)
        return Inspection.objects.get(number=number)

    def stopped(self, *, by=None, **vehicle):
        """The quickest way to a sealed record."""
        self.ready()
        number = self.host.begin(sample_vehicle("clean") | vehicle, by.as_signatory() if by else STAND_IN)
        self.lane.interrupt(number, Interruption("stopped"))
        self.until(Step.IDLE)
        return Inspection.objects.get(number=number)
