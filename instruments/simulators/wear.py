"""What goes wrong with a rig over the years."""

from collections.abc import Callable

from instruments.simulators.rig import Rig

Wear = Callable[[Rig, bool], None]  # given whether it is worn, or mended


def _bearing(rig: Rig, is_worn: bool) -> None:
    rig.rollers.extra_drag_share = 0.11 * is_worn


def _leak(rig: Rig, is_worn: bool) -> None:
    rig.bench.leak_share = 0.08 * is_worn


def _no_cell(rig: Rig, is_worn: bool) -> None:
    rig.bench.no_lag_s = 4.5 if is_worn else type(rig.bench).no_lag_s


def _filter(rig: Rig, is_worn: bool) -> None:
    rig.bench.blocked = is_worn


WEAR: dict[str, Wear] = {"bearing": _bearing, "leak": _leak, "no_cell": _no_cell, "filter": _filter}
