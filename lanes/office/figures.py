"""How the lane's work has gone: its throughput, and its rates by inspector and by driver."""

from typing import Any

from django.db.models import Count, Max, Q, QuerySet
from django.db.models.functions import Substr

from lanes.inspections.models import Inspection

PEOPLE_SHOWN = 12


def _share_pct(part: int, whole: int) -> int | None:
    return round(100 * part / whole) if whole else None


def throughput(tests: QuerySet[Inspection]) -> dict[str, Any]:
    """A void test and a retest are not a vehicle's first verdict."""
    decided = tests.filter(verdict__in=("pass", "fail")).order_by()
    first = Q(first_number="")
    counts = decided.aggregate(
        decided=Count("id"),
        days=Count("opened_on", distinct=True),
        first=Count("id", filter=first),
        first_passed=Count("id", filter=first & Q(verdict="pass")),
    )
    by_hour = decided.values(hour=Substr("opened_at", 1, 13)).annotate(count=Count("id"))
    return {
        "per_day": counts["decided"] / counts["days"] if counts["days"] else None,
        "busiest_hour": by_hour.aggregate(most=Max("count"))["most"],
        "first_pass_pct": _share_pct(counts["first_passed"], counts["first"]),
    }


def rates_by(tests: QuerySet[Inspection], key: str, name: str) -> list[dict[str, Any]]:
    """The busiest people first. A test that ended before its checklist has no driver."""
    rows = (
        tests.exclude(**{name: ""})
        .order_by()
        .values(key)
        .annotate(
            person=Max(name),
            count=Count("id"),
            voids=Count("id", filter=Q(verdict="void")),
            retried=Count("id", filter=Q(retries__gt=0)),
        )
        .order_by("-count", "person")
    )
    return [
        row
        | {"void_pct": _share_pct(row["voids"], row["count"]), "retry_pct": _share_pct(row["retried"], row["count"])}
        for row in rows[:PEOPLE_SHOWN]
    ]
