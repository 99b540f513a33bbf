"""One MQTT client that listens on one topic and publishes on another."""

import asyncio
import socket
from collections import deque
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

import aiomqtt

from hal.files.bad_input import BadInput
from hal.live.reopening import RETRY_S

_MOST_QUEUED = 100
_CONNECT_S = 5.0


class MqttPort:
    def __init__(self, host: str, port: int, incoming_topic: str, outgoing_topic: str) -> None:
        self._host, self._port = host, port
        self._incoming_topic, self._outgoing_topic = incoming_topic, outgoing_topic
        self._received: deque[bytes] = deque(maxlen=_MOST_QUEUED)
        self._unsent: asyncio.Queue[bytes] = asyncio.Queue(_MOST_QUEUED)
        self._connected = asyncio.Event()

    def send(self, data: bytes) -> None:
        """Dropped while the broker is away: both ends repeat whatever still matters."""
        if self._connected.is_set() and not self._unsent.full():
            self._unsent.put_nowait(data)

    def receive(self) -> list[bytes]:
        return [self._received.popleft() for _ in range(len(self._received))]

    @asynccontextmanager
    async def kept_open(self) -> AsyncIterator[None]:
        connection = asyncio.create_task(self._stay_connected())
        try:
            try:
                await asyncio.wait_for(self._connected.wait(), _CONNECT_S)
            except TimeoutError:
                cause = f"no MQTT broker answers at {self._host}:{self._port}"
                raise BadInput(cause, "Start it, or leave mqtt out of the rig.") from None
            yield
        finally:
            while not connection.done():  # a cancellation that lands in a failing link is lost
                connection.cancel()
                await asyncio.wait([connection], timeout=RETRY_S)

    async def _stay_connected(self) -> None:
        while True:
            with suppress(aiomqtt.MqttError):
                await self._converse()
            self._connected.clear()
            await asyncio.sleep(RETRY_S)

    async def _converse(self) -> None:
        async with aiomqtt.Client(
            self._host,
            self._port,
            timeout=_CONNECT_S,
            keepalive=10,
            max_queued_incoming_messages=_MOST_QUEUED,
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        ) as client:
            await client.subscribe(self._incoming_topic)
            self._connected.set()
            publishing = asyncio.create_task(self._publish(client))
            try:
                async for message in client.messages:
                    self._received.append(bytes(message.payload))
            finally:
                publishing.cancel()

    async def _publish(self, client: aiomqtt.Client) -> None:
        while True:
            payload = await self._unsent.get()
            with suppress(aiomqtt.MqttError):
                await client.publish(self._outgoing_topic, payload)
