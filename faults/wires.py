"""Pulled cables and split, corrupt and late frames, at seeded moments of whole inspections."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import product
from random import Random
from typing import NamedTuple

from faults.figures import Figure, Plan, never
from faults.line import KINDS, Mishap
from faults.trial import Outcome, Trial, Vehicle
from instruments.drivers.catalogue import BY_KIND
from lanes.runner.cues import Step

RECOVERY_S, RELEASE_S, BLIND_S = 3.0, 2.0, 1.5
VEHICLES = (
    *(Vehicle("asm", "clean"), Vehicle("motorcycle", "dirty"), Vehicle("asm", "dirty"), Vehicle("motorcycle", "clean")),
    *(Vehicle("asm", "marginal"), Vehicle("asm", "clean", has_fault_code=True), Vehicle("idle", "dirty")),
)


class Case(NamedTuple):
    models: Mapping[str, str]
    vehicle: Vehicle
    seed: int
    instrument: str
    mishap: Mishap
    unharmed: Outcome
    outcome: Outcome

    def __str__(self) -> str:
        found = f"{self.outcome.verdict} ({self.outcome.reason}) for {self.unharmed.verdict}"
        return f"{self.models[self.instrument]}, {self.vehicle}, seed {self.seed}, {self.mishap}: {found}"


def rigs() -> list[dict[str, str]]:
    """As few as have every model between them."""
    count = max(map(len, BY_KIND.values()))
    return [{kind: list(models)[place % len(models)] for kind, models in BY_KIND.items()} for place in range(count)]


def _moment_s(instrument: str, unharmed: Outcome, random: Random) -> float:
    """Mostly while the verdict hangs on this instrument."""
    spans_s = unharmed.spans_s
    decisive = Step.OBD_READING if instrument == "obd" else Step.TESTING
    if random.random() < 0.3 or decisive not in spans_s:
        return random.uniform(0, spans_s[Step.IDLE][0])
    return random.uniform(*spans_s[decisive])


def _cases(plan: Plan) -> Iterator[Case]:
    random = Random(plan.seed)
    pairs = zip(rigs()[1:3], VEHICLES[::3], strict=False) if plan.is_short else product(rigs(), VEHICLES)
    short_kinds = iter(KINDS)
    for models, vehicle in pairs:
        unharmed = Trial(models, vehicle, plan.seed).run()
        instruments = [kind for kind in models if kind != "obd" or unharmed.obd]
        mishaps = list(product(instruments, KINDS))
        if plan.is_short:
            mishaps = [(instrument, next(short_kinds)) for instrument in ("dynamometer", random.choice(instruments))]
        for instrument, kind in mishaps:
            mishap, seed = Mishap.drawn(kind, _moment_s(instrument, unharmed, random), random), random.getrandbits(16)
            outcome = Trial(models, vehicle, seed).run(instrument, mishap)
            yield Case(models, vehicle, seed, instrument, mishap, unharmed, outcome)


def _longest(key: str, cases: list[Case], field: str, most: float) -> Figure:
    over = [str(case) for case in cases if getattr(case.outcome, field) > most]
    return Figure(key, max(getattr(case.outcome, field) for case in cases), most, cases=over)


def run(plan: Plan) -> Iterator[Figure]:
    cases = list(_cases(plan))
    decided = [case for case in cases if case.outcome.verdict in ("pass", "fail")]
    voided = Counter(case.mishap.kind for case in cases if case.outcome.verdict == "void")
    yield Figure("inspections", len(cases))
    yield Figure("decided", len(decided), least=1)
    yield from (Figure(f"void_when_{kind}", voided[kind]) for kind in KINDS)
    yield never("stuck", [str(case) for case in cases if case.outcome.verdict == "stuck"])
    yield never("unearned_verdicts", [str(case) for case in decided if case.outcome.verdict != case.unharmed.verdict])
    yield never(
        "obd_findings_changed", [str(case) for case in cases if case.outcome.obd not in (None, case.unharmed.obd)]
    )
    yield never("decided_without_a_sample", [str(case) for case in decided if case.outcome.blind_s > BLIND_S])
    yield _longest(
        "replug_to_reading_s", [case for case in cases if case.mishap.kind == "pulled"], "recovery_s", RECOVERY_S
    )
    yield _longest("load_left_on_s", cases, "load_left_s", RELEASE_S)
