"""A record's report as a PDF. Only the worker imports this: WeasyPrint takes seconds to load."""

import base64
import io
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import segno
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _
from PIL import Image, ImageOps
from weasyprint import HTML
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcher

from reports import particulars
from reports.advice import likely_causes
from reports.check_sheet import sheet_of
from reports.evaporative_sheet import sheet_of_test
from reports.explain import explain
from reports.fonts import has_chinese_font
from reports.plot import plots
from reports.results import result_tables
from reports.roadside_form import form_f1

_TYPE_SIZES_PT = (9.5, 8.6, 7.8, 7.0, 6.2, 5.5, 4.9)
_PICTURE_PIXELS = 1600
_FORMS = {"asm": "form_ab", "idle": "form_idle", "motorcycle": "form_ca"}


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
    data: Mapping[str, Any], seal: Seal | None, sign_offs: Mapping[str, Any], *, language: str, with_trace: bool
) -> bytes:
    """Each copy is one A4 page whatever it holds: long names and a second fuel make the type smaller.

    Training has no seal.
    """
    with translation.override(language):
        method = data["result"]["method"]
        copies = [_("Owner's copy"), _("Authority's copy"), _("Station's copy")] if method == "motorcycle" else [""]
        context = {
            "data": data,
            "seal": seal,
            "sign_offs": sign_offs,
            "language": language,
            "qr": seal and _qr(seal),
            "copies": copies,
            "plots": plots(data, panel_height=150 if len(data["runs"]) == 1 else 72) if with_trace else [],
        } | _content(data)
        # A car's form does not fit in the largest type, and each try costs a quarter of a second.
        for size_pt in _TYPE_SIZES_PT[len(data["runs"]) - (method == "motorcycle") :]:
            page = render_to_string(f"reports/{_FORMS[method]}.html", context | {"size_pt": str(size_pt)})
            document = _lay_out(page)
            if len(document.pages) == len(copies) + bool(context["plots"]):
                break
        return bytes(document.write_pdf())


def render_check_report(data: Mapping[str, Any], seal: Seal, *, language: str) -> bytes:
    with translation.override(language):
        context = {"data": data, "sheet": sheet_of(data), "seal": seal, "qr": _qr(seal), "language": language}
        return bytes(_lay_out(render_to_string("reports/check.html", context | {"size_pt": "8.6"})).write_pdf())


def render_evaporative_report(data: Mapping[str, Any], seal: Seal, *, language: str) -> bytes:
    with translation.override(language):
        context = {"data": data, "sheet": sheet_of_test(data), "seal": seal, "qr": _qr(seal), "language": language}
        return bytes(_lay_out(render_to_string("reports/evaporative.html", context | {"size_pt": "8.6"})).write_pdf())


def render_roadside_report(
    data: Mapping[str, Any], seal: Seal, read_picture: Callable[[str], bytes], *, language: str
) -> bytes:
    """Form F.1, a page for each pass."""
    with translation.override(language):
        form = form_f1(data)
        for sheet in form["sheets"]:
            sheet["images"] = [name and _for_print(read_picture(name)) for name in sheet["pictures"]]
        context = {"data": data, "seal": seal, "qr": _qr(seal), "language": language, "size_pt": "8.6"}
        return bytes(_lay_out(render_to_string("reports/form_f1.html", context | form)).write_pdf())


def _for_print(content: bytes) -> str:
    with Image.open(io.BytesIO(content)) as picture:
        upright, file = ImageOps.exif_transpose(picture).convert("RGB"), io.BytesIO()
    upright.thumbnail((_PICTURE_PIXELS, _PICTURE_PIXELS))
    upright.save(file, "JPEG", quality=88)
    return f"data:image/jpeg;base64,{base64.b64encode(file.getvalue()).decode()}"


def _qr(seal: Seal) -> str:
    return segno.make(seal.token, error="m").svg_data_uri(border=0, omitsize=True)


def _lay_out(page: str) -> Any:
    return HTML(string=page, url_fetcher=URLFetcher(allowed_protocols=["data"])).render(font_config=_fonts())


def _content(data: Mapping[str, Any]) -> dict[str, Any]:
    result, vehicle, first = data["result"], particulars.tested_vehicle(data), data["first_test"]
    return {
        "vehicle": particulars.vehicle_items(vehicle, particulars.ON_THE_FORM[result["method"]]),
        "equipment": particulars.equipment_items(data),
        "weather": particulars.weather_items(data),
        "obd": data["obd"] and particulars.obd_items(data["obd"], result["obd"]),
        "tables": result_tables(result),
        "first_tables": first and result_tables(first["result"]),
        "reasons": explain(result, brief=True),
        "advice": likely_causes(result, vehicle),
    }
