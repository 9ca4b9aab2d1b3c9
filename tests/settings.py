"""The site's settings, on a throw-away data folder."""

import os
import tempfile

_folder = tempfile.TemporaryDirectory(prefix="emlane-tests-")
os.environ["EMLANE_DATA"] = _folder.name
os.environ.pop("EMLANE_QUEUE_URL", None)

from lanes.site.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
