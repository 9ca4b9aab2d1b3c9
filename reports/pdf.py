"""Form AB as a PDF. Only the worker imports this: WeasyPrint takes seconds to load."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import segno
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _
from weasyprint import HTML
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcher

from reports import results
from reports.explain import explain
from reports.fonts import has_chinese_font
from reports.plot import plots

_TYPE_SIZES_PT = (9.5, 8.6, 7.8, 7.0, 6.2, 5.5)


class ReportError(Exception):
    pass


@dataclass(frozen=True)
class Seal:
    token: str  # the signed statement and its signature, for the QR code
    digest: str
    key_fingerprint: str


@cache
def _fonts() -> FontConfiguration:
    if not has_chinese_font():
        raise ReportError(_("No Chinese font is installed. Install the package fonts-noto-cjk."))
    return FontConfiguration()


def warm_up() -> None:
    if has_chinese_font():
        page = '<p style="font-family: Noto Sans CJK SC, sans-serif">检测<b>报告</b></p>'
        HTML(string=page).write_pdf(font_config=_fonts())


def render_report(
    data: Mapping[str, Any], seal: Seal, sign_offs: Mapping[str, Any], *, language: str, with_trace: bool
) -> bytes:
    """The form is one A4 page whatever it holds: long names and a second fuel make the type smaller."""
    with translation.override(language):
        fonts = _fonts()
        context = {
            "data": data,
            "seal": seal,
            "sign_offs": sign_offs,
            "language": language,
            "qr": segno.make(seal.token, error="m").svg_data_uri(border=0, omitsize=True),
            "vehicle": results.vehicle_items(data),
            "equipment": results.equipment_items(data),
            "weather": results.weather_items(data),
            "tables": results.result_tables(data["result"]),
            "reasons": explain(data["result"], brief=True),
            "plots": plots(data, panel_height=170 if len(data["runs"]) == 1 else 72) if with_trace else [],
        }
        for size_pt in _TYPE_SIZES_PT[len(data["runs"]) - 1 :]:
            page = render_to_string("reports/form_ab.html", context | {"size_pt": str(size_pt)})
            document = HTML(string=page, url_fetcher=URLFetcher(allowed_protocols=["data"])).render(font_config=fonts)
            if len(document.pages) == 1 + bool(context["plots"]):
                break
        return bytes(document.write_pdf())
