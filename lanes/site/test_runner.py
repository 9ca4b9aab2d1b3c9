"""Lets `manage.py test` run the pytest suite."""

import os
import subprocess
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from typing import Any


class PytestRunner:
    def __init__(self, *, failfast: bool = False, **_options: Any) -> None:
        self._flags = ["--exitfirst"] if failfast else []

    def run_tests(self, test_labels: Sequence[str], **_options: Any) -> int:
        if not find_spec("pytest"):
            sys.exit("The test tools are missing. Run scripts/setup --dev first.")
        # In a process of its own: this one has already loaded the settings of a real data folder.
        environment = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
        return subprocess.call([sys.executable, "-m", "pytest", *self._flags, *test_labels], env=environment)
