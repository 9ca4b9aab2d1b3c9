"""How one sheet is laid out. What its headings and its values do not settle becomes a question."""

from collections import Counter
from collections.abc import Iterator
from datetime import tzinfo
from itertools import islice, pairwise
from statistics import median
from typing import NamedTuple

from lanes.evidence.sheet import Header, Sheet
from lanes.evidence.traffic.answers import ABSENT, DATE_ORDERS, Answers, Question
from lanes.evidence.traffic.cells import Habits, cleaned, is_empty, is_known_word, spelling_of, split_unit
from lanes.evidence.traffic.fields import EXPECTED, FIELDS, FIELDS_OF, NEEDED, PASSES, TIME_FROM
from lanes.evidence.traffic.headings import Heading, is_a_unit, key_of, read_heading, unit_named
from lanes.evidence.values import date_order_of, is_blank, readings_of_number, shown, tidy
from lanes.words import gettext as _

SAMPLE_ROWS = 2000
_MAX_WORDS_ASKED = 12
_DATED = ("time", "date", "calibrated_at", "inspected_on", "began_at", "until")


class Column(NamedTuple):
    position: int
    heading: str
    unit: str = ""
    unit_from: str = ""  # heading, values or answer


def find_header(sheet: Sheet, answers: Answers) -> Header:
    """A row of units under the headings counts as part of them."""
    answered = {key_of(answer) for key, answer in answers.items() if key.startswith("column:")}

    def count_known(cells: list[str]) -> int:
        fields = {heading.field for heading in map(read_heading, cells) if heading}
        return len(fields) + sum(key_of(cell) in answered for cell in cells if cell)

    header = sheet.find_header(count_known)
    rows = ((number, [tidy(cell) for cell in cells]) for number, cells in sheet.rows(header) if cells)
    number, under = next(((number, cells) for number, cells in islice(rows, 5) if any(cells)), (0, []))
    units = [cell.strip("()[]") for cell in under]
    if sum(map(is_a_unit, units)) < 2 or any(readings_of_number(cell) for cell in under):
        return header
    units += [""] * len(header.cells)
    cells = [cell if is_blank(unit) else f"{cell} ({unit})" for cell, unit in zip(header.cells, units, strict=False)]
    return header._replace(number=number, cells=cells)


