"""Without a Chinese font a PDF is full of boxes, and nothing says so."""

import subprocess


def has_chinese_font() -> bool:
    try:
        found = subprocess.run(["fc-list", ":lang=zh-cn", "family"], capture_output=True, check=False, timeout=60)
    except (OSError, subprocess.TimeoutExpired):
        return False
    return bool(found.stdout.strip())
