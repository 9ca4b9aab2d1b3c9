"""Holding each lane to its peers, over the last 30 days."""

from collections import defaultdict
from datetime import datetime, timedelta

from django.db.models import Count, Q
from django.utils import timezone

from lanes.central.flags import flag_for, raise_flags
from lanes.central.models import Check, Flag, HeldTest
from lanes.oversight.rules.finding import Finding
from lanes.oversight.rules.peers import apart_in_gas_checks, apart_in_pass_rate
from lanes.oversight.wording import GAS_NAMES

LOOKS_BACK = timedelta(days=30)


def compare_lanes() -> None:
    """A lane is flagged for one thing once in that time."""
    since = timezone.now() - LOOKS_BACK
    found: list[tuple[int, Finding]] = []
    for counts in _first_tests(since).values():
        found += apart_in_pass_rate(counts)
    for (gas, _rig, _simulated), errors in _check_errors(since).items():
        found += apart_in_gas_checks(gas, errors)
    for lane_id, finding in found:
        if not Flag.objects.filter(lane_id=lane_id, code=finding.code, raised_at__gt=since).exists():
            raise_flags(flag_for(lane_id, finding, timezone.localdate()))


def _first_tests(since: datetime) -> dict[object, dict[int, tuple[int, int]]]:
    tests = HeldTest.objects.filter(opened_at__gt=since, is_retest=False, verdict__in=("pass", "fail"))
    rows = tests.values_list("method", "simulated", "lane").annotate(
        passed=Count("pk", filter=Q(verdict="pass")), decided=Count("pk")
    )
    groups: dict[object, dict[int, tuple[int, int]]] = defaultdict(dict)
    for method, simulated, lane_id, passed, decided in rows:
        groups[method, simulated][lane_id] = passed, decided
    return groups


def _check_errors(since: datetime) -> dict[tuple[str, str, bool], dict[int, list[float]]]:
    groups: dict[tuple[str, str, bool], dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    checks = Check.objects.filter(ended_at__gt=since).exclude(errors={}).order_by("ended_at")
    for lane_id, rig, simulated, errors in checks.values_list("lane", "rig", "simulated", "errors").iterator():
        for gas in errors.keys() & GAS_NAMES.keys():
            groups[gas, rig, simulated][lane_id].append(max(-100, min(errors[gas], 100)))
    return groups
