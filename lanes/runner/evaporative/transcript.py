"""A test's entries folded into what is known of it. The open test, a restarted one and its record fold alike."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from lanes.evidence.evaporative import FILLS, TANK_COLUMNS
from lanes.methods.evaporative.rules import METHOD, PHASES, RULES_NAME

LEAD_IN = "lead_in"  # the phase of rows that are logged before a timed hour (7.2.6, 7.4.3)
ENTERED = "diurnal_begun"  # its values say how the enclosure stood


class Transcript:
    def __init__(self, facts: Mapping[str, Any], entries: Iterable[tuple[str, Mapping[str, Any]]] = ()) -> None:
        self.facts, self.tanks_l = facts, facts["vehicle"]["tanks_l"]
        self.columns = [
            *("time", "phase", "hc_ppmc", "air_k", "pressure_kpa", *TANK_COLUMNS[: len(self.tanks_l)]),
            *("wall_k", "paused", "door_opened", "air_1_k", "air_2_k", "heater_pct"),
        ]
        self.events: dict[str, Mapping[str, Any]] = {}
        self.moments_s: dict[str, float] = {}  # of the events
        self.first_fills: dict[str, str] = {}  # when a fill that was taken back was done: its clause times the start
        self.rows: list[list[Any]] = []
        self.calibrations: list[Mapping[str, Any]] = []
        self.drives: dict[str, list[float | None]] = {}
        self.notes: list[Mapping[str, Any]] = []
        self.interruption: Mapping[str, Any] | None = None
        self.last_at: str = facts["opened_at"]
        self.is_simulated: bool = facts["simulated"]
        for kind, data in entries:
            self.take(kind, data)

    @property
    def is_over(self) -> bool:
        return self.interruption is not None or {"hot_soak_ended", "engine_off"} <= self.events.keys()

    def take(self, kind: str, data: Mapping[str, Any]) -> None:
        self.last_at = max(self.last_at, data["at"], key=datetime.fromisoformat)
        self.is_simulated |= data.get("simulated", False)
        if kind == "event":
            self._mark(data["name"], data)
            if data.get("values", {}).get("purge") == "air":  # it runs from the moment that it is confirmed
                self._mark("purge_started", {**data, "name": "purge_started", "values": {}})
        elif kind == "row":
            self._take_row(data)
        elif kind == "calibration":
            self.calibrations.append(data)
        elif kind == "speeds":
            self.drives.setdefault(data["drive"], []).extend(data["kmh"])
        elif kind == "note":
            self._take_note(data)
        else:
            self.interruption = self.interruption or data

    def values_of(self, event: str) -> Mapping[str, Any]:
        values: Mapping[str, Any] = self.events.get(event, {}).get("values", {})
        return values

    def rows_of(self, phase: str) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, cells, strict=True)) for cells in self.rows if cells[1] == phase]

    def evidence(self, as_of: str | None = None) -> dict[str, Any]:
        """Its `setup`, `columns` and `rows`, which are all that the verdict rests on."""
        vehicle, entered, refuelled = self.facts["vehicle"], self.values_of(ENTERED), self.values_of("refuelled")
        unended = (
            phase for phase in PHASES if f"{phase}_started" in self.events and f"{phase}_ended" not in self.events
        )
        optional = {
            "enclosure_m3": entered.get("enclosure_m3"),
            "fid_curve": entered.get("fid_curve"),
            "full_scale_ppmc": entered.get("full_scale_ppmc"),
            "vehicle_m3": vehicle["volume_m3"],
            "soak": refuelled.get("soak"),
            "running": next(unended, None),
            "as_of": self.last_at if self.interruption else as_of,
            "interruption": self.interruption,
            "simulated": self.is_simulated,
        }
        setup = {
            "method": METHOD,
            "rules": RULES_NAME,
            "time_zone": "UTC",  # each time names its own offset
            "limit_g": self.facts["limit_g"],
            "tolerance": self.facts["tolerance"],
            **{key: value for key, value in optional.items() if value},
            "events": {name: event["at"] for name, event in self.events.items()} | self.first_fills,
            "fills": [
                {"event": event, "tank": tank, "tank_l": self.tanks_l[tank - 1], **fill}
                for event in FILLS
                for tank, fill in enumerate(self.values_of(event).get("tanks", ()), start=1)
            ],
            "calibrations": list(self.calibrations),
            "drives": {name: list(speeds_kmh) for name, speeds_kmh in self.drives.items()},
        }
        return {"setup": setup, "columns": self.columns, "rows": list(self.rows)}

    def as_record(self, as_of: str | None = None) -> dict[str, Any]:
        return {
            **self.facts,
            **self.evidence(as_of),
            "simulated": self.is_simulated,
            "ended_at": self.last_at,
            "events": list(self.events.values()),
            "notes": list(self.notes),
        }

    def _mark(self, name: str, event: Mapping[str, Any]) -> None:
        # Replaced whole, and in this order, so that another thread never sees an event without its moment.
        self.moments_s = {**self.moments_s, name: datetime.fromisoformat(event["at"]).timestamp()}
        self.events = {**self.events, name: event}

    def _take_row(self, data: Mapping[str, Any]) -> None:
        """A phase begins and ends with a row, so no crash can part the two."""
        phase = data["cells"][0]
        self.rows.append([data["at"], *data["cells"]])
        for name, is_now in ((f"{phase}_started", phase != LEAD_IN), (f"{phase}_ended", data.get("is_last"))):
            if is_now and name not in self.events:
                self._mark(name, {"name": name, "at": data["at"]})

    def _take_note(self, data: Mapping[str, Any]) -> None:
        undone = data.get("undoes", ())
        self.notes.append(data)
        self.first_fills = {name: self.events[name]["at"] for name in undone if name in FILLS} | self.first_fills
        self.rows = [[at, LEAD_IN if f"{phase}_started" in undone else phase, *rest] for at, phase, *rest in self.rows]
        self.events = {name: event for name, event in self.events.items() if name not in undone}
        self.moments_s = {name: at_s for name, at_s in self.moments_s.items() if name not in undone}
        self.drives = {name: speeds for name, speeds in self.drives.items() if f"{name}_started" not in undone}
