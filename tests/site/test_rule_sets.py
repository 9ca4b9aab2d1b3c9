from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from lanes.inspections.verify import Verification
from lanes.ledger import keys
from lanes.ledger.models import Record
from lanes.station.rule_sets import rules_in_force
from tests.site.station import pages_of, text_of, words_on, work

NATIONAL = "GB 18285-2018"


@pytest.fixture
def authority(floor, signed_in):
    return signed_in("authority")


def choose(client, method, rules="", days_ahead=0, **changes):
    url = f"{reverse('choose_rule_set', args=[method])}?rules={rules}"
    offered = {field.name: field.value() for field in client.get(url).context["form"]}
    since = timezone.localdate() + timedelta(days=days_ahead)
    return client.post(url, offered | {"since": since, "accepted": "on"} | changes)


def test_a_rule_set_applies_from_its_day(authority):
    today = timezone.localdate()
    choose(authority, "asm", NATIONAL, days_ahead=10)
    choose(authority, "asm", days_ahead=20)
    in_force = [rules_in_force("asm", today + timedelta(days=days)) for days in (9, 10, 20)]
    assert [rules and rules.name for rules in in_force] == ["DB44/592-2009", NATIONAL, None]
    assert "Not yet in force" in text_of(authority.get(reverse("rule_sets")))


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"days_ahead": -1}, "since"),
        ({"days_ahead": 4000}, "since"),
        ({"accepted": ""}, "accepted"),
        ({"limit_0": "0.355"}, "limit_0"),
        ({"limit_1": "0"}, "limit_1"),
        ({"limit_2": ""}, "limit_2"),
    ],
)
def test_an_impossible_choice_is_refused_at_its_field(authority, changes, field):
    assert list(choose(authority, "asm", NATIONAL, **changes).context["form"].errors) == [field]
    assert not Record.objects.exists()


def test_changed_limits_are_a_new_version_and_old_records_stay_as_they_were(floor, authority):
    choose(authority, "asm", NATIONAL)
    before = floor.inspect()
    choose(authority, "asm", NATIONAL, limit_1="12", limit_4="12")
    after = floor.inspect()
    work()

    results = [inspection.sealed.data["result"] for inspection in (before, after)]
    assert [(each["verdict"], each["limit_class"], each["limits_version"]) for each in results] == [
        ("pass", "a", 1),
        ("fail", "b", 2),
    ]
    assert Verification(keys.public_key()).problems == []
    assert all(text in words_on(pages_of(after)[0]) for text in ("暂行规则", "第2版"))

    versions = []
    for limit in ("13", "12"):
        choose(authority, "asm", NATIONAL, limit_1=limit)
        versions.append(rules_in_force("asm").limits_version)
    assert versions == [3, 2]


def test_the_page_shows_limits_and_loads_with_their_clauses(motorcycle_lane, manager):
    page = text_of(manager.get(reverse("rule_sets")))
    assert all(
        text in page for text in ("4, table 1, table 2", "Moped, Class I<", "3000", "table A.1, table A.2", "0.69")
    )
    assert "Change the limits" not in page
