"""An inspector and a manager at work through the lane's pages, who note all that they are told."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from http.client import HTTPException
from random import Random
from threading import Event, Thread
from typing import Any
from urllib.error import HTTPError

from websockets.exceptions import WebSocketException

from benchmarks.served import Browser
from faults.demo import PATIENCE_S, Demo
from faults.receipts import Receipts
from lanes.methods.catalogue import METHODS

Frame = dict[str, Any]

CUT_OFF = (OSError, HTTPException, WebSocketException)
_COMMON = {"plate_colour": "blue", "registered": "2018-05-18", "fuel": "petrol", "test_kind": "periodic"}
_CAR = _COMMON | {
    **{"owner_name": "O", "owner_contact": "020-00000000", "maker": "M", "model": "SL7161", "built": "2018-03-01"},
    **{"category": "M1", "seats": 5, "kerb_mass_kg": 1300, "gross_mass_kg": 1800, "axle_mass_kg": 820, "gears": 5},
    **{"engine_model": "E", "engine_maker": "M", "cylinders": 4, "displacement_l": 1.6, "rated_rpm": 6000},
    **{"fuel_grade": "92", "tyre_pressure_kpa": 230, "gearbox": "manual", "drive": "front", "odometer_km": 61_500},
    **{"fuel_supply": "closed_loop", "catalyst": "three_way", "has_obd": "yes", "stop_start": "none", "method": "asm"},
}
_PREPARATION = METHODS["asm"].preparation
_ANSWERS: dict[str, dict[str, str]] = {
    "condition": dict.fromkeys(_PREPARATION.condition, "ok"),
    "obd": {"lamp_lit": "no"},
    "obd_trouble": {"next": "retry"},
    "checklist": dict.fromkeys(_PREPARATION.checklist, "on") | {"warmth": "warm", "driver": "D"},
    "warm_up_choice": {"method": "loaded"},
}


class Staff:
    def __init__(self, demo: Demo, seed: int = 0) -> None:
        self.demo, self.receipts = demo, Receipts(demo)
        self.inspector = Browser(demo.address).sign_in("inspector", "demo")
        self.manager = Browser(demo.address).sign_in("manager", "demo")
        for person in (self.inspector, self.manager):
            person.post("/language/", language="en", next="/menu/")
        self.kiosk = Browser(demo.address)
        self.kiosk.get(demo.kiosk_path)
        self.frame: Frame = {}  # the newest
        self.server_errors: list[str] = []
        self._random, self._serial, self._answered = Random(seed), 0, ""

    def check_in(self, car: str = "clean") -> int | None:
        """Its place in the queue, once the queue shows it."""
        self._serial += 1
        plate, vin = f"粤F{self._serial:05d}", f"LZZDEM0F0C{self._serial:07d}"
        self.receipts.cars[plate] = car
        self.inspector.post("/tablet/check-in/vehicle/", **_CAR, plate=plate, vin=vin, accepted_vin=vin, confirmed="on")
        return self.receipts.note_check_in(plate) if plate in self.inspector.get("/tablet/queue/") else None

    def begin(self, car: str) -> None:
        self.until(is_ready)
        place = self.check_in(car)
        # On the fast clock, half a minute spent at a question is enough for the dynamometer to go cold.
        if place and 'data-lock="cold"' in self.inspector.post(f"/tablet/queue/{place}/begin/", car=car):
            self.inspector.post("/checks/begin/warm_up/")
            self.until(is_ready)
            self.inspector.post(f"/tablet/queue/{place}/begin/", car=car)

    def sign_off(self, number: str) -> None:
        for action, stage in (("review", "reviewed"), ("approve", "approved")):
            self.manager.post(f"/manage/records/{number}/{action}/")
            self.receipts.note_sign_off(number, stage)

    def frames(self) -> Iterator[Frame]:
        """The kiosk's, on which a verdict shows first."""
        with self.kiosk.socket("kiosk", close_timeout=0.1) as feed:
            while True:
                texts = [feed.recv(PATIENCE_S)]
                with suppress(TimeoutError):
                    while True:
                        texts.append(feed.recv(0))
                for frame in map(json.loads, texts):
                    self.frame = frame
                    if frame["outcome"]:
                        self.receipts.note_verdict(frame["number"], frame["plate"], frame["outcome"]["verdict"])
                yield self.frame

    def answer(self, frame: Frame) -> None:
        if frame["revision"] == self._answered:
            return
        number, step, *marks = frame["revision"].split(":")
        if frame["check"] and marks[1] == "1":
            self.inspector.post("/checks/answer/", number=number, step=marks[0])
        elif frame["number"] and marks[0] == "1":
            self.inspector.post("/tablet/answer/", number=number, step=step, **_ANSWERS.get(step, {}))
        self._answered = frame["revision"]

    def until(self, is_reached: Callable[[Frame], object]) -> Frame:
        """Answers the lane's questions meanwhile."""
        give_up_s = time.monotonic() + PATIENCE_S
        for frame in self.frames():
            if is_reached(frame):
                break
            if time.monotonic() > give_up_s:
                raise TimeoutError(f"The lane is stuck at {frame}")
            self.answer(frame)
        return frame

    def test(self, car: str) -> Frame:
        """One whole test. Returns the frame with its verdict."""
        self.begin(car)
        frame = self.until(lambda frame: frame["outcome"])
        self.until(is_ready)
        return frame

    def stop(self) -> None:
        self.inspector.post("/tablet/stop/")
        self.until(is_ready)

    @contextmanager
    def at_work(self) -> Iterator[None]:
        """One car after another, whatever happens to the server."""
        is_over = Event()
        threads = [Thread(target=self._persist, args=(work, is_over)) for work in (self._inspect, self._manage)]
        for thread in threads:
            thread.start()
        try:
            yield
        finally:
            is_over.set()
            for thread in threads:
                thread.join()

    def _persist(self, work: Callable[[Event], None], is_over: Event) -> None:
        while not is_over.wait(0.1):
            try:
                work(is_over)
            except HTTPError as error:
                self.server_errors.append(f"{error.code} at {error.url}")
            except CUT_OFF:
                continue

    def _inspect(self, is_over: Event) -> None:
        self.until(lambda frame: is_over.is_set() or is_ready(frame))
        if not is_over.is_set():
            self.begin(self._random.choice(("clean", "clean", "dirty")))

    def _manage(self, _is_over: Event) -> None:
        for number in self.receipts.unapproved():
            self.sign_off(number)


def is_ready(frame: Frame) -> bool:
    return frame["step"] == "idle" and not frame["faults"]
