"""A flag as its page shows it: the sentence, the charts, and its tests side by side."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lanes import official_time
from lanes.fields import OneOf, TextField
from lanes.oversight.examiner import MALFORMED
from lanes.oversight.rules.profile import DECLARED
from lanes.oversight.wording import CHART_WORDS, GAS_NAMES, KINDS, OUTCOMES
from reports import terms
from reports.chart import draw_chart
from reports.particulars import fact_text
from reports.plot import plots


class NoteForm(forms.Form):
    use_required_attribute = False

    note = TextField(label=_("What you found"), max_length=500, widget=forms.Textarea({"rows": 3}))

    def close(self, flag: Any, by: str) -> bool:
        """False if someone else has done so first."""
        review = {"outcome": "explained", **self.cleaned_data, "reviewed_by": by, "reviewed_at": official_time.now()}
        return bool(type(flag).objects.filter(pk=flag.pk, outcome="").update(**review))


class ReviewForm(NoteForm):
    field_order = ["outcome", "note"]

    outcome = OneOf(OUTCOMES, label=_("Finding"))


def _drawn(chart: Mapping[str, Any]) -> dict[str, Any]:
    series = [
        (terms.term(CHART_WORDS, name), [(GAS_NAMES.get(x, x), y) for x, y in points])
        for name, points in chart["series"]
    ]
    return draw_chart(chart["kind"], terms.term(CHART_WORDS, chart["title"]), series, chart["guide"])


def side_by_side(tests: Sequence[Any]) -> list[tuple[str, list[Any], bool]]:
    """Each row's label, its value in each test, and whether they differ."""
    profiles = [test.profile for test in tests]
    rows = [
        (terms.term(terms.FACTS, name), [fact_text(profile, name) for profile in profiles])
        for name in ("maker", "model", *DECLARED)
    ]
    rows.insert(0, (gettext("Test method"), [terms.term(terms.METHODS, test.method) for test in tests]))
    rows += [(name[:-1].upper(), [", ".join(each[name]) or None for each in profiles]) for name in ("calids", "cvns")]
    return [(label, values, values[0] != values[-1]) for label, values in rows if any(v is not None for v in values)]


def evidence_of(flag: Any) -> dict[str, Any]:
    tests = [test for test in (flag.other, flag.test) if test]
    innocently = flag.code in KINDS and KINDS[flag.code].innocently
    shown = {"flag": flag, "innocently": innocently and gettext(innocently), "tests": tests}
    try:
        shown["charts"] = [_drawn(chart) for chart in flag.charts if chart["series"]]
        shown["compared"] = side_by_side(tests) if tests else []
        shown["traces"] = [(test, plots(test.data, 64)) for test in tests]
    except MALFORMED:  # the flag still shows
        shown["is_unreadable"] = True
    return shown
