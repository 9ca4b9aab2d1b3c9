"""An evaporative test's plots, for the live page, the record and the paper alike."""

from collections.abc import Iterator, Sequence
from math import ceil, floor
from typing import Any, NamedTuple

from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from lanes.methods.evaporative import rules
from lanes.methods.evaporative.cycle import CYCLES
from lanes.methods.evaporative.observed import Observed
from lanes.methods.evaporative.verdict import masses_g
from reports.explain.evaporative import PLACES
from reports.plot import Scale, round_step
from reports.terms import term

LEFT, RIGHT, TOP, BOTTOM = 46, 24, 28, 24
_INKS = ("#17211d", "#1746a8", "#855600")

Line = Sequence[tuple[float, float | None]]  # minutes, and a value or a break


class Plot(NamedTuple):
    title: str
    minutes: float
    lines: Sequence[Line]
    band: Sequence[tuple[float, float, float]] = ()  # minutes, low, high
    shows: Sequence[float] = ()  # values that its scale must hold
    marks: Sequence[tuple[float, float]] = ()  # stretches that were at fault

    def svg(self, width: int, height: int) -> str:
        values = [value for line in self.lines for _minute, value in line if value is not None]
        values += [*self.shows, *(edge for _minute, *edges in self.band for edge in edges)]
        step = round_step(max(max(values) - min(values), 0.01), 5)
        steps = range(floor(min(values) / step + 0.1), ceil(max(values) / step) + 1)
        last_min = max([self.minutes, *(line[-1][0] for line in self.lines if line)])
        x, y = Scale(0, last_min, LEFT, width - RIGHT), Scale(steps[0] * step, steps[-1] * step, height - BOTTOM, TOP)
        edge = [*((at, low) for at, low, _high in self.band), *((at, high) for at, _low, high in self.band[::-1])]
        step_min = max(int(round_step(last_min, width // 70)), 1)
        context = {
            **{"title": self.title, "width": width, "height": height, "left": LEFT, "right": width - RIGHT},
            **{"top": TOP, "bottom": height - BOTTOM},
            "levels": [(y(index * step), f"{index * step:g}") for index in steps],
            "minutes": [(x(minute), minute) for minute in range(0, int(last_min) + 1, step_min)],
            "band": _path(edge, x, y),
            "lines": [(_path(line, x, y), ink) for line, ink in zip(self.lines, _INKS, strict=False)],
            "marks": [(x(first), max(x(last), x(first) + 2)) for first, last in self.marks],
        }
        return render_to_string("reports/evaporative_plot.html", context)


def _path(line: Line, x: Scale, y: Scale) -> str:
    moves = ("L" if index and line[index - 1][1] is not None else "M" for index in range(len(line)))
    return "".join(
        f"{move}{x(at)} {y(value)}" for move, (at, value) in zip(moves, line, strict=True) if value is not None
    )


def plots_of_phase(observed: Observed, phase: str, gaps: Sequence[Any]) -> Iterator[Plot]:
    if not (whole := observed.whole(phase)):
        return
    rows, name, first = observed.phases[phase], term(PLACES, phase), whole[0]
    marks = [(gap["first_s"] / 60, gap["last_s"] / 60) for gap in gaps if gap["phase"] == phase]

    band: list[tuple[float, float, float]]

    def minute(at_s: float) -> float:
        return (at_s - rows[0].at_s) / 60

    if phase == rules.HOT_SOAK:
        airs, band = [(minute(row.at_s), row.air_k) for row in rows], [(at, *rules.HOT_SOAK_K) for at in (0, 60)]
        yield Plot(_("%(phase)s: air (K)") % {"phase": name}, 60, [airs], band, marks=marks)
    else:
        tanks = [[(minute(row.at_s), row.fuel_k[tank]) for row in rows] for tank in range(len(first.fuel_k))]
        ramp = [(at, rules.ramp_k(first.fuel_k[0] or 0, 60 * at)) for at in (0, 60)]
        band = [(at, aim_k - rules.RAMP_WITHIN_K, aim_k + rules.RAMP_WITHIN_K) for at, aim_k in ramp]
        yield Plot(_("%(phase)s: fuel against its ramp (K)") % {"phase": name}, 60, tanks, band, marks=marks)
    if phase in rules.MEASURED_PHASES:
        masses = [(minute(row.at_s), mass_g) for row, mass_g in masses_g(observed, phase)]
        title = _("%(phase)s: hydrocarbons (g)") % {"phase": name}
        yield Plot(title, 60, [masses], shows=(0, observed.limit_g / 4), marks=marks)


def plot_of_drive(observed: Observed, name: str, excursions: Sequence[Any]) -> Plot:
    cycle, speeds = CYCLES[name], [(t_s / 60, kmh) for t_s, kmh in enumerate(observed.drives[name])]
    edges = ((t_s, cycle.band_kmh(t_s, observed.tolerance)) for t_s in range(0, cycle.duration_s + 1, 2))
    band = [(t_s / 60, max(low, 0), high) for t_s, (low, high) in edges]
    marks = [(each["first_s"] / 60, each["last_s"] / 60) for each in excursions]
    return Plot(
        _("%(phase)s: speed (km/h)") % {"phase": term(PLACES, name)}, cycle.duration_s / 60, [speeds], band, marks=marks
    )
