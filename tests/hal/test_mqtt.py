import asyncio
import gc
import logging
import socket
import threading

import pytest

from hal.files.bad_input import BadInput
from hal.live import mqtt
from hal.live.broker import HOST, embedded_broker
from hal.live.mqtt import MqttClient
from hal.mqtt_link import MqttLink
from tests.links import comes_true

pytestmark = pytest.mark.filterwarnings(
    "error::pytest.PytestUnhandledThreadExceptionWarning",
    "error::pytest.PytestUnraisableExceptionWarning",
)


class LoopLikeWindows(asyncio.SelectorEventLoop):
    def add_reader(self, *arguments):
        raise NotImplementedError

    add_writer = remove_reader = remove_writer = add_reader


@pytest.fixture
def run(capfd, caplog):
    """Runs a coroutine, and requires that it leaves no thread and prints nothing."""

    def run(coroutine):
        with asyncio.Runner(loop_factory=LoopLikeWindows) as runner:
            runner.run(asyncio.wait_for(coroutine, 60))
        for thread in threading.enumerate():
            if thread.name == "mqtt":
                thread.join(60)
                assert not thread.is_alive()
        gc.collect()
        assert capfd.readouterr() == ("", "")
        loud = [each for each in caplog.records if each.levelno >= logging.WARNING]
        assert [each for each in loud if each.name == "asyncio"] == []

    return run


def listening(port, topic):
    client, messages = MqttClient(MqttLink(host=HOST, port=port)), []
    client.listen(topic, messages.append)
    return client, messages


def test_two_clients_talk_in_order_on_a_loop_that_cannot_watch_sockets(run):
    async def talk():
        async with embedded_broker() as port:
            (one, down), (other, up) = listening(port, "down"), listening(port, "up")
            one.publish("up", b"too early")
            async with one.kept_open(), other.kept_open():
                messages = [bytes([number]) for number in range(20)]
                for message in messages:
                    one.publish("up", message)
                other.publish("down", b"back")
                await comes_true(lambda: len(up) == 20 and down)
                assert (up, down) == (messages, [b"back"])
            one.publish("up", b"too late")

    run(talk())


def test_a_lost_broker_is_named_and_counted_and_the_client_closes_silently(run):
    async def outlive():
        broker = embedded_broker()
        client, _ = listening(port := await broker.__aenter__(), "down")
        async with client.kept_open():
            await broker.__aexit__(None, None, None)
            client.publish("up", b"lost")
            await comes_true(lambda: client.state.counts["lost"])
            assert client.state.down and client.state.name == f"the MQTT broker at {HOST}:{port}"

    run(outlive())


@pytest.mark.parametrize("accepts", [False, True], ids=["refused", "mute"])
def test_a_broker_that_does_not_answer_is_named(run, monkeypatch, accepts):
    monkeypatch.setattr(mqtt, "_CONNECT_S", 0.2)

    async def call(port):
        with pytest.raises(BadInput, match=f"no MQTT broker answers at {HOST}:{port}"):
            async with listening(port, "down")[0].kept_open():
                pass

    with socket.socket() as server:
        server.bind((HOST, 0))
        if accepts:
            server.listen()
        run(call(server.getsockname()[1]))
