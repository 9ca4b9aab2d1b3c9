"""The demo's roadside device. It is a client of the API like any other."""

import json
import random
import time
from collections.abc import Callable
from contextlib import closing, suppress
from datetime import datetime, timedelta
from http.client import HTTPConnection, HTTPException
from typing import Any
from urllib.parse import urlsplit

from instruments.simulators.road import Road, RoadVehicle
from lanes.inspections.samples import sample_vehicle
from lanes.roadside.samples import calibration_ending
from lanes.roadside.times import site_time

MEAN_GAP_S = 5
_EARLIER, _EARLIER_PASSES = timedelta(minutes=100), 250


class DemoRoad:
    def __init__(self, token: str, *, is_new: bool, now_s: Callable[[], float] = time.monotonic) -> None:
        self.address, self._token, self._is_new, self._now_s = "", token, is_new, now_s
        self._road, self._due_s = Road(seed=int(site_time().timestamp())), 0.0

    def drive(self) -> None:
        """A vehicle goes by, if one is due. While the server is away the road is empty."""
        if self.address and self._now_s() >= self._due_s:
            self._due_s = self._now_s() + random.expovariate(1 / MEAN_GAP_S)
            with suppress(OSError, HTTPException):
                if self._is_new:
                    self._send_earlier(site_time())
                    self._is_new = False
                if self._send([self._road.any_pass(site_time())])["status"]["calibrate_now"]:
                    self._calibrate(site_time() + timedelta(milliseconds=250))

    def _send_earlier(self, now: datetime) -> None:
        """So that there is something to look at. The queue's dirty car has been by twice."""
        road, began = self._road, now - _EARLIER
        times = [began + _EARLIER * random.uniform(0.01, 0.99) for _ in range(_EARLIER_PASSES)]
        dirty = RoadVehicle(sample_vehicle("dirty")["plate"], "dirty")
        passes = [road.any_pass(at, with_pictures=False) for at in sorted(times)]
        self._calibrate(began)
        self._send([*passes, *(road.pass_of(dirty, began + _EARLIER * share) for share in (0.005, 0.995))])

    def _calibrate(self, at: datetime) -> None:
        self._request("POST", "calibrations", json.dumps({"entries": [calibration_ending(at)]}).encode())

    def _send(self, passes: list[dict[str, Any]]) -> Any:
        receipt = self._request("POST", "passes", json.dumps({"passes": passes}).encode())
        for sha256 in receipt["missing_media"]:
            self._request("PUT", f"media/{sha256}", self._road.media[sha256])
        self._road.media.clear()
        return receipt

    def _request(self, method: str, route: str, body: bytes) -> Any:
        with closing(HTTPConnection(urlsplit(self.address).netloc, timeout=5)) as connection:
            connection.request(method, f"/api/roadside/v1/{route}", body, {"Authorization": f"Bearer {self._token}"})
            if (response := connection.getresponse()).status != 200:
                raise HTTPException(response.status)
            return json.load(response)
