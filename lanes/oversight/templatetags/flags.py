from django import template

from lanes.oversight import wording
from reports.terms import term

register = template.Library()

register.filter("flag_title", wording.title_of)
register.filter("flag_sentence", wording.sentence_of)


@register.filter
def flag_outcome(code: str) -> str:
    return term(wording.OUTCOMES, code)
