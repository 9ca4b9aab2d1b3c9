"""The table of results, as the page, the tablet and the paper all show it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from lanes.methods.fuels import runs_of
from lanes.methods.machine import Result
from reports import terms
from reports.explain.wording import amount, load_text
from reports.terms import term

NOT_MEASURED = "—"
_UNITS = {"co_pct": "%", "hc_ppm": "×10⁻⁶", "no_ppm": "×10⁻⁶"}


class Cell(NamedTuple):
    value: str
    limit: str
    verdict: str  # empty where nothing was judged


def result_tables(result: Result) -> list[dict[str, Any]]:
    """One for each fuel."""
    return [_table(run) for run in runs_of(result)]


def judged_modes(run: Result) -> list[str]:
    return [name for name, plan in run["plan"].items() if plan["limits"]]


def setting_of(run: Result, mode: str) -> str:
    """The load or the engine speed that the mode is run at."""
    plan = run["plan"][mode]
    if "rpm" not in plan:
        return load_text(run, mode)
    return f"{plan['rpm']} r/min" if plan["band_rpm"] else ""


def _table(run: Result) -> dict[str, Any]:
    names = judged_modes(run)
    rows: list[dict[str, Any]] = [
        {"name": terms.POLLUTANTS[gas], "unit": _UNITS[gas], "cells": [_cell(run, name, gas) for name in names]}
        for gas in run["plan"][names[0]]["limits"]
    ]
    rows.append({"name": "λ", "cells": [_lambda(run, name) for name in names]})
    return {
        "fuel": run["fuel"],
        "limit_class": terms.limit_class_text(run["limit_class"]),
        "modes": [{"name": term(terms.MODES, name), "setting": setting_of(run, name)} for name in names],
        "limit_first": run["method"] == "motorcycle",  # as form CA has it
        "rows": rows,
        "columns": [
            (term(terms.MODES, name), [(row, row["cells"][index]) for row in rows])
            for index, name in enumerate(names)
            if name in run["modes"]
        ],
        "notes": _notes(run["method"], [run["modes"].get(name, {}) for name in names]),
    }


def _measured(mode: Mapping[str, Any], name: str) -> float | None:
    value: float | None = (mode.get("result") or {}).get(name)
    return value


def _cell(run: Result, mode_name: str, gas: str) -> Cell:
    limit, mode = amount(gas, run["plan"][mode_name]["limits"][gas]), run["modes"].get(mode_name, {})
    if (value := _measured(mode, gas)) is None:
        return Cell(NOT_MEASURED, limit, "")
    return Cell(amount(gas, value), limit, "fail" if gas in mode["over"] else "pass")


def _lambda(run: Result, mode_name: str) -> Cell:
    bounds, mode = run["plan"][mode_name].get("lambda_range"), run["modes"].get(mode_name, {})
    value = _measured(mode, "lambda")
    return Cell(
        NOT_MEASURED if value is None else f"{value:.2f}",
        f"{bounds[0]:.2f}–{bounds[1]:.2f}" if bounds else NOT_MEASURED,
        "" if not (bounds and mode) else "fail" if "lambda" in mode["over"] else "pass",
    )


def _notes(method: str, modes: list[Mapping[str, Any]]) -> list[tuple[str, list[Any]]]:
    """Rows with one value for each mode."""
    if method == "asm":
        return []
    notes = [(_("Engine speed (r/min)"), [mode.get("window", {}).get("rpm") or NOT_MEASURED for mode in modes])]
    if method == "motorcycle":  # the counts decide, and not the one mean that is printed
        counts = _("%(windows_within)d within, %(windows_over)d over")
        texts = [
            f"{counts % mode} · {term(terms.VERDICTS, mode['verdict'])}" if mode else NOT_MEASURED for mode in modes
        ]
        notes.append((_("Valid 10 s means"), texts))
    return notes
