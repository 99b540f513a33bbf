"""The one MQTT client of a process, which stays connected.

aiomqtt needs `add_reader`, which Windows' default loop lacks, and the caller's loop is not ours
to choose. So the client runs on a thread and a loop of its own.
"""

import asyncio
import logging
import secrets
import socket
import threading
import time
from collections import defaultdict
from collections.abc import AsyncIterator, Callable
from concurrent.futures import Future
from contextlib import asynccontextmanager, suppress
from math import inf

import aiomqtt

from hal.files.bad_input import BadInput
from hal.live.link_state import LinkState
from hal.live.mqtt_login import Login
from hal.live.reopening import RETRY_S
from hal.mqtt_link import MqttLink

_MOST_UNSENT, _MOST_UNREAD = 100, 1000
_CONNECT_S = 5.0
_ECHO_S = 3.0  # in which a broker must hand back what we publish on a topic that we listen to
_GOODBYE_S = 0.5  # the longest that closing waits for a broker that does not answer
_POLL_S = 0.005
_SUBSCRIPTION_REFUSED = 0x80

_LOG = logging.getLogger(__name__)
_LOG.addHandler(logging.NullHandler())  # or the client's warnings would print over the cab

_Unsent = asyncio.Queue[tuple[str, bytes]]


class MqttClient:
    def __init__(self, link: MqttLink) -> None:
        self._login = Login(link)
        self.state = LinkState(self._login.broker)
        self.listening_since_s = inf  # by `time.monotonic`
        self._listeners = defaultdict[str, list[Callable[[bytes], None]]](list)
        self._needed: set[str] = set()
        self._unheard: dict[str, float] = {}  # needed topics, and when we first published on each
        self._post: Callable[[str, bytes], object] | None = None  # set only while connected
        self._error: Exception | None = None
        self._refusal: BadInput | None = None

    def listen(self, topic: str, hear: Callable[[bytes], None], needed: bool = True) -> None:
        """Before it is opened. `hear` is called in the client's thread."""
        self._listeners[topic].append(hear)
        if needed:
            self._needed.add(topic)

    def publish(self, topic: str, payload: bytes) -> None:
        """Dropped while the broker is away: both ends repeat whatever still matters."""
        if post := self._post:
            with suppress(RuntimeError):  # the client's loop has just closed
                post(topic, payload)

    @asynccontextmanager
    async def kept_open(self) -> AsyncIterator[None]:
        closing: Future[None] = Future()
        thread = threading.Thread(target=self._run, args=[closing], name="mqtt", daemon=True)
        thread.start()
        try:
            await _comes_true(lambda: bool(self._post or self._refusal), _CONNECT_S)
            if self._post is None:
                raise self._refusal or self._login.no_answer(self._error)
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
            try:
                await self._converse()
            except BadInput as refusal:
                self._refusal = refusal
            except Exception as error:  # paho passes on whatever a socket or a bad packet raises
                self._error, self._refusal = error, self._login.refusal(error)
            if self.listening_since_s < inf and (self._refusal or not self.state.down):
                self._lose(self._refusal.cause if self._refusal else "the connection broke")
            await asyncio.sleep(RETRY_S)

    def _lose(self, why: str) -> None:
        if why != self.state.down:
            self.state.down = why
            self.state.counts["lost"] += 1

    async def _converse(self) -> None:
        unsent = _Unsent(_MOST_UNSENT)

        def queue(topic: str, payload: bytes) -> None:
            if unsent.full():
                self.state.counts["refused_sends"] += 1
            else:
                unsent.put_nowait((topic, payload))

        async with aiomqtt.Client(
            **self._login.options(),
            identifier=f"headend{secrets.token_hex(8)}",  # 23 letters, which every broker takes
            logger=_LOG,
            timeout=_CONNECT_S,
            keepalive=10,
            max_queued_incoming_messages=_MOST_UNREAD,
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        ) as client:
            await self._subscribe(client)
            publishing = asyncio.create_task(self._publish(client, unsent))
            loop = asyncio.get_running_loop()
            self._unheard = dict.fromkeys(self._needed, inf)
            self.listening_since_s, self.state.down = time.monotonic(), ""
            self._post = lambda topic, payload: loop.call_soon_threadsafe(queue, topic, payload)
            try:
                async for message in client.messages:  # raises when the broker goes
                    if not message.retain:  # else it was left there before we came
                        self._hand_over(message.topic.value, bytes(message.payload))
            finally:
                self._post = None
                publishing.cancel()

    async def _subscribe(self, client: aiomqtt.Client) -> None:
        for topic in self._listeners:
            (answer,) = await client.subscribe(topic)
            code = answer if isinstance(answer, int) else answer.value
            if code >= _SUBSCRIPTION_REFUSED and topic in self._needed:
                raise self._login.refused_topic(topic)

    def _hand_over(self, topic: str, payload: bytes) -> None:
        if self._unheard.pop(topic, None) and topic in self.state.down:
            self.state.down = ""
        for hear in self._listeners.get(topic, ()):
            hear(payload)

    async def _publish(self, client: aiomqtt.Client, unsent: _Unsent) -> None:
        while True:
            topic, payload = await unsent.get()
            if topic in self._unheard:
                self._expect_echo(topic)
            with suppress(aiomqtt.MqttError):
                await client.publish(topic, payload)

    def _expect_echo(self, topic: str) -> None:
        """A broker may grant a topic, and then drop its messages without a word."""
        now_s = time.monotonic()
        self._unheard[topic] = min(self._unheard[topic], now_s)
        if now_s > self._unheard[topic] + _ECHO_S and not self.state.down:
            self._lose(f"it passes on nothing: this user may be not authorised for {topic}")


async def _comes_true(condition: Callable[[], bool], within_s: float) -> bool:
    """Never blocks the caller's loop, which may be running the embedded broker."""
    with suppress(TimeoutError):
        async with asyncio.timeout(within_s):
            while not condition():  # noqa: ASYNC110 (another thread makes it true)
                await asyncio.sleep(_POLL_S)
    return condition()
