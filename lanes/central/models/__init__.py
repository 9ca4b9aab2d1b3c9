from django.db import router, transaction

from lanes.central.models.derived import Check, Flag, HeldTest, Mark, Pending, Turn
from lanes.central.models.held import Act, File, LookUp, Received, Refusal, Wanted
from lanes.central.models.register import Account, Authority, Invitation, Lane, Notice, Officer, RuleChoice, Station
from lanes.central.models.roadside import LogLine, Repeater, Sighting, SiteCase, Stale, Unsettled

__all__ = [
    "Account",
    "Act",
    "Authority",
    "Check",
    "File",
    "Flag",
    "HeldTest",
    "Invitation",
    "Lane",
    "LogLine",
    "LookUp",
    "Mark",
    "Notice",
    "Officer",
    "Pending",
    "Received",
    "Refusal",
    "Repeater",
    "RuleChoice",
    "Sighting",
    "SiteCase",
    "Stale",
    "Station",
    "Turn",
    "Unsettled",
    "Wanted",
    "atomic",
    "database",
]  # fmt: skip


def database() -> str:
    return router.db_for_write(Lane)


def atomic() -> transaction.Atomic:
    return transaction.atomic(using=database())
