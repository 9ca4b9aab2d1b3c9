"""The enclosure as the web process holds it, but with no threads: the test turns it."""

from django.urls import reverse
from django.utils import timezone

from lanes.evaporative import host as hosting
from lanes.evaporative import stand_in
from lanes.evaporative.conduct import open_new
from lanes.evaporative.models import EvaporativeTest
from lanes.evaporative.samples import routine_values, sample_test
from lanes.inspections.samples import STAND_IN
from lanes.runner.evaporative.simulation import STRIDE_S, ShedSimulation
from tests.site.station import text_of


class Hall:
    def __init__(self, floor, monkeypatch):
        self.floor, self._monkeypatch = floor, monkeypatch
        self.simulation = ShedSimulation(timezone.localtime())
        self.rig = self.simulation.rig
        self._start()

    def _start(self):
        self.host = hosting.EnclosureHost(self.floor.host, self.simulation)
        self.shed = self.host.shed
        self._monkeypatch.setattr(hosting, "_current", self.host)
        stand_in.settle(self.host)
        self.floor.host.scribe.catch_up()

    def restart(self, away_s=0, meanwhile=lambda: None):
        """As after a crash: nothing is said to the instruments, and only the database is kept."""
        self.floor.host.scribe.catch_up()
        self.shed.fid.close()
        self.shed.controller.close()
        meanwhile()
        back_s = self.simulation.now_s() + away_s
        while self.simulation.now_s() < back_s:
            self.simulation.wait(())
        self._start()

    def close(self):
        self.host.stop()

    def skip(self, seconds):
        stand_in.skip(self.host, seconds)

    def run(self, seconds):
        ends_s = self.shed.now_s + seconds
        self.until(lambda: self.shed.now_s >= ends_s)

    def until(self, condition):
        for _ in range(60_000):
            if condition():
                return
            stand_in.turn(self.host)
        raise AssertionError(f"stuck at {self.shed.cue}")

    def carry_on(self, book, to=None, minute=0):
        """To the end, or until an event is so many minutes old."""
        stand_in.carry_on(self.host, book, lambda: to in book.events and book.since_s(to) >= 60 * minute)

    def open(self, kind="clean", tanks_l=(50,)):
        return open_new(self.host, sample_test(kind, tanks_l), STAND_IN)

    def filled(self, *args):
        book = self.open(*args)
        self.carry_on(book, "filled_1")
        return book

    def soaking(self, *args):
        """The first day is written down as it would have gone."""
        book = self.open(*args)
        book.mark("prepared", values=routine_values("preparation", book.tanks_l))
        self.skip(1800)
        book.mark("purge_ended")
        for number in (1, 2):
            book.mark(f"filled_{number}", values=routine_values("fill_1", book.tanks_l))
            for minute in range(61):
                row = dict.fromkeys(book.columns[1:]) | {"phase": f"heat_build_{number}"}
                row |= {name: 289 + 14 * minute / 60 for name in book.columns if name.startswith("fuel")}
                book.write("row", {"cells": list(row.values()), "is_last": minute == 60})
                self.simulation.skip(60 - STRIDE_S)
                self.simulation.wait(())
        for event in ("preconditioning_started", "preconditioning_ended", "parked"):
            book.mark(event)
        self.skip(0)
        self.floor.host.scribe.catch_up()
        return book

    def result(self, book):
        self.floor.host.scribe.catch_up()
        return EvaporativeTest.objects.get(number=book.number).sealed.data["result"]


def page(client, book, **data):
    url = reverse("evaporative_test", args=[book.number])
    return text_of(client.post(url, data, follow=True) if data else client.get(url))
