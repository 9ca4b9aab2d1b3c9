"""A road with a remote-sensing device beside it: a fleet that goes by, as the device reports and photographs it."""

import hashlib
import io
import random
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Any

from PIL import Image, ImageDraw, ImageFont

SLOPE_DEG, LANES, HC_TO_HEXANE = 1.5, 2, 0.5  # it reads HC as propane

_EXHAUSTS = {  # CO %, HC as hexane ppm, NO ppm
    "clean": (0.12, 45, 130),
    "marginal": (1.7, 340, 1200),
    "dirty": (3.6, 640, 700),
    "dead_catalyst": (0.9, 190, 2300),
}
_PAINTS = ("#b8bec4", "#f0f1ee", "#2d3338", "#8d2a2a", "#2f5580", "#6b7268")
_PLATES = {"blue": ("#1746a8", "white"), "green": ("#9be3a6", "black"), "yellow": ("#f6c92e", "black")}


@dataclass(frozen=True)
class RoadVehicle:
    plate: str
    exhaust: str
    plate_colour: str = "blue"
    fuel: str | None = "petrol"

    @property
    def is_high_emitter(self) -> bool:
        return self.exhaust in ("dirty", "dead_catalyst")


class Road:
    def __init__(self, seed: int = 0, fleet_size: int = 900) -> None:
        """The fleet is the same whatever the seed."""
        self._chance, maker = random.Random(seed), random.Random(0)
        self.fleet = [_any_vehicle(maker, number) for number in range(fleet_size)]
        self.media: dict[str, bytes] = {}  # by SHA-256, until they are sent

    def any_pass(self, at: datetime, *, with_pictures: bool = True) -> dict[str, Any]:
        """As it goes on a real road: some brake, some leave no plume, and some plates cannot be read."""
        chance = self._chance
        vehicle = chance.choice(self.fleet)
        seen = self.pass_of(vehicle, at, with_pictures=with_pictures or vehicle.is_high_emitter)
        seen |= {"speed_kmh": round(chance.uniform(28, 62), 1), "accel_ms2": round(chance.gauss(0.22, 0.38), 2)}
        if chance.random() < 0.06:
            seen |= dict.fromkeys(("co_pct", "co2_pct", "hc_ppm", "no_ppm"))
        return seen | ({"plate": None, "plate_colour": None} if chance.random() < 0.03 else {})

    def pass_of(self, vehicle: RoadVehicle, at: datetime, *, with_pictures: bool = True) -> dict[str, Any]:
        """At a steady pull."""
        chance, spread = self._chance, 0.6 if vehicle.exhaust == "clean" else 0.04
        co_pct, hc_ppm, no_ppm = (usual * chance.lognormvariate(0, spread) for usual in _EXHAUSTS[vehicle.exhaust])
        pictures = {hashlib.sha256(each).hexdigest(): each for each in (_pictures(vehicle) if with_pictures else ())}
        self.media |= pictures
        return {
            "time": at.isoformat(timespec="milliseconds"),
            "lane": chance.randint(1, LANES),
            "plate": vehicle.plate,
            "plate_colour": vehicle.plate_colour,
            "fuel": vehicle.fuel,
            "speed_kmh": round(chance.uniform(38, 48), 1),
            "accel_ms2": round(chance.uniform(0.1, 0.4), 2),
            "co_pct": round(co_pct, 2),
            "co2_pct": round(14.9 - 0.72 * co_pct, 2),
            "hc_ppm": round(hc_ppm / HC_TO_HEXANE),
            "no_ppm": round(no_ppm),
            "wind_ms": round(chance.uniform(1.2, 2.4), 1),
            "temperature_c": round(chance.uniform(21.3, 21.7), 1),
            "humidity_pct": chance.randint(52, 54),
            "pressure_kpa": 101.1,
            "weather": "clear",
            "pictures": list(pictures),
        }


def _any_vehicle(chance: random.Random, number: int) -> RoadVehicle:
    plate = f"粤{chance.choice('ABE')}S{number:04d}"
    if chance.random() < 0.05:
        return RoadVehicle(plate, "dead_catalyst", "yellow", "diesel")
    exhaust = chance.choices(list(_EXHAUSTS), (91, 4, 3, 2))[0]
    return RoadVehicle(plate, exhaust, fuel=chance.choice(("petrol", "petrol", None)))


@cache
def _font(size: int) -> Any:
    try:
        return ImageFont.truetype("NotoSansCJK-Bold.ttc", size)
    except OSError:
        return ImageFont.load_default(size)


def _pictures(vehicle: RoadVehicle) -> list[bytes]:
    """From behind: far, near, and the plate."""
    scene, (ground, ink) = Image.new("RGB", (960, 720), "#dbe6ec"), _PLATES[vehicle.plate_colour]
    draw, paint = ImageDraw.Draw(scene), _PAINTS[sum(map(ord, vehicle.plate)) % len(_PAINTS)]
    draw.rectangle((0, 200, 960, 720), "#a9b79b")
    draw.polygon(((390, 200), (570, 200), (1100, 720), (-140, 720)), "#777d80")
    for left in (322, 586):
        draw.rounded_rectangle((left, 500, left + 52, 572), 12, "#1b1d1f")
    draw.polygon(((372, 310), (588, 310), (636, 410), (324, 410)), paint)
    draw.polygon(((386, 324), (574, 324), (606, 396), (354, 396)), "#39464f")
    draw.rounded_rectangle((304, 402, 656, 536), 26, paint)
    for left in (316, 584):
        draw.rounded_rectangle((left, 424, left + 60, 448), 8, "#c8372d")
    draw.rounded_rectangle((405, 462, 555, 506), 5, ground, ink, 2)
    draw.text((480, 483), vehicle.plate, ink, _font(26), anchor="mm")
    files = []
    for box in ((0, 0, 960, 720), (240, 250, 720, 610), (372, 400, 588, 562)):
        picture, file = scene.resize((480, 360), box=box), io.BytesIO()
        ImageDraw.Draw(picture).text((10, 6), "模拟 SIMULATED", "white", _font(16), stroke_width=2, stroke_fill="#333")
        picture.save(file, "JPEG", quality=70)
        files.append(file.getvalue())
    return files
