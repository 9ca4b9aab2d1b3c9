"""Taking turns with an instrument whose replies do not say what they answer."""

from abc import abstractmethod
from math import inf
from typing import Any, ClassVar, Generic, TypeVar

from instruments.drivers.base import Driver, Reading
from instruments.drivers.port import Link
from instruments.protocols.replies import REJECTED, Reply, ReplyDecoder

Request = TypeVar("Request")

COMMAND_TRIES = 3


class Polled(Driver[Reading], Generic[Reading, Request]):
    """One request is outstanding at a time. After one goes unanswered, only a reply with a sum is believed."""

    poll_interval_s: ClassVar[float]
    poll_deadline_s: ClassVar[float]
    command_deadline_s: ClassVar[float]

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self._awaited: Request | None = None
        self._polled_at_s = self._gives_up_at_s = -inf
        self._is_in_step = self._was_poll = False
        self._failures = 0

    def overhear(self, sent: bytes) -> None:
        if (request := self._request_in(sent)) is not None:
            self._await(request)

    def _new_decoder(self) -> ReplyDecoder:
        self._replies = ReplyDecoder()
        return self._replies

    def _connected(self) -> None:
        self._awaited, self._is_in_step, self._failures = None, False, 0

    def _receive(self, frame: Reply) -> None:
        request, self._awaited = self._awaited, None
        if request is None:
            return
        self._is_in_step |= bool(frame.data)
        if frame.head != REJECTED and self._take(request, frame):
            self._failures *= self._was_poll
        else:
            self._reject(1)
            self._fail(request)

    def _fail(self, request: Request) -> None:
        self._failures += not self._was_poll
        if self._failures >= COMMAND_TRIES:
            self._failures = 0
            self._note_refusal()
            self._give_up(request)

    def _transmit(self) -> None:
        if self._awaited is not None:
            if self._now_s < self._gives_up_at_s:
                return
            self._is_in_step = False
            self._fail(self._awaited)
            self._awaited = None
        is_poll_due = self._now_s - self._polled_at_s >= self.poll_interval_s
        command = None if is_poll_due and not self._was_poll else self._command(self._is_in_step)
        if command is not None:
            self._send(command, self.command_deadline_s, is_poll=False)
        elif is_poll_due:
            self._polled_at_s = self._now_s
            self._send(self._poll(), self.poll_deadline_s, is_poll=True)

    def _send(self, request: Request, deadline_s: float, *, is_poll: bool) -> None:
        self._gives_up_at_s, self._was_poll = self._now_s + deadline_s, is_poll
        self.link.write(self._await(request))

    def _await(self, request: Request) -> bytes:
        encoded, reply_bytes = self._encode(request)
        self._awaited = request
        self._replies.expect(reply_bytes)
        return encoded

    @abstractmethod
    def _poll(self) -> Request: ...

    @abstractmethod
    def _command(self, is_in_step: bool) -> Request | None:
        """What is due, if anything. Out of step, only what is safe to send without hearing the answer."""

    @abstractmethod
    def _encode(self, request: Request) -> tuple[bytes, int]:
        """Its bytes, and how many answer it."""

    @abstractmethod
    def _request_in(self, sent: bytes) -> Any: ...

    @abstractmethod
    def _take(self, request: Request, reply: Reply) -> bool:
        """False if it is no answer to that."""

    def _give_up(self, request: Request) -> None:
        """It was refused or ignored three times."""
