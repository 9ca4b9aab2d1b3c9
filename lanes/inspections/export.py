"""A sealed inspection as an evidence folder."""

from pathlib import Path

from lanes.evidence.folder import write_folder, write_json
from lanes.inspections.documents import DocumentError, read_document
from lanes.inspections.models import Inspection
from lanes.ledger import keys
from lanes.ledger.audit import damage, name_of


def export_inspection(inspection: Inspection, folder: Path) -> None:
    """Beside what `emlane judge` reads go the sealed record, what checks its signature, and the newest report."""
    record, key = inspection.sealed, keys.public_key()
    if problem := damage(record, key):
        raise DocumentError(f"{name_of(record)}: {problem}")
    write_folder(folder, record.data["runs"])
    (folder / "record.json").write_bytes(record.body.encode())
    seal = {"statement": record.statement, "signature": record.signature, "public_key": keys.to_pem(key)}
    write_json(folder / "seal.json", seal)
    if document := inspection.later_records("document").last():
        (folder / "report.pdf").write_bytes(read_document(document))
