"""emlane roadside import. Import this only once Django has started."""

import sys
from argparse import Namespace
from collections.abc import Callable, Mapping
from typing import IO

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from lanes.commands.errors import CommandError
from lanes.commands.roadside import devices_named
from lanes.datafolder import FolderInUseError
from lanes.evidence.document import Section, read_document
from lanes.evidence.roadside import answers_in, site_figures
from lanes.evidence.traffic.reader import TrafficFile
from lanes.roadside import imports
from lanes.roadside.arrivals import ADDED, REPEATED
from lanes.roadside.equipment import add_device, save_mapping
from lanes.roadside.models import Device, Import, Site, check_code
from lanes.roadside.preview import Preview, preview_of
from reports import terms

FIRST_DEVICE, BAD_ROWS_SHOWN, _BAR_WIDTH = "R1", 20, 30


def import_file(options: Namespace) -> int:
    figures, answers = _beside(options)
    job = Import(source=Import.COMMAND, name=str(options.file.resolve()), language=options.language, answers=answers)
    job.size_bytes, job.device = options.file.stat().st_size, _device(options.device)
    file = _understood(job, figures)
    with transaction.atomic():  # a preview leaves no new device behind
        if not job.device.pk:
            site = Site(slope_deg=figures.get("slope_deg"))
            job.device.hc_to_hexane = figures.get("hc_to_hexane", 1)
            job.device = add_device(job.device, site, None)
        preview = preview_of(file, job.device, figures)
        transaction.set_rollback(options.preview or not file.is_understood)
    _show(preview, with_bad_rows=options.preview)
    if not file.is_understood:
        raise CommandError(_("Nothing was taken in. Answer the questions with --answer, and run it again."))
    if options.preview:
        return 0
    if options.save_mapping:
        save_mapping(job.device, job.answers, None)
    with _its_turn():
        imports.run_import(job, file, figures, _progress_bar())
    return _report(job)


def _beside(options: Namespace) -> tuple[dict[str, float], dict[str, str]]:
    """The trace of an evidence folder is read with that folder's site."""
    figures, answers, setup = {}, {}, options.file.with_name("setup.json")
    if setup.is_file() and (document := read_document(setup)).values.get("method") == "roadside":
        figures, answers = site_figures(document.section("site")), answers_in(document)
    if options.slope is not None:
        figures |= site_figures(Section({"slope_deg": options.slope}, "--slope"))
    return figures, answers | dict(options.answer) | ({"kind": options.kind} if options.kind else {})


def _device(code: str | None) -> Device:
    """A folder with none gets its first."""
    if len(devices := devices_named(code)) > 1:
        raise CommandError(_("Say which device with --device: %(codes)s.") % {"codes": ", ".join(map(str, devices))})
    try:
        return devices[0] if devices else Device(code=check_code(code or FIRST_DEVICE), simulated=settings.DEMO)
    except ValidationError as error:
        raise CommandError(f"--device: {error.messages[0]}") from None


def _understood(job: Import, figures: Mapping[str, float]) -> TrafficFile:
    """At a terminal, it asks."""
    while (file := imports.open_file(job, figures)).questions and sys.stdin.isatty():
        question = file.questions[0]
        if not question.choices:
            break
        choices = {str(number): answer for number, answer in enumerate(question.choices, start=1)}
        print(question.text, *(f"  {n}  {question.choices[answer]}" for n, answer in choices.items()), sep="\n")
        print("> ", end="", flush=True)
        if (typed := sys.stdin.readline().strip()) not in choices or job.answers.get(question.key) == choices[typed]:
            break
        job.answers[question.key] = choices[typed]
    return file


def _show(preview: Preview, *, with_bad_rows: bool) -> None:
    print(f"{terms.term(terms.FILE_KINDS, preview.file.kind)}:")
    for heading, meaning, example in preview.columns:
        print(_printable(f"  {heading} → {meaning}: {example}"))
    for question in preview.file.questions:
        hint = f"--answer '{question.key}={' | '.join(question.choices)}'"
        print(_printable(f"{question.text}  {hint}"), file=sys.stderr)
    if preview.rows_seen:
        print(_("Of the first %(count)d rows:") % {"count": preview.rows_seen})
    for line in (*preview.missing, *preview.notes):
        print(_printable(f"  {line}"))
    for row in preview.bad_rows[:BAD_ROWS_SHOWN] if with_bad_rows else ():
        print(_printable(str(row.as_error())), file=sys.stderr)


def _printable(text: str) -> str:
    """A cell must not steer the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _its_turn() -> IO[bytes]:
    try:
        return settings.DATA_FOLDER.lock(imports.LOCK)
    except FolderInUseError:
        print(_("Waiting for another import to end…"), file=sys.stderr)
        return settings.DATA_FOLDER.lock(imports.LOCK, wait=True)


def _progress_bar() -> Callable[[float], None]:
    """Into a file or a pipe it goes a line for each tenth."""
    tenths_shown = 0

    def show(share: float) -> None:
        nonlocal tenths_shown
        bar = f"[{'#' * int(share * _BAR_WIDTH):<{_BAR_WIDTH}}] {share:4.0%}"
        if sys.stderr.isatty():
            print(f"\r{bar}", end="\n" * (share == 1), file=sys.stderr, flush=True)
        elif int(share * 10) > tenths_shown:
            tenths_shown = int(share * 10)
            print(bar, file=sys.stderr)

    return show


def _report(job: Import) -> int:
    for sheet, row, column, cause in imports.bad_rows_of(job, BAD_ROWS_SHOWN):
        where = _("row %(row)s, column %(column)s") % {"row": row, "column": column}
        print(_printable(f"{sheet} {where}: {cause}".strip()), file=sys.stderr)
    print(*(f"{label}: {count}" for label, count in imports.tally(job)), sep="\n")
    if job.counts.get(imports.BAD):
        print(_("Every bad row is listed in %(file)s") % {"file": job.bad_rows_path})
    if job.state == Import.FAILED:
        raise CommandError(job.error, status=1)
    if job.counts.get(imports.BAD) and not (job.counts.get(ADDED) or job.counts.get(REPEATED)):
        raise CommandError(_("No row was taken in."))
    return 0
