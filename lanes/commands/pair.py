"""emlane pair"""

import os
import re
from argparse import Namespace

import segno

from lanes.commands.boot import act_as_owner, existing_folder, start_django
from lanes.commands.errors import CommandError
from lanes.network import certificates
from lanes.network.addresses import reachable_at, with_port
from lanes.words import gettext as _


def run(options: Namespace) -> int:
    if not re.fullmatch(r"[A-Za-z0-9.:-]+", options.host):
        raise CommandError(_("Give the lane's address as tablets see it, such as 192.168.1.10."))
    act_as_owner(folder := existing_folder(options))
    start_django(folder, options.language)
    from lanes.screens import models, pairing

    port = options.port or os.environ.get("EMLANE_PORT", "8000")
    try:
        fingerprint = certificates.authority(folder.root).fingerprint if pairing.has_own_authority() else ""
    except certificates.CertificateUnusableError as error:
        raise CommandError(str(error)) from None
    key = models.invite(options.name[: models.MAX_NAME] or _("Tablet"))
    headings = {
        "trust": _("Scan this on a tablet that is new to the lane, and install the certificate."),
        "pair": _("Scan this to pair the tablet. It works once, within ten minutes."),
    }
    for step, link in pairing.links(with_port(reachable_at(options.host)[0], port), key).items():
        print(headings[step])
        segno.make(link, error="l").terminal(compact=True, border=2)
        print(link, *([f"SHA-256: {fingerprint}"] if step == "trust" else []), "", sep="\n")
    return 0
