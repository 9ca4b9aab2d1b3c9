"""Every text has its Chinese, and the compiled catalogue is the current one. scripts/messages updates both."""

import shutil
import subprocess
import sys
from pathlib import Path

import polib

from lanes.words import LOCALE_DIR
from tests.processes import clean_environment

CATALOGUE = Path("zh_Hans/LC_MESSAGES/django.po")


def test_every_text_in_the_source_is_translated_and_compiled(tmp_path):
    for folder in ("lanes", "reports", "templates"):
        shutil.copytree(LOCALE_DIR.parents[1] / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__"))
    command = [sys.executable, "-m", "django", "makemessages", "-l", "zh_Hans"]
    (tmp_path / "locale").mkdir()
    shutil.rmtree(tmp_path / "lanes/locale")
    subprocess.run(command, cwd=tmp_path, env=clean_environment(), check=True)

    in_source = {entry.msgid for entry in polib.pofile(tmp_path / "locale" / CATALOGUE)}
    translated = {entry.msgid: entry.msgstr for entry in polib.pofile(LOCALE_DIR / CATALOGUE).translated_entries()}
    compiled = {entry.msgid: entry.msgstr for entry in polib.mofile(LOCALE_DIR / CATALOGUE.with_suffix(".mo"))}
    assert in_source == translated.keys()
    assert compiled == translated
