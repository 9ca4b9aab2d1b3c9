"""The least that Channels can do with a speed: read it from the port, and push it to a group of sockets."""

import asyncio
import json
import os
from typing import Any

from channels.generic.websocket import AsyncWebsocketConsumer
from channels.layers import get_channel_layer
from django.conf import settings

from instruments.protocols.xincheng import DataFrame, StreamDecoder

settings.configure(CHANNEL_LAYERS={"default": {"BACKEND": "channels.layers.InMemoryChannelLayer"}})
_port, _decoder = os.open(os.environ["BARE_PORT"], os.O_RDONLY | os.O_NONBLOCK | os.O_NOCTTY), StreamDecoder()
_sending: set["asyncio.Task[None]"] = set()


def _read() -> None:
    for frame in _decoder.feed(os.read(_port, 4096)):
        if isinstance(frame, DataFrame):
            message = {"type": "push", "text": json.dumps({"speed_kmh": round(frame.values[0], 2)})}
            _sending.add(task := asyncio.create_task(get_channel_layer().group_send("screens", message)))
            task.add_done_callback(_sending.discard)


class Screen(AsyncWebsocketConsumer):  # type: ignore[misc]
    groups = ["screens"]

    async def connect(self) -> None:
        asyncio.get_running_loop().add_reader(_port, _read)
        await self.accept()

    async def push(self, message: dict[str, Any]) -> None:
        await self.send(text_data=message["text"])


application = Screen.as_asgi()
