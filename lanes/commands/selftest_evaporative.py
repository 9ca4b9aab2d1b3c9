"""The evaporative self-test: both days on the fast clock. Import it only once Django has started."""

from lanes import official_time
from lanes.commands.errors import CommandError
from lanes.evaporative.conduct import open_new
from lanes.evaporative.host import EnclosureHost
from lanes.evaporative.samples import sample_test
from lanes.evaporative.stand_in import carry_on, settle
from lanes.inspections.host import CannotBeginError, LaneHost
from lanes.inspections.samples import STAND_IN
from lanes.methods.machine import Result
from lanes.runner.cues import Interruption
from lanes.runner.evaporative.simulation import ShedSimulation
from lanes.runner.simulation import Simulation
from lanes.words import gettext as _

WITHIN_PCT = 2


def run_both_days(car: str) -> tuple[str, float]:
    """The record's number, and the grams that the simulated vehicle gave off in its two measured hours."""
    lane_host, simulation = LaneHost(Simulation()), ShedSimulation(official_time.local_now())
    host = EnclosureHost(lane_host, simulation, is_selftest=True)
    try:
        settle(host)
        book = open_new(host, sample_test(car), STAND_IN)
        carry_on(host, book)
    except CannotBeginError as error:
        raise CommandError(str(error), status=1) from None
    finally:
        for unfinished in host.books.values():
            unfinished.end(Interruption("interrupted"))
        host.stop()
        lane_host.stop()
    return book.number, sum(simulation.given_off_g.values())


def is_earned(car: str, given_off_g: float, result: Result) -> bool:
    if result["verdict"] != ("fail" if car == "dirty" else "pass"):
        return False
    error_pct = 100 * (result["total_g"] / given_off_g - 1)
    message = _("The simulated vehicle gave off %(true).3f g, and %(found).3f g were found (%(error)+.1f %%).")
    print(message % {"true": given_off_g, "found": result["total_g"], "error": error_pct})
    return bool(abs(error_pct) <= WITHIN_PCT)
