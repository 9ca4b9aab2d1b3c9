"""A sealed inspection, check or evaporative test as an evidence folder."""

from pathlib import Path

from lanes.evidence.folder import write_check_folder, write_evaporative_folder, write_folder, write_json
from lanes.inspections.documents import DocumentError, read_document
from lanes.inspections.models import Inspection
from lanes.ledger import keys
from lanes.ledger.audit import damage, name_of
from lanes.ledger.models import Record
from lanes.quality.models import CheckRun


def export_inspection(inspection: Inspection | CheckRun, folder: Path) -> None:
    """Beside what `emlane judge` reads go the sealed record, what checks its signature, and the newest report."""
    export_sealed(inspection.sealed, folder)


def export_sealed(record: Record, folder: Path) -> None:
    if problem := damage(record, keys.public_key()):
        raise DocumentError(f"{name_of(record)}: {problem}")
    if record.kind == "check":
        write_check_folder(folder, record.data)
    elif record.kind == "evaporative":
        write_evaporative_folder(folder, record.data)
    else:
        write_folder(folder, record.data["runs"])
    write_seal(record, folder)


def write_seal(record: Record, folder: Path) -> None:
    (folder / "record.json").write_bytes(record.body.encode())
    seal = {"statement": record.statement, "signature": record.signature, "public_key": keys.to_pem(keys.public_key())}
    write_json(folder / "seal.json", seal)
    if document := Record.objects.filter(subject=record.subject, kind="document").last():
        (folder / "report.pdf").write_bytes(read_document(document))
