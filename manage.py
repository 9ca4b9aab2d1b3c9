#!/usr/bin/env python3
"""Django's command line, on the checkout's own data folder unless EMLANE_DATA names another."""

import os
import sys
from pathlib import Path


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "lanes.site.settings")
    os.environ.setdefault("EMLANE_DATA", str(Path(__file__).resolve().parent / "data"))
    try:
        from django.core.management import execute_from_command_line
    except ImportError:
        sys.exit("Django is missing. Run scripts/setup, then: source .venv/bin/activate")
    execute_from_command_line(sys.argv)


if __name__ == "__main__":
    main()
