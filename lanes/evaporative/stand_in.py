"""A stand-in for the operator, who takes a simulated test through its steps with no threads and no waiting."""

from collections.abc import Callable

from django.utils.translation import gettext as _

from lanes.evaporative.conduct import is_under_way, obstacles_to, take_step
from lanes.evaporative.host import EnclosureHost
from lanes.evaporative.samples import routine_values
from lanes.inspections.host import CannotBeginError
from lanes.inspections.samples import STAND_IN
from lanes.runner.evaporative.logbook import Logbook

OVERNIGHT_S = 3 * 3600  # past the shortest soak
STEP_WITHIN_S = 3 * 3600
_SETTLING_TURNS = 20


def settle(host: EnclosureHost) -> None:
    """Until the instruments have all answered."""
    for _turn in range(_SETTLING_TURNS):
        host.lane_host.loop.turn()
        host.turn()


def skip(host: EnclosureHost, seconds: float) -> None:
    assert host.simulation
    host.simulation.skip(seconds)
    settle(host)


def turn(host: EnclosureHost) -> None:
    if host.lane_host.lane.is_driving_cycle:
        host.lane_host.loop.turn()
    host.turn()
    host.lane_host.scribe.catch_up()


def carry_on(host: EnclosureHost, book: Logbook, until: Callable[[], object] = lambda: False) -> None:
    while (step := book.step) and not until():
        if not is_under_way(host, book, step):
            if (opens_s := book.window(step).opens_s) and (wait_s := opens_s - book.now().timestamp()) > 0:
                skip(host, wait_s + OVERNIGHT_S * (step.name == "refuel"))
            if obstacles_to(host, step):
                settle(host)
            take_step(host, book, step.name, routine_values(step.name, book.tanks_l), STAND_IN)
        give_up_s = host.shed.now_s + STEP_WITHIN_S
        while (book.step is step or host.lane_host.lane.is_driving_cycle) and not until():
            turn(host)
            if question := host.shed.cue.question:
                settle(host)
                host.shed.answer(book.number, question, {"by": STAND_IN})
            if host.shed.now_s > give_up_s:
                facts = {"step": f"{step.name}/{host.shed.cue.prompt}", "faults": host.shed.faults}
                raise CannotBeginError(_("The self-test is stuck at the step %(step)s. %(faults)s") % facts)
