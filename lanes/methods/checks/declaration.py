"""A check is data: parts that are judged one by one, each with the steps that gather its evidence."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from lanes.methods.checks.findings import FAIL, PASS, Finding, Rule, between

DAILY, VERIFICATION, GUIDED, MATRIX, ROUTINE = "daily", "verification", "guided", "matrix", "routine"
PRODUCTION = "production"  # of a vehicle, not of the equipment


def gettext_noop(text: str) -> str:
    """Marks a text for the catalogue. Translating it would be I/O."""
    return text


_ = gettext_noop


@dataclass(frozen=True)
class Tick:
    """Something that must be so."""

    name: str
    label: str
    clause: str = ""

    def judge(self, value: float) -> Finding:
        return Finding(self.name, bool(value), PASS if value else FAIL, self.clause)


@dataclass(frozen=True)
class Figure:
    name: str
    label: str
    unit: str
    possible: tuple[float, float]  # outside this it is a slip of the finger, and is asked for again
    low: float | None = None
    high: float | None = None
    clause: str = ""
    is_whole: bool = False

    def judge(self, value: float) -> Finding:
        return between(self.name, value, self.low, self.high, self.clause)._replace(unit=self.unit)


Value = Tick | Figure


@dataclass(frozen=True)
class Ask:
    """The operator does something, and enters what they see. `facts` fill the text's places."""

    text: str
    values: tuple[Value, ...] = ()
    facts: Mapping[str, float] = field(default_factory=dict)
    point: str = ""  # the values are gas readings, kept under this label


@dataclass(frozen=True)
class Leak:
    values: tuple[Tick, Figure]
    is_staged: bool = False  # a leak has been made on purpose, and must be found


@dataclass(frozen=True)
class Zero:
    values: tuple[Tick]
    on_bottle: bool = True


@dataclass(frozen=True)
class Span:
    """The high gas flows while the operator spans the analyser at its keypad."""

    values: tuple[Figure, Tick]


@dataclass(frozen=True)
class Flush:
    seconds: int = 30


@dataclass(frozen=True)
class Gas:
    """`grade` is a bottle's, `air` or `exhaust`. A valve before the probe switches between zero gas and a bottle."""

    grade: str
    seconds: int
    inlet: Literal["port", "probe", "valve", "room"] = "port"
    point: str = ""  # the mean of its last ten seconds is kept under this label
    probe_kpa: int = 0
    values: tuple[Tick, ...] = ()  # that the flow was enough


@dataclass(frozen=True)
class Coast:
    """With neither load, the rollers run free."""

    from_kmh: float
    to_kmh: float
    indicated_kw: tuple[float, float] | None = None  # drawn at random between the two
    total_kw: float | None = None


@dataclass(frozen=True)
class TorqueStep:
    at_kmh: float
    from_kw: float
    to_kw: float


@dataclass(frozen=True)
class VariableLoad:
    pass


@dataclass(frozen=True)
class Compare:
    """The operator enters a reference instrument's value, and the lane notes its own beside it."""

    ask: Ask
    at_kmh: float = 0.0


@dataclass(frozen=True)
class WarmUp:
    pass


@dataclass(frozen=True)
class ByHand:
    pass


@dataclass(frozen=True)
class InEnclosure:
    """A step of the evaporative enclosure or its FID."""

    doing: Literal["calibrating", "purging", "sealing", "injecting", "mixing", "standing", "bottle", "bottles"]
    seconds: int = 0
    ask: Ask | None = None


_OnTheRollers = Coast | TorqueStep | VariableLoad | Compare | WarmUp
Action = Ask | Leak | Zero | Span | Flush | Gas | _OnTheRollers | ByHand | InEnclosure


@dataclass(frozen=True)
class Part:
    """Its name is the `check` of an evidence folder. Parts of one name are judged alike."""

    name: str
    steps: tuple[Action, ...]
    rule: Rule | None = None

    @property
    def values(self) -> list[Value]:
        steps = (step for step in self.steps if not getattr(step, "point", "") or isinstance(step, Gas))
        return [value for step in steps for value in getattr(step, "values", ())]


@dataclass(frozen=True)
class Check:
    name: str
    title: str
    clause: str
    family: str
    instrument: str  # empty where it drives none
    parts: tuple[Part, ...]
    advice: str = ""  # what to service when it fails (C2.3.3)
    facts: Mapping[str, float] = field(default_factory=dict)  # for the places in its title

    def steps(self) -> Iterator[Action]:
        return (step for part in self.parts for step in part.steps)

    @property
    def grades(self) -> list[str]:
        """The bottles that it needs."""
        named = (
            step.grade if isinstance(step, Gas) else "high" if isinstance(step, Span) else "zero"
            for step in self.steps()
            if isinstance(step, Gas | Span) or (isinstance(step, Zero) and step.on_bottle)
        )
        return [grade for grade in dict.fromkeys(named) if grade not in ("air", "exhaust")]


ROLLERS_CLEAR = Ask(_("Take any vehicle off, and see that everyone stands clear. The rollers will start to turn."))
