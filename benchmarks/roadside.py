"""A busy site's million passes: importing them, then the live page and a plate search."""

import random
import shutil
from array import array
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from urllib.parse import quote
from zoneinfo import ZoneInfo

from benchmarks.running import Figure, p95_ms, run_measured, signed_in_as_manager

MILLION, VEHICLES_A_DAY, PASSES_OF_A_VEHICLE, HIGH_EMITTERS_ONE_IN = 1_000_000, 30_000, 5, 33
_HEADER = (
    "time,lane,plate,plate_colour,fuel,speed_kmh,accel_ms2,co_pct,co2_pct,hc_ppm,no_ppm,"
    "wind_ms,temperature_c,humidity_pct,weather,calibrated_at\n"
)


def plate_of(vehicle: int) -> str:
    return f"京{'ABCEFGHJ'[vehicle // 100_000 % 8]}{vehicle % 100_000:05d}"


def write_traffic(path: Path, count: int, *, is_shuffled: bool = False) -> None:
    """Up to now, on three lanes. Each vehicle goes by five times, and 3 % of them are over each time."""
    chance, gap_s, numbers = random.Random(1), 86_400 / VEHICLES_A_DAY, array("I", range(count))
    began = datetime.now(ZoneInfo("Asia/Shanghai")).replace(tzinfo=None) - timedelta(seconds=count * gap_s)
    if is_shuffled:
        chance.shuffle(numbers)
    with path.open("w", encoding="utf-8") as file:
        file.write(_HEADER)
        for number in numbers:
            at = began + timedelta(seconds=(number + chance.uniform(-3, 0)) * gap_s)
            vehicle = number * 7919 % (count // PASSES_OF_A_VEHICLE)
            co_pct = chance.lognormvariate(-2, 0.8) + 2.5 * (vehicle % HIGH_EMITTERS_ONE_IN == 0)
            file.write(
                f"{at.isoformat(timespec='milliseconds')},{chance.randint(1, 3)},{plate_of(vehicle)},blue,petrol,"
                f"{chance.uniform(25, 60):.1f},{chance.gauss(0.25, 0.3):.2f},{co_pct:.2f},{chance.uniform(12, 15):.2f},"
                f"{chance.lognormvariate(3.6, 0.7):.0f},{chance.lognormvariate(4.8, 0.8):.0f},"
                f"{chance.uniform(0, 4):.1f},{chance.uniform(15, 25):.1f},{chance.uniform(40, 60):.0f},clear,"
                f"{at:%Y-%m-%dT%H}:00:00\n"
            )


def _import(scratch: Path, count: int, *, is_shuffled: bool = False) -> tuple[float, float]:
    shutil.rmtree(scratch / "data", ignore_errors=True)
    write_traffic(file := scratch / "traffic.csv", count, is_shuffled=is_shuffled)
    return run_measured("roadside", "import", file, "--slope", 1.5, "--data", scratch / "data")


def measure(scratch: Path) -> Iterator[Figure]:
    quarter_s, _mb = _import(scratch, MILLION // 4)
    shuffled_s, _mb = _import(scratch, MILLION, is_shuffled=True)
    million_s, million_mb = _import(scratch, MILLION)
    yield Figure("import_million_s", million_s, 120)
    yield Figure("import_million_mb", million_mb, 400)
    yield Figure("import_million_shuffled_s", shuffled_s, 120)
    yield Figure("import_million_vs_quarter", million_s / quarter_s, 5)  # 4 is in step with the rows
    with signed_in_as_manager(scratch / "data") as fetch:
        yield Figure("live_page_p95_ms", p95_ms(fetch, [("/roadside/", "京")] * 50), 200)
        plates = [plate_of(vehicle) for vehicle in random.Random(2).sample(range(MILLION // PASSES_OF_A_VEHICLE), 50)]
        searches = [(f"/roadside/passes/?plate={quote(plate)}", f">{plate}<") for plate in plates]
        yield Figure("plate_search_p95_ms", p95_ms(fetch, searches), 200)
