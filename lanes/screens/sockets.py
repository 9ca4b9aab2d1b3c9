"""The kiosk's and the tablet's websockets. They only send: every command is a POST."""

import asyncio
from importlib import import_module
from types import SimpleNamespace
from typing import Any, ClassVar, cast
from urllib.parse import urlsplit

from channels.db import database_sync_to_async
from channels.generic.websocket import AsyncWebsocketConsumer
from django.conf import settings
from django.contrib.auth import get_user
from django.http import HttpRequest

from lanes.accounts.access import Ability, abilities_of
from lanes.network.addresses import is_loopback
from lanes.screens.feed import Feed, feed
from lanes.screens.models import COOKIE, is_paired

NOT_ALLOWED = 4403
RECHECK_S = 5.0


class FeedSocket(AsyncWebsocketConsumer):  # type: ignore[misc]
    kind: ClassVar[str] = ""
    min_interval_s: ClassVar[float] = 0.0
    channel_layer_alias = "none"
    _tasks: tuple[asyncio.Task[None], ...] = ()

    @property
    def feed(self) -> Feed:
        return feed

    def is_allowed(self) -> bool:
        return False

    async def connect(self) -> None:
        if not (self._is_same_origin() and await database_sync_to_async(self.is_allowed)()):
            await self.close()
            return
        await self.accept()
        # In tasks of their own, so that a frame never waits for Django's one shared sync thread.
        self._tasks = (asyncio.create_task(self._send_frames()), asyncio.create_task(self._watch_access()))

    async def __call__(self, *args: Any) -> None:
        try:
            await super().__call__(*args)
        finally:
            for task in self._tasks:
                task.cancel()

    def _is_same_origin(self) -> bool:
        """A browser always names the page that opens a socket. Another site's page must not ride on our cookies."""
        headers = {name: value.decode("latin-1") for name, value in self.scope["headers"]}
        try:
            return b"origin" not in headers or urlsplit(headers[b"origin"]).netloc == headers.get(b"host")
        except ValueError:
            return False

    async def _send_frames(self) -> None:
        with self.feed.listen(self.kind) as fresh:
            while True:
                await fresh.wait()
                fresh.clear()
                await self.send(text_data=self.feed.newest_frame())
                await asyncio.sleep(self.min_interval_s)

    async def _watch_access(self) -> None:
        """Signing out, a disabled account and an unpaired screen also end a socket that is already open."""
        try:
            while await database_sync_to_async(self.is_allowed)():
                await asyncio.sleep(RECHECK_S)
        finally:
            self._tasks[0].cancel()
        await self.close(NOT_ALLOWED)


class KioskSocket(FeedSocket):
    kind, min_interval_s = "kiosk", 0.015

    def is_allowed(self) -> bool:
        return is_paired(self.scope["cookies"].get(COOKIE, ""))


class TabletSocket(FeedSocket):
    kind, min_interval_s = "tablet", 0.1

    def is_allowed(self) -> bool:
        is_here = is_loopback((self.scope.get("client") or ["localhost"])[0])
        if not (is_here or settings.PLAIN_HTTP or is_paired(self.scope["cookies"].get(COOKIE, ""))):
            return False
        session = import_module(settings.SESSION_ENGINE).SessionStore(
            self.scope["cookies"].get(settings.SESSION_COOKIE_NAME)
        )
        abilities = abilities_of(get_user(cast(HttpRequest, SimpleNamespace(session=session))))
        return not abilities.isdisjoint((Ability.RUN_TESTS, Ability.CALIBRATE))
