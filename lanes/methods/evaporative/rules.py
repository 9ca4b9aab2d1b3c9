"""The figures of HJ/T 26.3-1999. It sets no limit, and leaves the drive's tolerance to HJ/T 26.1."""

from dataclasses import dataclass
from typing import NamedTuple

METHOD, RULES_NAME = "evaporative", "HJ/T 26.3-1999"
MINUTE_S, HOUR_S = 60, 3600

DIURNAL, HOT_SOAK = MEASURED_PHASES = ("diurnal", "hot_soak")
HEAT_BUILDS = ("heat_build_1", "heat_build_2")
PHASES = (*HEAT_BUILDS, *MEASURED_PHASES)

K = {DIURNAL: 17.196, HOT_SOAK: 17.04}  # 8.1: 1.2 (12 + H/C), with H/C at 2.33 and 2.20
USUAL_VEHICLE_M3 = 1.42  # 8.1
MAX_TANKS = 3

CAP_AT_K, START_K, START_WITHIN_K = 287, 289, 1  # 7.2.8, 7.2.9
RAMP_K_PER_MIN, RAMP_WITHIN_K = 0.2333, 1.5
RISE_K, RISE_WITHIN_K = 14, 0.5
RAMP_WITHIN_MIN, HOT_SOAK_WITHIN_MIN = 2, 0.5  # of the hour
HOT_SOAK_K = (296, 304)  # 7.4.6
COLDEST_WALL_K = 293  # 6.2.1
TANKS_WITHIN_K = 1.5  # 7.2.5
FILL_PCT, FILL_WITHIN_PCT, FILL_C = 40, 2, (10, 14)  # 7.2.4
SOAK_C, ENGINE_WITHIN_K = (20, 30), 2  # 7.1.2, 7.1.12
MAX_GAP_S, MAX_PAUSE_S = 75, 180  # 6.5.3 and 6.5.5 together; and what is allowed for the FID's zero and span
AT_ONCE_S = 15  # 6.5.5
FID_WITHIN_PCT = 2  # 6.3.1.2, of full scale
LEAST_MASS_G = -0.4  # a loss larger than the background's limit (A2.2.6) is a leak or a wrong reading
LEAST_DRIVEN_PCT = 90  # of the cycle's distance. Under this it was not the cycle of 7.3.1


@dataclass(frozen=True)
class Tolerance:
    """Of the driven speed."""

    kmh: float = 2.0
    s: float = 1.0


USUAL_LIMIT_G = 2.0


class Interval(NamedTuple):
    """The time allowed between two events. The timeline counts down to it, and the verdict holds the test to it."""

    item: str
    reason: str
    clause: str
    after: str
    event: str
    least_s: int
    most_s: int | None


SOAK = (
    Interval("to_refuelling_h", "soak_time", "7.2.1", "preconditioning_ended", "refuelled", 9 * HOUR_S, 35 * HOUR_S),
    Interval("to_drive_h", "soak_time", "7.1.12", "preconditioning_ended", "drive_started", 10 * HOUR_S, 36 * HOUR_S),
)
HAND_OVER = (
    Interval("after_diurnal_min", "drive_late", "7.2.13", "diurnal_ended", "drive_started", 0, HOUR_S),
    Interval("after_engine_off_s", "sealed_late", "7.4.5", "engine_off", "hot_soak_started", 0, 2 * MINUTE_S),
    Interval("after_drive_s", "sealed_late", "7.4.5", "drive_ended", "hot_soak_started", 0, 7 * MINUTE_S),
)
PREPARATION = (
    Interval("purge_min", "preparation", "7.1.3", "purge_started", "purge_ended", 30 * MINUTE_S, None),
    Interval("to_refill_min", "preparation", "7.1.9", "heat_build_1_ended", "filled_2", 0, HOUR_S),
    Interval("to_reheat_min", "preparation", "7.1.10", "heat_build_1_ended", "heat_build_2_started", 0, 2 * HOUR_S),
    Interval("to_rollers_min", "preparation", "7.1.11", "heat_build_2_ended", "preconditioning_started", 0, 2 * HOUR_S),
    Interval("to_parking_s", "preparation", "7.1.12", "preconditioning_ended", "parked", 0, 5 * MINUTE_S),
)
INTERVALS = (*SOAK, *HAND_OVER, *PREPARATION)


def ramp_k(first_k: float, elapsed_s: float) -> float:
    """7.2.9."""
    return first_k + RAMP_K_PER_MIN * elapsed_s / MINUTE_S
