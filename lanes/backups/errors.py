"""Why a backup or a restore was not made. It is kept as a code, so that each reader has it in their own language."""

from lanes.words import gettext as _
from lanes.words import gettext_noop

TROUBLES = {
    "no_destination": gettext_noop(
        "The backups' folder %(folder)s is not there. Connect its disk, or make the folder."
    ),
    "no_room": gettext_noop(
        "The disk of %(folder)s is too full: %(needed_mb)s MB are needed, and %(free_mb)s MB are free."
    ),
    "full": gettext_noop("The disk of %(folder)s is full. Make room, or use a larger one."),
    "failed": gettext_noop("Copying to %(folder)s failed: %(cause)s"),
    "database": gettext_noop("The database %(file)s is damaged, and was not backed up: %(cause)s"),
    "none": gettext_noop("%(folder)s holds no backup. Name the backup, or the folder that backups went to."),
    "several": gettext_noop("%(folder)s holds the backups of several lanes. Name one of these: %(lanes)s"),
    "damaged": gettext_noop("%(file)s is missing or damaged. Choose another backup: emlane backup --list"),
}


class BackupError(Exception):
    def __init__(self, code: str, **facts: object) -> None:
        super().__init__(code)
        self.code, self.facts = code, {name: str(fact) for name, fact in facts.items()}

    def __str__(self) -> str:
        return _(TROUBLES[self.code]) % self.facts
