"""Version 1 of the messages. A later release may add fields, and both ends ignore those that they do not know."""

from datetime import date
from typing import Annotated, Any, Literal

from pydantic import AwareDatetime, BaseModel, Field

MAX_RECORDS, MAX_RECORD_BYTES, MAX_BATCH_BYTES = 200, 8 << 20, 24 << 20
MAX_FILE_BYTES, MAX_WANTED = 50 << 20, 100
WRONG_CLOCK_S = 60

Digest = Annotated[str, Field(pattern=r"^[0-9a-f]{64}$", description="A SHA-256, in hexadecimal")]
Key = Annotated[str, Field(pattern=r"^[0-9a-f]{64}$", description="An Ed25519 public key, in hexadecimal")]
Sequence = Annotated[int, Field(ge=0, lt=1 << 53)]
Words = Annotated[str, Field(max_length=100, pattern=r"^[^\x00]*$")]


class Problem(BaseModel):
    code: str
    detail: str


class Application(BaseModel):
    invitation: Digest = Field(description="Names the one-time code without giving it away")
    key: Key
    proof: Digest = Field(description="Shows that whoever has the key has the code")
    newest_sequence: Sequence = Field(description="Records up to here were sealed before the lane was enrolled")


class Admission(BaseModel):
    key: Key = Field(description="The central server's. It signs every later reply")
    proof: Digest = Field(description="Shows that the server has the code too")


class Landmark(BaseModel):
    sequence: Sequence
    digest: Words


class Contact(BaseModel):
    pc_time: AwareDatetime = Field(description="By the PC's own clock, uncorrected")
    software: Words
    newest_sequence: Sequence
    landmarks: list[Landmark] = Field(max_length=64, description="Some of the records that the lane has sent")
    revision: Words = Field(description="Of the directives that it has carried out")
    afresh: bool = Field(default=False, description="Asks for them even if they have not changed")
    first_unused_code: Sequence = 1


class Account(BaseModel):
    id: int
    username: str
    password: str = Field(description="Its hash")
    name: str
    badge: str
    role: Literal["authority", "technician", "manager", "inspector"]
    is_active: bool
    valid_until: date | None
    review: bool
    approve: bool


class RuleChoice(BaseModel):
    id: int
    method: str
    rules: str | None = Field(description="None switches the method off")
    since: date
    limits: dict[str, dict[str, dict[str, int | float]]] | None = Field(description="None is as published")
    limits_version: int


class Notice(BaseModel):
    id: int
    text: str
    last_day: date


class Directives(BaseModel):
    revision: str
    station_name: str
    station_code: str
    lane_code: str
    licence: Literal["valid", "suspended", "revoked"]
    licence_until: date | None
    lane_password: str = Field(description="Its hash. Empty leaves the lane's own")
    parameters: dict[str, int | float]
    accounts: list[Account]
    rule_choices: list[RuleChoice]
    approved_software: list[str] = Field(description="Empty approves any")
    notices: list[Notice]
    lock: str = Field(description="Why the authority has locked the lane, if it has")
    telephone_codes: dict[int, str] = Field(description="The digest of each code, by its number")
    public_address: str = Field(description="Where the public proves a report")


class Answer(BaseModel):
    time: AwareDatetime
    resume_after: Sequence = Field(description="The latest of the landmarks that the server holds")
    directives: Directives | None = Field(description="None if the lane's revision is the current one")


class SealedRecord(BaseModel):
    sequence: Sequence
    digest: Words
    signature: Words
    body: str | None = Field(description="Exactly as it was sealed. None if it is too large to send")


class Batch(BaseModel):
    records: list[SealedRecord] = Field(max_length=MAX_RECORDS, description="In order")


class Outcome(BaseModel):
    sequence: int
    status: Literal["stored", "repeated", "refused"]
    cause: str = Field(
        default="", description="Of a refusal: too_large, changed, signature, unreadable or newer_format"
    )


class Receipt(BaseModel):
    outcomes: list[Outcome]


class WantedFile(BaseModel):
    id: int
    sha256: Digest
    sequence: int = Field(description="Of the record that names it")


class WantedFiles(BaseModel):
    files: list[WantedFile]


class StoredFile(BaseModel):
    sha256: Digest


class Enquiry(BaseModel):
    text: Words = Field(description="A whole plate or VIN")
    operator: Words = Field(description="Who asks, for the log")
    simulated: bool = False


class KnownVehicle(BaseModel):
    vehicle: dict[str, Any] = Field(description="As it was last checked in")
    last_verdict: str
    last_day: date


class KnownVehicles(BaseModel):
    vehicles: list[KnownVehicle]
