"""emlane selftest: one simulated inspection through the serial drivers, the runner, the ledger and the worker."""

import signal
import time
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path

from lanes.commands import system_packages
from lanes.commands.boot import chosen_folder, start_django
from lanes.commands.errors import CommandError
from lanes.commands.export import export_record
from lanes.commands.judge import describe
from lanes.commands.supervisor import Supervisor
from lanes.evidence.document import Section
from lanes.evidence.errors import EvidenceError
from lanes.evidence.folder import judge_folder
from lanes.methods.catalogue import METHODS
from lanes.methods.evaporative.rules import RULES_NAME
from lanes.methods.machine import Result
from lanes.methods.roadside.rules import DB11_318_2022
from lanes.methods.rules import RuleSet
from lanes.words import gettext as _

MAX_SIMULATED_S = 1800
REPORT_WITHIN_S = 90


def run(options: Namespace) -> int:
    if missing := system_packages.missing():
        raise CommandError(system_packages.advice(missing), status=1)
    is_roadside = options.method == "roadside"
    car = options.vehicle or ("dirty" if is_roadside else "clean")  # only a dirty one gets as far as a notice
    rules, folder = _chosen_rules(options), chosen_folder(options)
    folder.secret()
    _check_may_overwrite(options.out)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with folder.lock("serve"):
        start_django(folder, options.language)
        from lanes.commands import processes

        with processes.queue_and_worker(folder) as children, Supervisor(children) as supervisor:
            supervisor.tend()
            number, is_earned = _simulate(car, options.method, rules)
            _await_report(number, supervisor.tend)
    export_record(number, options.out)
    result = judge_folder(options.out)
    print(describe(options.out, result))
    if not is_earned(result):
        raise CommandError(
            _("The self-test failed: this is not the verdict that the simulated vehicle earns."), status=1
        )
    print(_("The self-test passed. Record: %(number)s") % {"number": number})
    return 0


def _simulate(car: str, test: str, rules: RuleSet | None) -> tuple[str, Callable[[Result], bool]]:
    """The record's number, and what tells whether its result is the right one."""
    if rules:
        return _inspect(car, test, rules), lambda result: result["verdict"] == _earned_verdict(car, rules)
    if test == "roadside":
        return _drive_by(car), partial(_is_earned_at_the_roadside, car)
    from lanes.commands.selftest_evaporative import is_earned, run_both_days

    number, given_off_g = run_both_days(car)
    return number, partial(is_earned, car, given_off_g)


def _earned_verdict(car: str, rules: RuleSet) -> str:
    is_over_national_limit = car == "marginal" and rules.method == "asm" and rules.provisional
    return "fail" if car == "dirty" or is_over_national_limit else "pass"


def _is_earned_at_the_roadside(car: str, result: Result) -> bool:
    found = {one["verdict"] for one in result["passes"]}, len(result["failed_vehicles"])
    return found == (({"over"}, 1) if car == "dirty" else ({"within"}, 0))


def _drive_by(car: str) -> str:
    from lanes.commands.selftest_roadside import drive_by_twice
    from lanes.roadside.evidence import RoadsideError

    try:
        return drive_by_twice(car)
    except RoadsideError as error:
        raise CommandError(str(error), status=1) from None


def _chosen_rules(options: Namespace) -> RuleSet | None:
    """Not the lane's own, whose limits an authority may have changed. Two standards have only the one."""
    method = METHODS.get(options.method, METHODS["motorcycle"])
    try:
        if only := {"roadside": DB11_318_2022.name, "evaporative": RULES_NAME}.get(options.method):
            Section({"rules": options.rules or only}, "selftest").choice("rules", [only])
            return None
        given = Section({"rules": options.rules or method.usual.name}, "selftest")
        return method.newest[given.choice("rules", method.newest)]
    except EvidenceError as error:
        raise CommandError(str(error)) from None


def _check_may_overwrite(out: Path) -> None:
    """An earlier self-test's evidence may be replaced. A real vehicle's may not."""
    out.mkdir(parents=True, exist_ok=True)
    record = out / "record.json"
    if (out / "setup.json").exists() and not (record.exists() and b'"simulated":true' in record.read_bytes()):
        raise CommandError(_("%(folder)s holds other evidence. Name a new folder.") % {"folder": out})


def _inspect(car: str, test: str, rules: RuleSet) -> str:
    from lanes.inspections.host import CannotBeginError, LaneHost
    from lanes.inspections.samples import STAND_IN, STAND_IN_DRIVER, sample_vehicle
    from lanes.runner.simulation import Simulation, routine_answer

    host = LaneHost(Simulation())
    try:
        number = host.begin(sample_vehicle(car, test=test), STAND_IN, car, rules)
        while (state := host.loop.turn()).job:
            host.scribe.catch_up()
            if state.storage_failing or state.clock_s > MAX_SIMULATED_S:
                facts = {"step": state.cue.step, "faults": dict(state.faults)}
                raise CommandError(_("The self-test is stuck at the step %(step)s. %(faults)s") % facts, status=1)
            if state.cue.asks:
                host.lane.answer(number, state.cue.step, routine_answer(state, STAND_IN_DRIVER))
    except CannotBeginError as error:
        raise CommandError(str(error), status=1) from None
    finally:
        host.stop()
    return number


def _await_report(number: str, tend: Callable[[], None]) -> None:
    from django.db.models import Q

    from lanes.inspections.models import Task
    from lanes.inspections.sweep import sweep

    deadline_s = time.monotonic() + REPORT_WITHIN_S
    its_own = Q(inspection__number=number) | Q(record__subject=number)
    while task := Task.objects.filter(its_own, kind=Task.REPORT, done_at=None).first():
        if task.error or time.monotonic() > deadline_s:
            cause = task.error or _("the worker did not answer.")
            raise CommandError(_("The report could not be made: %(cause)s") % {"cause": cause}, status=1)
        tend()
        sweep()
        time.sleep(0.05)
