"""Keeps a lane in touch with its central server, in a thread of its own so that no test ever waits for the network."""

import logging
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from datetime import timedelta
from threading import Event, RLock, Thread

from django.db import connection, transaction
from django.utils import timezone

from lanes import official_time
from lanes.exchange.messages import MAX_WANTED
from lanes.exchange.transport import LinkError, Transport
from lanes.ledger.chain import append
from lanes.ledger.keys import KeyUnusableError
from lanes.station.enrolment import Enrolment, enrolment, transport_to
from lanes.uplink import outbox
from lanes.uplink.directives import obey

logger = logging.getLogger(__name__)

ROUND_S, CONTACT_EVERY_S, FILES_AGAIN_S, AFRESH_EVERY_S = 1, 60, 3600, 86_400
FIRST_RETRY_S, LONGEST_RETRY_S, FILE_TRIES = 1, 30, 3
CLOCK_STEP, SLOWEST_COMPARISON_S = timedelta(seconds=2), 4

BetweenTests = Callable[[], AbstractContextManager[bool]]  # whether the lane is free. It stays so inside


class Uplink:
    def __init__(
        self, between_tests: BetweenTests = lambda: nullcontext(True), now_s: Callable[[], float] = time.monotonic
    ) -> None:
        self._between_tests, self._now_s = between_tests, now_s
        self._turn, self._stopping = RLock(), Event()
        self._contact_at_s = self._retry_at_s = self._afresh_at_s = self._files_at_s = now_s()
        self._pause_s, self._files_after, self._file_tries = FIRST_RETRY_S, 0, 0
        self._may_want_files = self._awaits_free_lane = False

    def start(self) -> None:
        Thread(target=self._run, name="uplink", daemon=True).start()

    def stop(self) -> None:
        """It does not wait for a request in flight, which is safe to cut."""
        self._stopping.set()

    def _run(self) -> None:
        while not self._stopping.is_set():
            try:
                has_more = self.tend()
            except Exception:
                logger.exception("The link to the central server failed, and will be tried again")
                has_more = False
                self._stopping.wait(LONGEST_RETRY_S)
            self._stopping.wait(0.05 if has_more else ROUND_S)
        connection.close()

    def tend(self) -> bool:
        """One helping of whatever is due. True if more is waiting."""
        try:
            return self._now_s() >= self._retry_at_s and self._attempt()
        except (LinkError, KeyUnusableError):
            return False

    def call_now(self) -> bool:
        """On demand. Raises LinkError."""
        with self._turn:
            self._contact_at_s = self._afresh_at_s = self._files_at_s = self._now_s()
            return self._attempt()

    def catch_up(self) -> None:
        has_more = self.call_now()
        while has_more:
            has_more = self._attempt()

    def _attempt(self) -> bool:
        with self._turn:
            if not (link := enrolment()):
                return False
            try:
                was_heard, has_more = self._exchange(link, transport_to(link.address, link.central_key))
            except LinkError as error:
                link.note(
                    trouble=[error.code, error.detail], is_disowned=link.is_disowned or error.code == "unknown_lane"
                )
                self._contact_at_s, self._retry_at_s = self._now_s(), self._now_s() + self._pause_s
                self._pause_s = min(2 * self._pause_s, LONGEST_RETRY_S)
                raise
            if was_heard:
                link.note(trouble=None, is_disowned=False, answered_at=timezone.now())
                self._pause_s, self._retry_at_s = FIRST_RETRY_S, self._now_s()
            return has_more

    def _exchange(self, link: Enrolment, transport: Transport) -> tuple[bool, bool]:
        """Whether the server was heard from, and whether more is waiting. A test has the PC first."""
        with self._between_tests() as is_free:
            is_due = self._now_s() >= self._contact_at_s or (is_free and self._awaits_free_lane)
        if is_due:
            self._contact(link, transport)
        if outbox.send_batch(link, transport):
            self._may_want_files = True
            return True, is_free
        if is_free and self._now_s() >= self._files_at_s:
            outbox.send_refused_again(transport)
            self._files_at_s, self._files_after, self._may_want_files = self._now_s() + FILES_AGAIN_S, 0, True
        if is_free and self._may_want_files:
            return True, self._send_files(transport) or self._now_s() >= self._contact_at_s
        return is_due, False

    def _send_files(self, transport: Transport) -> bool:
        """For a second or so, and then records have their turn again."""
        wanted, until_s = transport.wanted_files(self._files_after), self._now_s() + ROUND_S
        for file in wanted:
            self._file_tries += 1
            if self._file_tries <= FILE_TRIES:  # or it waits for the hourly round, and holds up no other
                outbox.send_file(transport, file)
            self._files_after, self._file_tries = file.id, 0
            if self._now_s() >= until_s:
                return True
        self._may_want_files = len(wanted) == MAX_WANTED
        return self._may_want_files

    def _contact(self, link: Enrolment, transport: Transport) -> None:
        began_s, is_afresh = self._now_s(), self._now_s() >= self._afresh_at_s
        contact = outbox.contact_of(link, afresh=is_afresh)
        answer = transport.contact(contact)
        took_s, self._contact_at_s = self._now_s() - began_s, began_s + CONTACT_EVERY_S
        if answer.resume_after < link.sent_through:  # one side or the other was restored, or rewritten
            link.note(sent_through=answer.resume_after)
            self._files_at_s = began_s
        with self._between_tests() as is_free:  # C2.1.6
            self._awaits_free_lane = not is_free
            if not is_free:
                return
            if took_s <= SLOWEST_COMPARISON_S:
                _follow_clock(answer.time - timezone.now())
                link.note(clock_compared_in=official_time.this_boot().decode())
            if answer.directives:
                if answer.directives.revision != link.revision:
                    self._contact_at_s = self._now_s()  # to say that they were carried out
                obey(link, answer.directives)
                self._afresh_at_s = began_s + AFRESH_EVERY_S


def _follow_clock(offset: timedelta) -> None:
    """D6.8. A smaller step than this is the network's delay."""
    if abs(offset - (old := official_time.offset())) >= CLOCK_STEP:
        with transaction.atomic():
            official_time.set_offset(offset)
            append("clock", "central", {"old_s": round(old.total_seconds()), "new_s": round(offset.total_seconds())})
    elif not official_time.follows_central():
        official_time.set_offset(old)
