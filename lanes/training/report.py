"""The worker's job for a lesson's report. The PDF goes back through the queue, and is kept nowhere."""

from collections.abc import Mapping
from typing import Any


def render_training_report(data: Mapping[str, Any], language: str) -> bytes:
    from reports.pdf import render_report

    return render_report(data, None, {}, language=language, with_trace=False)
