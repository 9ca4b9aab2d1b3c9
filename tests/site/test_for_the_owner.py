import pytest
from django.urls import reverse

from lanes.inspections.samples import sample_vehicle
from reports.advice import likely_causes
from tests.site.station import pages_of, text_of, words_on, work


def test_a_retest_links_to_the_first_test_and_shows_both(floor, manager):
    same = {name: sample_vehicle("dirty")[name] for name in ("plate", "vin")}
    first = floor.inspect("dirty")
    floor.stopped(**same)
    second, third, next_year = floor.inspect("dirty"), floor.inspect("clean", **same), floor.inspect("clean", **same)
    work()

    links = [(test.sealed.data["first_test"] or {}) for test in (first, second, third, next_year)]
    assert [(link.get("number"), link.get("retest")) for link in links] == [
        (None, None),
        (first.number, 1),
        (first.number, 2),
        (None, None),
    ]
    first_hc = first.sealed.data["result"]["modes"]["ASM5025"]["result"]["hc_ppm"]
    (paper,) = map(words_on, pages_of(third))
    assert (first.number in paper, f"HC{first_hc}" in paper, "仅供参考" in paper) == (True, True, False)
    assert "仅供参考" in words_on(pages_of(first)[0])
    assert f">{first_hc}<" in text_of(manager.get(reverse("record", args=[third.number])))
    assert third.number in text_of(manager.get(reverse("record", args=[first.number])))


@pytest.mark.parametrize(
    ("over", "ratio", "vehicle", "hints"),
    [
        (["co_pct"], 0.9, {}, ["looks rich"]),
        (["co_pct", "hc_ppm"], 0.85, {"fuel_supply": "carburettor"}, ["choke", "misfire"]),
        (["hc_ppm"], 1.0, {}, ["misfire"]),
        (["hc_ppm"], None, {"strokes": 2}, ["two-stroke"]),
        (["no_ppm"], 1.1, {}, ["looks lean"]),
        (["no_ppm"], 1.0, {}, ["catalytic converter", "hot combustion"]),
        (["no_ppm"], 1.0, {"catalyst": "none"}, ["hot combustion"]),
        (["lambda"], 0.96, {}, ["looks rich"]),
        (["lambda"], 1.06, {}, ["looks lean"]),
        ([], 1.0, {}, ["held steady"]),
    ],
)
def test_the_advice_follows_the_pattern_of_the_gases(over, ratio, vehicle, hints):
    result = {"verdict": "fail", "modes": {"mode": {"verdict": "fail", "over": over, "result": {"lambda": ratio}}}}
    advice = likely_causes(result, {"catalyst": "three_way"} | vehicle)
    assert [hint in text for hint, text in zip(hints, advice, strict=True)] == [True] * len(hints)
