"""One MQTT client that listens on one topic and publishes on another.

aiomqtt needs `add_reader`, which Windows' default loop lacks, and the caller's loop is not ours
to choose. So the client runs on a thread and a loop of its own.
"""

import asyncio
import logging
import socket
import threading
from collections import deque
from collections.abc import AsyncIterator, Callable
from concurrent.futures import Future
from contextlib import asynccontextmanager, suppress

import aiomqtt

from hal.files.bad_input import BadInput
from hal.live.reopening import RETRY_S

_MOST_QUEUED = 100
_CONNECT_S = 5.0
_GOODBYE_S = 0.5  # the longest that closing waits for a broker that does not answer
_POLL_S = 0.005

_LOG = logging.getLogger(__name__)
_LOG.addHandler(logging.NullHandler())  # or the client's warnings would print over the cab


class MqttPort:
    """With no incoming topic it only publishes, and with no outgoing one it only listens."""

    def __init__(
        self, host: str, port: int, incoming_topic: str | None, outgoing_topic: str | None
    ) -> None:
        self._host, self._port = host, port
        self._incoming_topic, self._outgoing_topic = incoming_topic, outgoing_topic
        self.waiting: deque[bytes] = deque(maxlen=_MOST_QUEUED)
        self._post: Callable[[bytes], object] | None = None  # set only while connected

    def send(self, data: bytes) -> None:
        """Dropped while the broker is away: both ends repeat whatever still matters."""
        if post := self._post:
            with suppress(RuntimeError):  # the client's loop has just closed
                post(data)

    def receive(self) -> list[bytes]:
        return [self.waiting.popleft() for _ in range(len(self.waiting))]

    @asynccontextmanager
    async def kept_open(self) -> AsyncIterator[None]:
        closing: Future[None] = Future()
        thread = threading.Thread(target=self._run, args=[closing], name="mqtt", daemon=True)
        thread.start()
        try:
            if not await _comes_true(lambda: self._post is not None, _CONNECT_S):
                cause = f"no MQTT broker answers at {self._host}:{self._port}"
                raise BadInput(cause, "Start it, or leave mqtt out of the rig.")
            yield
        finally:
            closing.set_result(None)
            await _comes_true(lambda: not thread.is_alive(), _GOODBYE_S)

    def _run(self, closing: Future[None]) -> None:
        with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
            # A link that fails leaves errors in aiomqtt's callbacks and futures.
            runner.get_loop().set_exception_handler(lambda _, context: _LOG.debug("%s", context))
            runner.run(self._until(closing))

    async def _until(self, closing: Future[None]) -> None:
        connection = asyncio.create_task(self._stay_connected())
        await asyncio.wrap_future(closing)
        while not connection.done():  # a cancellation that lands in a failing link is lost
            connection.cancel()
            await asyncio.wait([connection], timeout=_GOODBYE_S / 2)
        # A connect that is still under way starts a task, which the runner must find to cancel.
        await asyncio.get_running_loop().shutdown_default_executor()

    async def _stay_connected(self) -> None:
        while True:
            with suppress(aiomqtt.MqttError):
                await self._converse()
            await asyncio.sleep(RETRY_S)

    async def _converse(self) -> None:
        unsent: asyncio.Queue[bytes] = asyncio.Queue(_MOST_QUEUED)

        def queue(data: bytes) -> None:
            if not unsent.full():
                unsent.put_nowait(data)

        async with aiomqtt.Client(
            self._host,
            self._port,
            logger=_LOG,
            timeout=_CONNECT_S,
            keepalive=10,
            max_queued_incoming_messages=_MOST_QUEUED,
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        ) as client:
            if self._incoming_topic is not None:
                await client.subscribe(self._incoming_topic)
            publishing = asyncio.create_task(self._publish(client, unsent))
            loop = asyncio.get_running_loop()
            self._post = lambda data: loop.call_soon_threadsafe(queue, data)
            try:
                async for message in client.messages:  # raises when the broker goes
                    self.waiting.append(bytes(message.payload))
            finally:
                self._post = None
                publishing.cancel()

    async def _publish(self, client: aiomqtt.Client, unsent: asyncio.Queue[bytes]) -> None:
        while True:
            payload = await unsent.get()
            if self._outgoing_topic is not None:
                with suppress(aiomqtt.MqttError):
                    await client.publish(self._outgoing_topic, payload)


async def _comes_true(condition: Callable[[], bool], within_s: float) -> bool:
    """Never blocks the caller's loop, which may be running the embedded broker."""
    with suppress(TimeoutError):
        async with asyncio.timeout(within_s):
            while not condition():  # noqa: ASYNC110 (another thread makes it true)
                await asyncio.sleep(_POLL_S)
    return condition()