class Layout:
    def __init__(self, sheet: Sheet, header: Header, kind: str, zone: tzinfo, answers: Answers) -> None:
        self.sheet, self.header, self.kind, self._answers = sheet, header, kind, answers
        self.questions: list[Question] = []
        self._sample = [cells for _number, cells in islice(sheet.rows(header), SAMPLE_ROWS) if cells]
        self.columns = self._locate()
        self.time_field = next((name for name in TIME_FROM[kind] if name in self.columns), "")
        self._ask_for_missing()
        numbers = [column.position for name, column in self.columns.items() if FIELDS[name].possible]
        self._decimal_mark = sheet.decimal_mark(header, numbers) or self._ask_decimal_mark()
        for name in [name for name in self.columns if FIELDS[name].units]:
            self._settle_unit(name)
        self.habits = Habits(zone, self._decimal_mark, self._date_order(), kind == PASSES, answers)
        self._ask_about_words()

    @property
    def unused(self) -> list[str]:
        used = {column.position for column in self.columns.values()}
        return [cell for position, cell in enumerate(self.header.cells) if cell and position not in used]

    def texts(self, name: str, *, whole_file: bool = False) -> Iterator[str]:
        """A column's cells that are not empty: the sample's, then if asked the rest."""
        at, rest = self.columns[name].position, islice(self.sheet.rows(self.header), SAMPLE_ROWS, None)
        is_longer = whole_file and len(self._sample) > SAMPLE_ROWS // 2
        for rows in (self._sample, (cells for _number, cells in rest if cells) if is_longer else ()):
            yield from (text for cells in rows if at < len(cells) and not is_empty(text := cleaned(cells[at])))

    def _locate(self) -> dict[str, Column]:
        cells, columns = self.header.cells, {}
        headings = [read_heading(cell) or Heading("", "") for cell in cells]
        answers = {name: self._answers.get(f"column:{name}", "") for name in FIELDS_OF[self.kind]}
        # A saved answer bears only on a file that has the heading it names.
        chosen = {name: at for name, answer in answers.items() for at, c in enumerate(cells) if c and c == tidy(answer)}
        for name in FIELDS_OF[self.kind]:
            found = [at for at, each in enumerate(headings) if each.field == name and at not in chosen.values()]
            found = [chosen[name]] if name in chosen else [at for at in found if headings[at].unit] or found
            if name == "no_ppm" and name not in chosen and len(found) == 1 and self._counts_rows(found[0]):
                text = _("“%(column)s” may only number the rows. Which column is NO?") % {"column": cells[found[0]]}
                spare = (cell for cell, each in zip(cells, headings, strict=True) if cell and each.field in ("", name))
                if answers[name] == ABSENT:
                    continue
                choices = {cell: cell for cell in spare} | {ABSENT: _("The file has none")}
                self.questions.append(Question(f"column:{name}", text, choices))
            if len(found) > 1:
                text = _("More than one column could be “%(field)s”. Which is it?") % {"field": _(FIELDS[name].label)}
                self.questions.append(Question(f"column:{name}", text, {cells[at]: cells[at] for at in found}))
            if found:
                unit = headings[found[0]].unit if headings[found[0]].field == name else self._unit_in(name, found[0])
                columns[name] = Column(found[0], cells[found[0]], unit, "heading")
        return columns

    def _counts_rows(self, position: int) -> bool:
        """NO is also short for number."""
        if key_of(self.header.cells[position]) != "no":
            return False
        texts = (cleaned(cells[position]) for cells in self._sample if position < len(cells))
        steps = {later - earlier for earlier, later in pairwise(int(text[:18]) for text in texts if text.isdecimal())}
        return steps in ({1}, {-1})

    def _unit_in(self, name: str, position: int) -> str:
        """Of a heading that is not one of ours."""
        _title, bracket, note = self.header.cells[position].rpartition("(")
        return (unit_named(name, note) or "?") if bracket and FIELDS[name].units else ""

    def _ask_for_missing(self) -> None:
        spare = {cell: cell for cell in self.unused}
        strange = any(not read_heading(cell) for cell in spare)
        for name in (*(() if self.time_field else ("time",)), *NEEDED[self.kind], *EXPECTED[self.kind]):
            may_lack = name in EXPECTED[self.kind]
            if name in self.columns or (may_lack and (not strange or self._answers.get(f"column:{name}") == ABSENT)):
                continue
            text = _("No column was recognised as “%(field)s”. Which is it?") % {"field": _(FIELDS[name].label)}
            choices = spare | ({ABSENT: _("The file has none")} if may_lack else {})
            self.questions.append(Question(f"column:{name}", text, choices))

    def _ask_decimal_mark(self) -> str:
        if (answer := self._answers.get("decimal")) in (".", ","):
            return answer or ""
        texts = (text for name in self.columns if FIELDS[name].possible for text in self.texts(name))
        if doubtful := next((text for text in texts if "," in text and len(readings_of_number(text)) > 1), None):
            choices = dict(zip(",.", (f"{value:g}" for value in readings_of_number(doubtful)), strict=False))
            self.questions.append(Question("decimal", _("What number is “%(value)s”?") % {"value": doubtful}, choices))
        return ""

    def _settle_unit(self, name: str) -> None:
        column, units = self.columns[name], FIELDS[name].units
        if column.unit in units:
            return
        answer = unit_named(name, self._answers.get(f"unit:{column.heading}", ""))
        if unit := answer or (not column.unit and self._unit_by_values(name)):
            self.columns[name] = column._replace(unit=unit, unit_from="answer" if answer else "values")
        elif name == "pressure_kpa":  # no verdict needs it
            del self.columns[name]
        else:
            self.columns[name] = column._replace(unit=next(iter(units)), unit_from="")
            examples = ", ".join(shown(text) for text in islice(self.texts(name), 3))
            text = _("What unit is “%(column)s” in? It begins: %(examples)s.")
            facts = {"column": shown(column.heading), "examples": examples or "—"}
            self.questions.append(Question(f"unit:{column.heading}", text % facts, {unit: unit for unit in units}))

    def _unit_by_values(self, name: str) -> str | None:
        """The standard's own unit, where the values rule out each of its rivals."""
        field, values = FIELDS[name], []
        for text in islice(self.texts(name, whole_file=True), SAMPLE_ROWS):
            number, named = split_unit(text)
            if unit := named and unit_named(name, named):
                return unit
            readings = readings_of_number(number)
            values += readings[-1:] if self._decimal_mark not in number else readings[:1]
        ours = next(iter(field.units))
        if not any(values):
            return ours  # zero is zero in each
        if name == "slope_deg" and {repr(float(value)) for value in values} == {self._answers.get("slope")}:
            return ours
        middle, (low, high) = median(abs(value) for value in values if value), field.typical
        rivals = {unit: each.to_ours or float for unit, each in field.units.items() if each.is_rival}
        left = [unit for unit, to_ours in rivals.items() if low <= abs(to_ours(middle)) <= high]
        return left[0] if left == [ours] or (len(left) == 1 and name == "pressure_kpa") else None

    def _date_order(self) -> str:
        """A day over 12 shows the order. The file's own word goes before a saved answer."""
        dated = [name for name in _DATED if name in self.columns]
        example = next((text for name in dated for text in self.texts(name) if date_order_of(text) is not None), None)
        seen = {date_order_of(text) for name in dated for text in self.texts(name)} & {*DATE_ORDERS}
        if example and not seen:
            seen = set(islice(filter(None, map(date_order_of, self.texts(dated[0], whole_file=True))), 1))
        if len(seen) == 1:
            return seen.pop() or ""
        if (answer := self._answers.get("dates", "")) in DATE_ORDERS or not example:
            return answer if answer in DATE_ORDERS else ""
        text = _("“%(value)s” could be two dates. Which comes first?") % {"value": shown(example)}
        self.questions.append(Question("dates", text, {"dmy": _("The day"), "mdy": _("The month")}))
        return ""

    def _ask_about_words(self) -> None:
        for name in [name for name in self.columns if FIELDS[name].words]:
            strange = Counter(spelling_of(text) for text in self.texts(name) if not is_known_word(name, text))
            choices = {code: code for code in FIELDS[name].words} | {ABSENT: _("Not known")}
            for word, _count in strange.most_common(_MAX_WORDS_ASKED):
                if self._answers.get(key := f"value:{name}:{word}") not in choices and not read_heading(word):
                    facts = {"value": shown(word), "column": shown(self.columns[name].heading)}
                    self.questions.append(
                        Question(key, _("What is “%(value)s” in “%(column)s”?") % facts, choices, False)
                    )
